// Whether the fields of a deck can ionize a gas.
#pragma once

#include "common/init/survey.h"

// In the code's units.
typedef struct {
    double expected; // the strongest that the lasers, the beams and their wake give
    double needed;   // to free the next electron of one ion in a thousand
} GasFields;

// For a species with ionize_into and an electron to lose. `expected` errs on the high side, and is infinite
// if the deck does not tell it.
GasFields gas_fields(const Deck *deck, const Grid *grid, const PlasmaSurvey *plasma, int species);
