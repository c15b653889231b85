// What the parts of the openPMD writer share.
#pragma once

#include "common/base/hdf5_write.h"
#include "common/step/simulation.h"

// Powers of the SI base units. Those of temperature, amount and luminosity are always zero here.
typedef struct {
    double length, mass, time, current;
} SiPowers;

// The attributes that every record has. It holds its values `steps` time steps after the fields' time.
void describe_record(Hdf5Node record, const State *state, SiPowers dimension, double steps);

// From the push to the end of the step, particles are one step ahead of the fields.
double particle_lead(const State *state);

// These fill the group that they are given.
void write_meshes(Hdf5Node meshes, Simulation *sim, const OutputSettings *output);
void write_species(Hdf5Node group, const State *state, int species, const Formula *select);
