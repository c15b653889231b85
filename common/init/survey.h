// The plasma that the box will meet, from samples of the profiles. No particle is made.
#pragma once

#include "common/state/grid.h"

typedef struct {
    double peak_kp2, axis_kp2; // the largest k_p^2 of all species together: anywhere, and beside the axis
    double most_particles, mean_particles;
    double sum_of_peaks;   // of the most particles that each species has
    double optional_bytes; // that those take for their optional attributes
    double most_tiles;     // that hold particles
    bool present[MAX_SPECIES];
} PlasmaSurvey;

// Over the steps from `first_step` to `last_step`. A sample that check_plasma() would refuse counts as
// vacuum.
PlasmaSurvey survey_plasma(const Deck *deck, const Grid *grid, int64_t first_step, int64_t last_step);

// No fewer than the particles of step 0, however fine the profiles are.
double most_at_start(const Deck *deck, const Grid *grid);
