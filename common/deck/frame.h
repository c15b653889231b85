// The frame that a deck runs in, and when its steps meet the laboratory's. Values are in the code's units.
//
// With solver.boost the clock is tau = t - beta z, and a cell is 1 / (1 - beta) times as long as the deck's.
#pragma once

#include "common/deck/deck.h"

#define LEAST_BOOST 1.5 // below it a snapshot's planes are too far apart

enum {
    ANTENNA_GAP = 12,     // the frame's cells between its antenna and the box of step 0
    SNAPSHOT_MARGIN = 24, // the laboratory's cells that a snapshot has beyond each end of the box
    SNAPSHOT_PLANES = 16, // that a value is interpolated from
    MOST_BEAM_SUBSTEPS = 1000,
};

bool deck_is_boosted(const Deck *deck);
double frame_beta(const Deck *deck);

// Runs the deck at this gamma, which may be 1.
void deck_set_frame(Deck *deck, double gamma);

// A copy at another gamma. It shares the deck's memory, and so must not outlive it.
Deck *deck_in_frame(const Deck *deck, double gamma);

// The key that keeps a deck from running at this gamma, and why. The reason is NULL if there is none.
typedef struct {
    const char *section, *key, *reason;
    char own_section[96];
} Obstacle;

void find_boost_obstacle(const Deck *deck, double gamma, Obstacle *obstacle);

double lab_cell(const Deck *deck);
double time_step(const Deck *deck);

// The cells that the laboratory's window has moved by one of its steps.
double lab_window_travel(const Deck *deck, int64_t lab_step);

// The speed of the window over that of light, both as the frame sees them.
double window_over_light(const Deck *deck);

// The laboratory's time from which a boosted run holds: 0, or that of a hand-over. A state keeps it.
double run_start(const Deck *deck);
void deck_set_start(Deck *deck, double time);

// How far the window has moved by then; and the first of the laboratory's steps that is not before it.
double start_travel(const Deck *deck);
int64_t first_lab_step(const Deck *deck);

// The clock at step 0, and the plane from which a boosted run's pulses are emitted.
double frame_start(const Deck *deck);
double frame_antenna(const Deck *deck);

// The z at which the frame, after `steps` steps, meets a step of the laboratory.
double snapshot_plane(const Deck *deck, int64_t lab_step, double steps);

// The frame's steps that make the snapshot of a laboratory's step.
typedef struct {
    int64_t opens, closes;
} StepSpan;

StepSpan snapshot_span(const Deck *deck, int64_t lab_step);

// The last of the laboratory's steps, up to run.steps, whose snapshot has begun or is whole; or the one
// before first_lab_step().
int64_t last_opened(const Deck *deck, int64_t step);
int64_t last_closed(const Deck *deck, int64_t step);

// The step at which a state's run ends. Unboosted it is run.steps.
int64_t final_step(const Deck *deck);
