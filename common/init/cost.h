// Models of a run's memory and time, from the deck alone.
#pragma once

#include "common/init/survey.h"

// Peak resident bytes of a rank over these steps, for which the plasma was surveyed.
double memory_needed(const Deck *deck, const Grid *grid, const PlasmaSurvey *plasma, int64_t first_step,
                     int64_t steps);

// Bytes on a GPU: for the run, and for a second copy of the state.
typedef struct {
    double run, snapshot;
} DeviceMemory;

DeviceMemory device_memory_needed(const Deck *deck, const Grid *grid, const PlasmaSurvey *plasma);

// Seconds for one step on one thread.
typedef struct {
    double column, particle;
} StepCost;

StepCost step_cost(const Deck *deck, const Grid *grid);

// The whole run on one thread, without its output.
double thread_seconds(const Deck *deck, const Grid *grid, const PlasmaSurvey *plasma);

// As in "1.25 GiB".
typedef struct {
    char text[32];
} SizeText;

SizeText size_text(double bytes);
