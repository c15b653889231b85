// Puts the image of a pulse's E into a state, for each model and frame; and takes light out of one.
#pragma once

#include "common/input/pulse_image.h"
#include "common/step/simulation.h"

void add_image_to_fields(Simulation *sim, const PulseImage *image);
void add_image_to_envelope(State *state, const PulseImage *image);

// So that in a boosted run it is in its place at the run's start. With NULL the antenna stays dark.
void give_to_antenna(State *state, int laser, const PulseImage *image);

// Leaves the wake, beside a pulse of this wavenumber. With 0 it takes that of the deck.
void remove_light(State *state, double k0);
