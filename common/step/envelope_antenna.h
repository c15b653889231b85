// The antenna of a pulse with model = envelope or potential.
#pragma once

#include "common/step/sheet.h"

Sheet envelope_sheet_create(const State *state, const Solver *solver, int laser);

// Adds the light that has passed the sheet in the step, to an envelope that is at the step's end.
void emit_envelope(State *state, const Sheet *sheet);
