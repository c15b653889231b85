// Everything that a run is at one moment, in the code's units (constants.h).
#pragma once

#include <stdint.h>

#include "common/deck/deck.h"
#include "common/state/grid.h"
#include "common/state/watch.h"
#include "kernels/fields/envelope.h"
#include "kernels/fields/maxwell.h"
#include "kernels/fields/wall_plasma.h"
#include "kernels/particles/lattice.h"
#include "kernels/particles/sort.h"

// The stages of a step, in order. A state at a whole step, step 0 too, has STAGE_FIELDS as its last.
typedef enum { STAGE_PUSH, STAGE_DEPOSIT, STAGE_CORRECT, STAGE_ENVELOPE, STAGE_FIELDS, STAGE_COUNT } Stage;

enum { RHO_XY = CURRENT_COUNT, RAW_CURRENT_COUNT };

typedef struct {
    Tiles tiles;
    LatticeLine *lines; // of the lattice that plasma is loaded from
    size_t line_count;  // 1 until they drift apart, and then lattice_lines()
    double lost_weight; // of the particles that left; an ion's counts times its charge state
} Species;

typedef struct {
    // What the state file holds.
    Deck *deck;
    int64_t step; // whole steps done
    Stage last_stage;
    double window_travel; // in cells; the grid has moved by state_shift() of them
    FieldArray fields[FIELD_COUNT];
    FieldArray pml_fields[FIELD_COUNT];        // the absorbing wall's own fields, on its r_layer rows
    FieldArray wall_plasma[WALL_PLASMA_COUNT]; // only with such a wall, a species, and a laser in E and B
    FieldArray current[CURRENT_COUNT];         // corrected, half a step before the fields that it last drove
    FieldArray raw_current[RAW_CURRENT_COUNT]; // only from the deposit to the end of the step
    FieldArray jz_flux; // the sum of vz Jz over fast particles, for as long as the raw current
    // With deck_envelope(), and in mode 0 alone. From the envelope stage to the end of the step, the envelope
    // is one step ahead of E and B.
    FieldArray envelope[ENVELOPE_COUNT]; // in units of m c / e; that of the potential model has the carrier
    FieldArray envelope_wall[ENVELOPE_WALL_COUNT]; // the absorbing wall's own fields
    double carrier_shift;                          // its carrier's wavenumber, less the deck's
    FieldArray susceptibility;                     // only from the deposit to the end of the step
    FieldArray background;        // fixed charge: it neutralizes new plasma, and keeps what is lost
    Species species[MAX_SPECIES]; // as in deck->species
    char **history;               // the commands that made the state, oldest first
    int history_count;
    Watch watch;

    // What follows from the deck.
    Grid grid;
    struct Solver *solver; // made on first use: see solver/solver.h
    void (*free_solver)(struct Solver *solver);
} State;

// A grid quantity of the state, as files and diagnostics see it.
typedef struct {
    const char *name; // its path in the state file, such as "fields/Er"
    const char *unit; // the SI unit's name
    double unit_si;
    bool staggered_r; // half a cell outward of the primary node
    bool staggered_z; // half a cell before it
    bool mode_0_only; // it has one slot
    bool optional;    // it is zero if a file lacks it
    int parity;       // of mode 0 across the axis: +1 for scalars and z components, -1 for r and theta
    int first_row;    // of the grid, for its own row 0
    FieldArray *array;
    // Er is not smooth into the absorbing wall, but its displacement is. Radial stencils that reach across
    // take these rows there. NULL for the others.
    const FieldArray *in_wall;
} Quantity;

enum { MAX_QUANTITIES = 40 };

// An evenly split state with no field and no particle, at the given point of a run. It owns the deck.
State *state_create(Deck *deck, int64_t step, Stage last_stage, double window_travel);
void state_free(State *state);

// An empty state on a device. It borrows the deck of `state`, and has no history.
State *state_create_twin(const State *state, const Device *device);

// Between a state and its twins.
void state_copy(State *to, State *from);

// The next use makes it anew.
void state_drop_solver(State *state);
// Replaces the deck with one from deck_resume().
void state_change_deck(State *state, Deck *deck);

// Lists the grid quantities that exist after the last stage, and returns their count.
int state_quantities(State *state, Quantity quantities[MAX_QUANTITIES]);

// Fills `width` columns of each quantity's guard cells from the neighbouring ranks. A step needs them all.
void state_exchange_guard_cells(State *state, int width);

// How many lines a species' lattice has up to the wall.
size_t lattice_lines(const Grid *grid, const SpeciesSettings *settings);

// Lines that are added begin as copies of the first.
void species_set_line_count(Species *species, size_t count);

// Of all species and ranks, in the layers too.
size_t global_particle_count(const State *state);

// All that a species' particles carry from the push to the end of the step.
AttributeSet species_attributes(const Deck *deck, int species);

// Those that they have after the last stage.
AttributeSet state_attributes(const State *state, int species);

// Whether every particle is as close to its tile as the kernels need. For checking a file.
bool state_particles_in_place(const State *state, int species);

// Whole cells that the window has moved.
int64_t state_shift(const State *state);

// The cell of this rank's column 0, counted as tiles are.
int64_t state_first_cell(const State *state);

// The cells and rows where particles are kept: the box, and half of each layer along z.
Region state_region(const State *state);

// The `first` that the tiles have when the window is where it is.
int64_t state_first_tile(const State *state);

// A rank owns the strips whose middle is in its columns, and those beyond its end of the box.
Strips state_strips(const State *state, int rank);

// The time of the fields. From the push to the end of the step, positions are one step ahead of it.
double state_time(const State *state);

// z of a column's primary node, in the middle of its cell. Columns count from this rank's first.
double state_column_z(const State *state, int column);

// z of a particle of the tiles at `along`, from its attribute P_Z.
double state_particle_z(const State *state, int species, int along, double z_in_tile);

// "push", "deposit", "correct", "envelope" or "fields".
const char *stage_name(Stage stage);
Stage state_next_stage(const State *state);
