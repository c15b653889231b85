// The operators of the laser's envelope.
#pragma once

#include "common/state/state.h"

// The wavenumber that is taken out of the laser's potential at step 0: k0, or 0 for the potential model.
double envelope_carrier(const LaserSettings *laser);

// Of a state's carrier_shift. Both are zero unless there is a laser with model = envelope.
typedef struct {
    double lowest, highest;
} CarrierRange;

CarrierRange carrier_range(const Deck *deck);

// The one that is taken out at present: see carrier.h. It needs deck_envelope().
double state_carrier(const State *state);

// How far from the carrier's wavenumber the differences along z keep the group velocity right.
double envelope_half_band(const Deck *deck, const Grid *grid);

// The cycle average of A^2 over |a|^2.
double mean_square_factor(const LaserSettings *laser);

// The largest susceptibility that the envelope feels: that of the critical density. A red shift does not
// lower it, or the choice of the carrier would change what the light feels. In a boosted frame it costs
// gamma times more terms, so there it is at most that of a skin depth of 0.7 rows.
double largest_susceptibility(const Grid *grid, const LaserSettings *laser, double carrier_shift);

Envelope envelope_create(const Deck *deck, const Grid *grid, double carrier_shift);
void envelope_free(Envelope *envelope);

EnvelopeFields envelope_fields_create(const Grid *grid);
void envelope_fields_free(EnvelopeFields *pulse);
EnvelopeFields envelope_fields_in(const FieldArray arrays[QUANTITY_COUNT]);

// Sets the two parts to the envelope's E times `factor`, but for its sign: da/dt - i k0 a.
void envelope_field(const FieldArray arrays[QUANTITY_COUNT], double carrier, double factor,
                    FieldArray parts[2]);
