// The particles of a Gaussian beam.
#pragma once

#include "common/deck/deck.h"

// Before the beam's offsets in x and y.
BeamParticle gaussian_beam_particle(const BeamSettings *beam, uint64_t seed, int species, int64_t index);
