// A GPU, as a table of operations. kernels/cuda/ fills it in, and only fd-run links that.
//
// An operation with the name of a host function does the same on arrays or tiles that the device holds, and
// the host function begins with ON_DEVICE. So the stages and the scalars are written once, for both.
// Operations only queue their work, unless they return a result or copy.
#pragma once

#include <string.h>

#include "kernels/comm/comm.h"
#include "kernels/deposit/deposit.h"
#include "kernels/fields/envelope.h"
#include "kernels/fields/row_sums.h"
#include "kernels/fields/wall_plasma.h"
#include "kernels/particles/find.h"
#include "kernels/particles/lattice.h"
#include "kernels/particles/moments.h"
#include "kernels/particles/sort.h"
#include "kernels/push/ionization.h"

// New plasma.
typedef struct {
    Lattice lattice;
    const Intake *intakes; // [line], on the host
    size_t line_count;
    int64_t most_slices; // that a line gains
    PlasmaRecipe recipe;
} Loading;

// What the end of a step does to a species: migrate(), tiles_slide() and the loading.
typedef struct {
    Tiles *tiles;
    SpeciesView view;
    Region region;
    int64_t first_tile;
    Loading loading;
    FieldArray *background; // gains the charge of what is lost, and loses that of what is new
} ParticleUpdate;

typedef struct {
    double lost_weight;
    bool refused; // a formula has a value that plasma cannot have, first at `site`
    Site site;
} UpdateResult;

// Work that is the same at every step. It must change nothing on the host.
typedef void Routine(void *context);

// The device deposits each run of this many particles of a tile on a patch of its own.
enum { DEVICE_RANGE = 4096 };

enum { DEVICE_MARKS = 8 };

// clang-format off
#define DEVICE_OPERATIONS(X) \
    X(size_t, free_bytes, void) \
    X(void *, allocate, size_t bytes) \
    X(void, release, void *memory) \
    X(void, copy, void *to, const void *from, size_t bytes) \
    /* Runs a routine, from a recording if it has run before. */ \
    X(void, launch_graph, Routine *routine, void *context) \
    /* Drops the recordings, and the device's copies of the solver's tables. */ \
    X(void, forget, void) \
    /* Notes the time at this point of the queue; and the time from the mark before. */ \
    X(void, mark, int mark) \
    X(double, seconds_to_mark, int mark) \
    \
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
    X(void, wall_plasma_step, const WallPlasmaStep *step) \
    X(void, envelope_term, const EnvelopeTerm *term) \
    X(void, envelope_potential, const EnvelopeFields *pulse, real factor, FieldArray *phi, FieldArray *phi_rate) \
    \
    /* All the particles as one tile. Those of tile t are from start[t] to start[t + 1]. */ \
    X(Tile, tiles_view, const Tiles *tiles, size_t *start) \
    X(Tile, tiles_resize, Tiles *tiles, const size_t *start, AttributeSet present) \
    /* Keeps those from `begin` to `end` of that row, which must be whole tiles. */ \
    X(void, tiles_trim, Tiles *tiles, size_t begin, size_t end) \
    X(void, tiles_append, Tiles *tiles, const Tiles *more) \
    X(void, tiles_free, Tiles *tiles) \
    X(size_t, tiles_particle_count, const Tiles *tiles) \
    X(void, ionize, const ParticleGrid *grid, const FieldArray *fields, const SpeciesView *ions, const Ionization *rule, Tiles *electrons) \
    X(void, push_species, const ParticleGrid *grid, const FieldArray *fields, const SpeciesView *views, int count) \
    X(void, deposit_species, const ParticleGrid *grid, Deposit kind, const SpeciesView *views, int count, const Target *targets) \
    X(UpdateResult, update_particles, const ParticleGrid *grid, const ParticleUpdate *update) \
    \
    X(void, add_row_sums, const FieldArray *array, Area area, int first_number, RowSums *all) \
    X(void, add_spectrum, const FieldArray parts[2], Area area, const double *volume, int length, double *sums) \
    X(void, find_particles, const Tiles *tiles, const uint64_t *ids, int count, Found *found) \
    X(ParticleTotals, particle_totals, const Tiles *tiles, Box box) \
    X(void, add_bunch, BunchSums *sums, const Tiles *tiles, double charge, double mass, Program select)
// clang-format on

#define OPERATION_MEMBER(result, name, ...) result (*name)(__VA_ARGS__); // NOLINT(bugprone-macro-parentheses)

struct Device {
    DEVICE_OPERATIONS(OPERATION_MEMBER)
    char name[256];
};

// Hands the rest of a function to the device, if there is one that holds `owner`.
#define ON_DEVICE(owner, operation, ...)                                                                     \
    if ((owner)->device)                                                                                     \
    return (owner)->device->operation(__VA_ARGS__)

// `device` holds one side or both, or is NULL.
static inline void copy_anywhere(const Device *device, void *to, const void *from, size_t bytes)
{
    if (device)
        device->copy(to, from, bytes);
    else
        memcpy(to, from, bytes);
}

// A recording cannot wait for other ranks.
static inline void launch_graph(const Device *device, Routine *routine, void *context)
{
    if (device && !comm_is_split())
        device->launch_graph(routine, context);
    else
        routine(context);
}

// The ranks of a node take the GPUs that CUDA shows in turn. Without one that works it returns NULL, and says
// why.
const Device *cuda_open(const char **reason);

// Ends the program. The layer above defines it, as kernels do no I/O.
void device_failed(const char *action, const char *cause) __attribute__((noreturn));
