// Carries the particles, and loads plasma where the old box had none.
#pragma once

#include "common/handover/light.h"

// Of the particles that were in the old box: for each of its species, how many, and their weight.
typedef struct {
    double count, weight;
    double carried_count, carried_weight;
    double bunch_weight, bunch_carried; // of those of a beam, or above BUNCH_UZ
    double bunch_gamma;                 // their mean
} Tally;

// `numbers` is first_free_number() of the old run. The old state's momenta are changed.
void carry_particles(const HandOver *plan, const Pulses *pulses, uint64_t numbers,
                     Tally tallies[MAX_SPECIES]);

// Whether momenta go over as they are: the step, the laser's model and the plasma's lattices stay.
bool same_momenta(const HandOver *plan);
