// Everything that a run is at one moment, in the code's units (constants.h).
#pragma once

#include <stdint.h>

#include "common/deck/deck.h"
#include "common/state/accumulators.h"
#include "common/state/pieces.h"
#include "common/state/quantities.h"
#include "common/state/watch.h"
#include "kernels/particles/lattice.h"
#include "kernels/particles/sort.h"

typedef struct {
    Tiles tiles;
    LatticeLine *lines; // of the lattice that plasma is loaded from
    size_t line_count;  // 1 until they drift apart, and then lattice_lines()
    uint64_t first_id;  // the number from which its new particles count
    double lost_weight; // of the particles that left; an ion's counts times its charge state
    double held_speed;  // of a beam before t = 0, in a boosted frame
    int substeps;       // of such a beam, for the whole run; 0 if it takes whole steps
} Species;

// The densities of a species: of its charge, its kinetic energy and, if that does not follow, its number.
typedef enum { OF_CHARGE, OF_KINETIC_ENERGY, OF_NUMBER, DENSITY_KINDS } DensityKind;

// What a state in the laboratory takes from the boosted one that it was made from. Its plasma has too few
// particles along z to give a density.
typedef struct {
    FieldArray density[MAX_SPECIES][DENSITY_KINDS]; // with no data for a beam
    double gauss_residual;
    bool simultaneous; // or else each column has its own time
} Sampled;

void sampled_free(Sampled *sampled);

typedef struct {
    // What the state file holds.
    Deck *deck;
    Clock clock;
    FieldArray arrays[QUANTITY_COUNT]; // with no data where the deck has no such quantity
    double carrier_shift;              // the wavenumber of the envelope's carrier, less the deck's
    Species species[MAX_SPECIES];      // as in deck->species
    char **history;                    // the commands that made the state, oldest first
    int history_count;
    Watch watch;
    Accumulator *accumulators;
    Pieces pieces;

    Sampled *sampled; // NULL in a state that can take steps

    // What follows from the deck.
    Grid grid;
} State;

// An evenly split state with no field and no particle, at the given point of a run. It owns the deck,
// which also sets the clock's dt and beta.
State *state_create(Deck *deck, Clock clock);
void state_free(State *state);

// An empty state on a device. It borrows the deck of `state`, and has no history.
State *state_create_twin(const State *state, const Device *device);

// Between a state and its twins.
void state_copy(State *to, State *from);
bool same_split(const State *a, const State *b);

// Replaces the deck with one from deck_resume().
void state_change_deck(State *state, Deck *deck);

// NULL if the deck has no such quantity.
FieldArray *state_field(const State *state, QuantityId id);
Quantity state_quantity(const State *state, QuantityId id);
Quantity quantity_in(const Grid *grid, const FieldArray arrays[QUANTITY_COUNT], QuantityId id);

// Whether it has a value after the last stage; and a list of all that have, whose length is returned.
bool state_holds(const State *state, QuantityId id);
int state_quantities(const State *state, Quantity quantities[QUANTITY_COUNT]);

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

// Adds a particle to its tile, if that is this rank's. `cell` is its z, counted as tiles are. Returns false,
// on all ranks, if it is outside the region.
bool state_place_particle(State *state, int species, Particle particle, double cell);

// Whole cells that the window has moved.
int64_t whole_cells(double window_travel);
int64_t state_shift(const State *state);

// The cell of this rank's column 0, counted as tiles are.
int64_t state_first_cell(const State *state);

// The cells and rows where particles are kept: the box, and half of each layer along z.
Region state_region(const State *state);

// The `first` that the tiles have when the window is where it is.
int64_t state_first_tile(const State *state);

// A rank owns the strips whose middle is in its columns, and those beyond its end of the box.
Strips state_strips(const State *state, int rank);

// z of a column's primary node, in the middle of its cell. Columns count from this rank's first.
double state_column_z(const State *state, int column);

// The laboratory's time on the grid, `steps` after the fields'.
TiltedTime state_tilted_time(const State *state, int steps);

// z of a particle of the tiles at `along`, from its attribute P_Z.
double state_particle_z(const State *state, int species, int along, double z_in_tile);
