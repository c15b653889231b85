// Carries the wake and the pulses, each into the model and the frame of the new deck.
#pragma once

#include "common/handover/state_image.h"

// The state's pulses, as E and as vector potential. Those of a kind that it lacks have no values.
typedef struct {
    PulseImage field[LIGHT_KINDS], potential[LIGHT_KINDS];
} Pulses;

Pulses pulses_of(const HandOver *plan);
void pulses_free(Pulses *pulses);

// What a new state needs before its solver is made: the envelope's carrier, and the antennas' waves.
void prepare_light(const HandOver *plan, const Pulses *pulses, State *state);

// It may take the pulses out of the old state's fields.
void carry_fields(const HandOver *plan, const Pulses *pulses);

// The deck's pulses that the state lacks, each as if it had flown through vacuum since t = 0.
void add_new_pulses(const HandOver *plan);
