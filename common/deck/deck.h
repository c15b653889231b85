// A checked deck, with every default filled in. All values are in SI.
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "common/deck/elements.h"
#include "common/formula/formula.h"
#include "common/input/beam_file.h"
#include "common/input/density_table.h"
#include "common/input/id_list.h"
#include "kernels/particles/external.h"
#include "kernels/particles/particle_grid.h"
#include "kernels/particles/tiles.h"

enum { MAX_MODES = 32, MAX_ORDER = 32, MAX_LASERS = 32, MAX_OUTPUTS = 1, MAX_EXTERNALS = 32 };
enum {
    MAX_DECK_BYTES = 1 << 20,
    MAX_OVERRIDES = 4096,
    MAX_CONSTANTS = 256,
    MAX_GRID_CELLS = 1 << 27,         // nz nr
    MAX_PARTICLES_PER_CELL = 1 << 16, // ppc_z ppc_r ppc_theta
};

#define MAX_STEPS 1e12

// A file that a key names. A state keeps its digest, and so a run goes on without the file.
typedef struct {
    char *path;   // NULL when the key is absent
    char *digest; // a whole table; or the figures of a pulse or a beam, which only step 0 needs in full
} InputFile;

// An rms, as a share of the mean or in the mean's unit.
typedef struct {
    double relative, absolute;
} Spread;

typedef enum { Z_OPEN, Z_PERIODIC } ZBoundary;
typedef enum { R_ABSORBING, R_REFLECTING } RBoundary;
typedef enum { FILTER_LOWPASS, FILTER_BINOMIAL, FILTER_NONE } Filter;
typedef enum { SUPERSAMPLE_NONE, SUPERSAMPLE_Z, SUPERSAMPLE_R, SUPERSAMPLE_BOTH } Supersample;
typedef enum { CURRENT_SLOPED, CURRENT_STEADY, CURRENT_MIDPOINT } CurrentScheme;
typedef enum { MODEL_FIELD, MODEL_ENVELOPE, MODEL_POTENTIAL } LaserModel;
typedef enum { PROFILE_GAUSSIAN, PROFILE_LAGUERRE_GAUSS, PROFILE_DONUT, PROFILE_FLATTENED } LaserProfile;
typedef enum { FORWARD, BACKWARD } Direction;

typedef struct {
    double z_min, z_max, r_max;
    int nz, nr, modes;
    double window; // speed over c, of either sign
    ZBoundary z_boundary;
    RBoundary r_boundary;
    double stretch, stretch_from, stretch_width;
} GridSettings;

typedef struct {
    double cfl;
    double boost; // as the deck gives it, 0 for auto; the run's own is Deck.gamma
    int order_z, order_r;
    int taylor; // 0 for auto
    int shape;  // 1 or 3
    Filter filter;
    bool compensate;
    Pusher pusher;
    Supersample supersample;
    CurrentScheme current;
    int substeps;
    bool axis_smoothing;
} SolverSettings;

static inline bool supersamples_z(const SolverSettings *solver)
{
    return solver->supersample == SUPERSAMPLE_Z || solver->supersample == SUPERSAMPLE_BOTH;
}

// A linear shape aliases so strongly that plasma heats, unless the shortest waves are kept from it.
static inline bool smooths_gather(const SolverSettings *solver)
{
    return solver->shape == 1 && solver->filter != FILTER_NONE;
}

static inline bool supersamples_r(const SolverSettings *solver)
{
    return solver->supersample == SUPERSAMPLE_R || solver->supersample == SUPERSAMPLE_BOTH;
}

typedef struct {
    int64_t steps;   // the last step, also when the deck gives a distance
    double distance; // as the deck gives it, or 0
    uint64_t seed;
    int64_t checkpoint_steps;  // between checkpoints, or 0
    double checkpoint_seconds; // of wall time between them, or 0
    int checkpoints_kept;      // with the newest
} RunSettings;

typedef struct {
    char *section; // "laser" or "laser.NAME"
    LaserModel model;
    double a0; // also when the deck gives an energy; of each of Ex and Ey if circular
    double wavelength, waist;
    double length;       // also when the deck gives a fwhm
    double energy, fwhm; // also when the deck gives a0 or a length
    double z, focus;
    bool circular;
    double polarization, phase;
    Direction direction;
    LaserProfile profile;
    int p, m, flatness;
    double orientation;
    double gdd, tod;
    bool has_antenna;
    double antenna;
    // With a file, the figures above are those of its pulse: see input/laser_plane.h.
    InputFile file;
    double scale; // of its field
    int modes;    // of the scalar envelope, which are kept
    bool round;   // all but a trace of it is in the first of them
} LaserSettings;

