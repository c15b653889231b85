// Spectra over even bins, in SI.
#pragma once

#include "common/diagnostics/particles.h"
#include "common/step/simulation.h"

enum { DEFAULT_BINS = 200, MAX_BINS = 1000000 };

typedef struct {
    int bins;
    Range range;     // from the first bin's lower edge to the last one's upper edge
    double *density; // for each bin, what it holds over its width. Release it with free().
} Spectrum;

double spectrum_bin_centre(const Spectrum *spectrum, int bin);

// |dQ/dE| in C/J against the kinetic energy in J. An open range runs from 0 to just past the greatest energy.
// Without a particle it is all zero.
Spectrum energy_spectrum(const State *state, const ParticleChoice *choice, int bins, Range range);

// The laser's energy per wavelength in J/m against the wavelength in m, for any model. An open range ends
// where the spectrum fades. Fails with STATUS_BAD_INPUT if the deck has no laser.
Spectrum laser_spectrum(Simulation *sim, int bins, Range range);
