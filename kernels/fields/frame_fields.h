// A boosted frame stores D = E + beta z x B and G = B - beta z x E in the place of E and B. Across z,
//     E = gamma^2 (D - beta z x G),    B = gamma^2 (G + beta z x D).
#pragma once

#include "kernels/fields/maxwell.h"

// out = own_factor own + partner_factor partner, on one slot. The partner lies half a cell away along z, and
// has `partner_wall` in the place of its last rows.
typedef struct {
    Stencil interpolation;
    FieldArray own, partner, partner_wall, out;
    real own_factor, partner_factor;
    bool periodic;
} FrameMixture;

// E and B, but for their wall's memory. `room` takes the components across z, and the others are `stored`'s.
// Every thread of a parallel region calls it, with one slot of each. The guard cells are filled to `width`.
EMFields laboratory_slot(const Maxwell *maxwell, const EMFields *stored, const EMFields *room, int width);

// The same for all slots, with the wall's memory of E and all guard cells. In the laboratory it is `stored`.
EMFields laboratory_fields(const Maxwell *maxwell, const EMFields *stored);