static inline int direction_sign(Direction direction)
{
    return direction == FORWARD ? 1 : -1;
}

typedef struct {
    char *section;
    int particle;
    double charge; // its magnitude; NaN for the file's own
    int64_t count;
    double gamma, energy; // each also when the deck gives the other
    Spread energy_spread;
    double x, y, z; // z is NaN for the file's own
    double focus;
    double sigma_z, sigma_r, sigma_y, emittance, emittance_y;
    Direction direction;
    bool self_field;
    InputFile file;
    const char *species; // in the file; NULL for its only one
    int64_t iteration;   // negative for its last
    Formula select;
} BeamSettings;

static inline BeamFile beam_file_of(const BeamSettings *beam)
{
    return (BeamFile){beam->file.path, beam->species, beam->iteration, particle_charge(beam->particle),
                      particle_mass(beam->particle)};
}

typedef struct {
    char *name;
    const BeamSettings *beam; // NULL for plasma. A beam is a species too, with no density.
    int particle;             // see elements.h
    double charge, mass;      // in units of e and of the electron's mass; an ion's charge is 1 for each level
    double daltons;           // as the deck gives it, or 0
    int charge_state;
    const char *ionize_into;
    int electrons; // the index of that species
    InputFile profile_file;
    DensityTable table; // empty without that file
    double density;
    Formula profile, ux, uy, uz; // in POSITION_VARIABLES
    double r_max;
    int ppc_z, ppc_r, ppc_theta;
    double slice_spacing; // or 0
    int slices;           // in a cell of the frame: ppc_z, or more for that spacing
    double temperature;   // k T, in joules
} SpeciesSettings;

typedef struct {
    Formula field[EXTERNAL_COMPONENTS]; // in FIELD_VARIABLES
    bool acts_on[MAX_SPECIES];
} ExternalSettings;

typedef struct {
    int64_t every;
    bool e, b, j, rho;
    bool envelope; // only if there is one
    bool particles[MAX_SPECIES];
    Formula select; // in PARTICLE_VARIABLES
    InputFile track;
    IdList tracked;
    int64_t track_every;
} OutputSettings;

typedef struct {
    char *name;       // the file's name, for messages
    char *text;       // the file as UTF-8
    char **overrides; // SECTION.KEY=VALUE, oldest first
    int override_count;

    GridSettings grid;
    SolverSettings solver;
    RunSettings run;
    LaserSettings lasers[MAX_LASERS];
    int laser_count;
    SpeciesSettings species[MAX_SPECIES]; // the plasma, and then the beams
    int species_count;
    BeamSettings beams[MAX_SPECIES];
    int beam_count;
    ExternalSettings externals[MAX_EXTERNALS];
    int external_count;
    OutputSettings outputs[MAX_OUTPUTS]; // the first is [output], whose select is the default bunch
    int output_count;
    Constants constants;

    double gamma;  // of the frame that it runs in: see frame.h
    bool borrowed; // it shares another deck's memory
    bool of_slice; // it shows a boosted state's slice in the laboratory, on that state's columns

    struct Source *source; // private to common/deck
} Deck;

// The first laser whose model is `envelope` or `potential`, or NULL. All such lasers add up to one complex
// scalar, called the envelope, so they have the same model, wavelength and polarization.
const LaserSettings *deck_envelope(const Deck *deck);
// k0, in the code's units.
double laser_wavenumber(const LaserSettings *laser);

// The first laser whose model is `field`, or NULL.
const LaserSettings *first_field_laser(const Deck *deck);

// Whether a pulse comes from an antenna, and is not on the grid at step 0; and whether any does.
bool is_emitted(const Deck *deck, const LaserSettings *laser);
bool deck_has_antenna(const Deck *deck);

// Whether it is written as the number 0.
bool formula_is_zero(const Formula *formula);

// Whether any species is ionized.
bool deck_ionizes(const Deck *deck);

// Whether any of them is electric.
bool external_fields_do_work(const Deck *deck);
