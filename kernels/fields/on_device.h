// What a device does to fields: see kernels/base/device.h.
#pragma once

#include "kernels/base/device.h"
#include "kernels/fields/envelope.h"
#include "kernels/fields/frame_fields.h"
#include "kernels/fields/row_sums.h"
#include "kernels/fields/wall_plasma.h"

// clang-format off
#define FIELD_OPERATIONS(X) \
    X(void, field_zero, FieldArray *array) \
    X(void, field_add, FieldArray *to, real factor, const FieldArray *from) \
    X(void, fill_guard_cells, const FieldArray array[], int count, bool periodic) \
    X(void, field_shift, FieldArray *array, int cells) \
    X(void, field_damp_ends, FieldArray *array, const real *factor, int behind, int ahead) \
    X(void, field_pack, const FieldArray *array, int first, int count, real *packed) \
    X(void, field_unpack, const FieldArray *array, int first, int count, const real *packed) \
    X(bool, field_is_finite, const FieldArray *array) \
    X(void, apply_along_r, const Band *bands, const FieldArray *in, real factor, FieldArray *out) \
    X(void, add_theta_derivative, FieldArray *out, real factor, const real *inverse_r, const FieldArray *in) \
    X(void, solve_along_r, const BandFactors *factors, FieldArray *array) \
    X(void, apply_along_z_joined, const Stencil *stencil, const FieldArray *in, const FieldArray *last, FieldArray *out) \
    X(void, refine_along_z, const Stencil *even, const Stencil *odd, const FieldArray *in, FieldArray *out) \
    X(void, maxwell_term, const MaxwellTerm *term) \
    X(void, mix_frame_fields, const FrameMixture *mixture) \
    X(void, wall_plasma_step, const WallPlasmaStep *step) \
    X(void, envelope_term, const EnvelopeTerm *term) \
    X(void, envelope_potential, const EnvelopeFields *pulse, real factor, FieldArray *phi, FieldArray *phi_rate) \
    X(void, add_row_sums, const FieldArray *array, Area area, int first_number, RowSums *all) \
    X(void, add_spectrum, const FieldArray parts[2], Area area, const double *volume, int length, double *sums)
// clang-format on

struct FieldOperations {
    FIELD_OPERATIONS(OPERATION_MEMBER)
};
