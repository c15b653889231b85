// What a hand-over takes from a state, matched by name with the new deck.
#pragma once

#include "common/step/simulation.h"

enum { ABSENT = -1 };

// Pulses with model = field share E and B, and the others share the envelope. So each kind goes as a whole.
typedef enum { IN_FIELDS, IN_ENVELOPE, LIGHT_KINDS } LightKind;

typedef struct {
    Simulation *from; // in the laboratory
    Simulation *to;
    double time;
    bool with_wake;                  // neither run is boosted
    int species_origin[MAX_SPECIES]; // for each of the new deck's: its index in the state, or ABSENT
    int species_fate[MAX_SPECIES];   // the other way
    int laser_origin[MAX_LASERS];
    int light_fate[LIGHT_KINDS]; // the first of the new deck's lasers that it becomes, or ABSENT
} HandOver;

LightKind light_kind(const LaserSettings *laser);
const LaserSettings *first_of_kind(const Deck *deck, LightKind kind);

// Fills in all but `to`. What cannot be carried fails with STATUS_BAD_INPUT. `name` is the state's.
HandOver plan_hand_over(Simulation *from, const Deck *deck, const char *name);

// Whether the antenna of one of the new deck's lasers has its pulse to emit, by the deck.
bool emits_from_deck(const HandOver *plan, const Deck *deck, int laser);

// Whether two states have their nodes in the same places.
bool same_columns(const State *a, const State *b);
bool same_rows(const State *a, const State *b);
