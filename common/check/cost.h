// Models of a run's memory and time, from the deck alone.
#pragma once

#include "common/check/survey.h"

// Peak resident bytes: of a run, or else only of making its state.
double memory_needed(const Deck *deck, const Grid *grid, const PlasmaSurvey *plasma, bool stepping);

// The whole run on one thread, without its output.
double thread_seconds(const Deck *deck, const Grid *grid, const PlasmaSurvey *plasma);

// As in "1.25 GiB".
typedef struct {
    char text[32];
} SizeText;

SizeText size_text(double bytes);
