#include "common/handover/particles.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "common/deck/frame.h"
#include "common/diagnostics/box.h"
#include "common/handover/momenta.h"
#include "common/handover/resampling.h"
#include "common/init/beam.h"
#include "common/init/boost_limits.h"
#include "common/init/self_field.h"
#include "common/step/injector.h"
#include "common/step/species_view.h"
#include "common/step/window.h"

enum { MOST_CHARGE_STATES = 128 };

typedef struct {
    const HandOver *plan;
    State *old, *state;
    Quiver before, after;
    Resampling resamplings[MAX_SPECIES];
    uint64_t next_number; // for the pieces of a split

    // Of the species in hand.
    int from, to;
    Tally *tally;
    double whole[MOST_CHARGE_STATES],
        thinned[MOST_CHARGE_STATES];              // the weight that is thinned, and what is left
    double bunch_weight, bunch_flow, bunch_gamma; // sums of the weight, times vz, and times gamma
} Transfer;

typedef void Visitor(Transfer *transfer, Particle *particle, double z);

// What the visitor does to a particle stays.
static void visit(Transfer *transfer, const State *state, int species, Visitor *visitor)
{
    const Tiles *tiles = &state->species[species].tiles;
    for (int t = 0; t < tiles->along * tiles->across; t++)
        for (size_t i = 0; i < tiles->tiles[t].count; i++) {
            Particle particle = tile_particle(&tiles->tiles[t], i);
            visitor(transfer, &particle,
                    state_particle_z(state, species, t / tiles->across, particle_coordinate(&particle, P_Z)));
            tile_set_particle(&tiles->tiles[t], i, &particle);
        }
}

static const SpeciesSettings *settings_of(const Transfer *transfer)
{
    return &transfer->state->deck->species[transfer->to];
}

static double charge_over_mass(const Transfer *transfer, const Particle *particle)
{
    const SpeciesSettings *settings = settings_of(transfer);
    return settings->charge / settings->mass *
           (atomic_number(settings->particle) ? particle->attribute[P_CHARGE_STATE] : 1);
}

static bool is_in_bunch(const Transfer *transfer, const Particle *particle)
{
    return settings_of(transfer)->beam || particle->attribute[P_UZ] > BUNCH_UZ;
}

static int charge_state_of(const Particle *particle)
{
    return smaller((int)particle->attribute[P_CHARGE_STATE], MOST_CHARGE_STATES - 1);
}

static bool is_in_box(const State *state, double z)
{
    const Box box = state_box(state);
    return z >= box.z_min && z < box.z_min + box.length;
}

// A Gaussian beam's particles are independent, so its first ones are a smaller sample of it.
static double kept_factor(const Transfer *transfer, const Particle *particle)
{
    const BeamSettings *before = transfer->old->deck->species[transfer->from].beam,
                       *after = settings_of(transfer)->beam;
    if (after) {
        uint64_t first = transfer->old->species[transfer->from].first_id, number = particle->id / MAX_SPECIES;
        return before->file.path || after->file.path || after->count >= before->count || number < first ||
               number - first < (uint64_t)after->count;
    }
    if (is_in_bunch(transfer, particle))
        return 1;
    return thinning_factor(resampling_for(transfer->resamplings, transfer->from, particle->id), particle->id);
}

// A trapped bunch is never thinned.
static bool may_be_thinned(const Transfer *transfer, const Particle *particle)
{
    return settings_of(transfer)->beam || (transfer->plan->with_wake && !is_in_bunch(transfer, particle));
}

// Its momentum is then the mean over the laser's cycle.
static void weigh(Transfer *transfer, Particle *particle, double z)
{
    remove_quiver(transfer->before, charge_over_mass(transfer, particle), z, particle);
    double weight = particle->attribute[P_WEIGHT];
    if (may_be_thinned(transfer, particle)) {
        transfer->whole[charge_state_of(particle)] += weight;
        transfer->thinned[charge_state_of(particle)] += weight * kept_factor(transfer, particle);
    }
    if (is_in_bunch(transfer, particle)) {
        const real *u = particle->attribute + P_UX;
        transfer->bunch_weight += weight;
        double gamma = 1 + gamma_minus_one(u[0], u[1], u[2]);
        transfer->bunch_flow += weight * u[2] / gamma;
        transfer->bunch_gamma += weight * gamma;
    }
    if (is_in_box(transfer->old, z)) {
        transfer->tally->count++;
        transfer->tally->weight += weight;
        transfer->tally->bunch_weight += is_in_bunch(transfer, particle) ? weight : 0;
    }
}

// A boosted run keeps what is in the laboratory's box at its start.
static bool place(Transfer *transfer, Particle particle, double z)
{
    State *state = transfer->state;
    const Deck *deck = state->deck;
    double in_window = (z - start_travel(deck)) * UNIT_LENGTH;
    add_quiver(transfer->after, charge_over_mass(transfer, &particle), z, &particle);
    if (deck_is_boosted(deck) && (in_window < deck->grid.z_min || in_window >= deck->grid.z_max))
        return false;
    return state_place_particle(state, transfer->to, particle, starting_cell(state, transfer->to, z));
}

// Thinning keeps the weight of each charge state.
static void carry(Transfer *transfer, Particle *given, double z)
{
    Particle particle = *given;
    bool in_bunch = is_in_bunch(transfer, &particle), counts = is_in_box(transfer->old, z);
    int level = charge_state_of(&particle);
    if (!in_bunch && !transfer->plan->with_wake)
        return;
    if (may_be_thinned(transfer, &particle) && transfer->thinned[level] > 0)
        particle.attribute[P_WEIGHT] *=
            (real)(kept_factor(transfer, &particle) * (transfer->whole[level] / transfer->thinned[level]));
    const Resampling *resampling = resampling_for(transfer->resamplings, transfer->from, particle.id);
    int pieces = particle.attribute[P_WEIGHT] == 0 ? 0 : in_bunch ? 1 : piece_count(resampling, &particle);
    for (int n = 0; n < pieces; n++) {
        Particle piece = particle;
        double piece_z = pieces > 1 ? make_piece(resampling, n, z, &piece) : z;
        if (n > 0) { // an ion's number is followed by those of its electrons
            piece.id =
                particle_id(transfer->plan->species_fate[resampling->lattice.species], transfer->next_number);
            transfer->next_number += 1 + (uint64_t)atomic_number(settings_of(transfer)->particle);
        }
        bool placed = place(transfer, piece, piece_z);
        if (!placed && pieces > 1) {
            for (Attribute a = P_X; a <= P_Y; a++)
                particle_set_coordinate(&piece, a, particle_coordinate(&particle, a));
            placed = place(transfer, piece, z);
        }
        if (placed && counts) {
            transfer->tally->carried_count++;
            transfer->tally->carried_weight += piece.attribute[P_WEIGHT];
            transfer->tally->bunch_carried +=
                in_bunch && (deck_is_boosted(transfer->state->deck) || is_in_box(transfer->state, z))
                    ? piece.attribute[P_WEIGHT]
                    : 0;
        }
    }
}

static void carry_species(Transfer *transfer)
{
    State *state = transfer->state;
    Species *species = &state->species[transfer->to];
    for (int level = 0; level < MOST_CHARGE_STATES; level++)
        transfer->whole[level] = transfer->thinned[level] = 0;
    transfer->bunch_weight = transfer->bunch_flow = transfer->bunch_gamma = 0;
    visit(transfer, transfer->old, transfer->from, weigh);
    double speed = transfer->bunch_weight > 0 ? transfer->bunch_flow / transfer->bunch_weight : 0;
    species->held_speed = deck_is_boosted(state->deck) ? speed : 0;
    transfer->tally->bunch_gamma =
        transfer->bunch_weight > 0 ? transfer->bunch_gamma / transfer->bunch_weight : 0;
    if (deck_is_boosted(state->deck) && settings_of(transfer)->beam && transfer->bunch_weight > 0)
        species->substeps = beam_substeps(state->deck, transfer->to, transfer->tally->bunch_gamma);
    species->lost_weight = transfer->old->species[transfer->from].lost_weight;
    visit(transfer, transfer->old, transfer->from, carry);
    if (transfer->plan->with_wake || tiles_particle_count(&species->tiles) == 0)
        return;
    FieldArray density = grid_field(&state->grid, state->grid.slots);
    deposit_charge(transfer->plan->to, species_view(state, transfer->to), &density);
    add_self_field(transfer->plan->to, &density, speed, settings_of(transfer)->name);
    field_free(&density);
}

// Whether the old run had loaded the species in hand at this place.
static bool was_loaded(const Transfer *transfer, const Particle *particle, double z)
{
    const State *old = transfer->old;
    if (!transfer->plan->with_wake || transfer->from == ABSENT)
        return false;
    const Region region = state_region(old);
    const SpeciesSettings *before = &old->deck->species[transfer->from];
    double cell = (z - grid_z_origin(&old->grid, &old->clock)) / old->grid.dz;
    return cell >= (double)region.begin && cell < (double)region.end &&
           hypot(particle->attribute[P_X], particle->attribute[P_Y]) <
               fmin(before->r_max, old->deck->grid.r_max) / UNIT_LENGTH;
}

// Moves the lattice as if it had drifted since t = 0.
static void drift_since_start(const Transfer *transfer)
{
    State *state = transfer->state;
    Species *species = &state->species[transfer->to];
    if (state->grid.periodic || deck_is_boosted(state->deck))
        return;
    drift_lattice(transfer->plan->to->solver->injectors[transfer->to], state);
    for (size_t n = 0; n < species->line_count; n++)
        species->lines[n].drift *= (double)state->clock.step;
}

static void load_fresh_plasma(Transfer *transfer)
{
    State *state = transfer->state;
    const Tiles *tiles = &state->species[transfer->to].tiles;
    uint64_t *carried = tile_counts(tiles);
    drift_since_start(transfer);
    load_plasma(transfer->plan->to, transfer->to);
    for (int t = 0; t < tiles->along * tiles->across && !deck_is_boosted(state->deck); t++) {
        Tile *tile = &tiles->tiles[t];
        size_t kept = carried[t];
        for (size_t i = kept; i < tile->count; i++) {
            Particle particle = tile_particle(tile, i);
            double z =
                state_particle_z(state, transfer->to, t / tiles->across, particle_coordinate(&particle, P_Z));
            if (was_loaded(transfer, &particle, z))
                continue;
            add_quiver(transfer->after, charge_over_mass(transfer, &particle), z, &particle);
            tile_set_particle(tile, kept++, &particle);
        }
        tile->count = kept;
    }
    free(carried);
}

bool same_momenta(const HandOver *plan)
{
    const State *old = plan->from->state, *state = plan->to->state;
    bool same = plan->with_wake && fabs(old->grid.dt - state->grid.dt) < 1e-12 * old->grid.dt;
    for (LightKind kind = 0; kind < LIGHT_KINDS; kind++) {
        int fate = plan->light_fate[kind];
        same &= !first_of_kind(old->deck, kind) ||
                (fate != ABSENT && light_kind(&state->deck->lasers[fate]) == kind);
    }
    for (int s = 0; s < state->deck->species_count; s++) // a split particle needs the quiver of its new place
        same &= state->deck->species[s].beam || keeps_lattice(plan, s);
    return same;
}

static void find_quivers(Transfer *transfer, const Pulses *pulses)
{
    const HandOver *plan = transfer->plan;
    const Deck *deck = transfer->state->deck;
    if (same_momenta(plan))
        return;
    transfer->before = (Quiver){&pulses->potential[IN_FIELDS], transfer->old->grid.dt};
    for (LightKind kind = 0; kind < LIGHT_KINDS; kind++)
        if (plan->light_fate[kind] != ABSENT && deck->lasers[plan->light_fate[kind]].model == MODEL_FIELD &&
            !transfer->after.potential)
            transfer->after =
                (Quiver){&pulses->potential[kind], deck_is_boosted(deck) ? 0 : transfer->state->grid.dt};
}

void carry_particles(const HandOver *plan, const Pulses *pulses, uint64_t numbers, Tally tallies[MAX_SPECIES])
{
    Transfer transfer = {plan, plan->from->state, plan->to->state, .next_number = numbers};
    State *old = transfer.old, *state = transfer.state;
    find_quivers(&transfer, pulses);
    for (int s = 0; s < old->deck->species_count; s++)
        transfer.resamplings[s] = resampling_of(plan, s);
    for (int s = 0; s < state->deck->species_count; s++) {
        transfer.to = s;
        transfer.from = plan->species_origin[s];
        if (transfer.from == ABSENT)
            continue;
        transfer.tally = &tallies[transfer.from];
        carry_species(&transfer);
    }
    for (int s = 0; s < old->deck->species_count; s++)
        free(transfer.resamplings[s].ratio);

    for (int s = 0; s < state->deck->species_count; s++) {
        Species *species = &state->species[s];
        bool goes_on = keeps_lattice(plan, s);
        species->first_id = goes_on ? old->species[s].first_id : transfer.next_number;
        if (!goes_on)
            continue;
        species_set_line_count(species, old->species[s].line_count);
        memcpy(species->lines, old->species[s].lines, species->line_count * sizeof *species->lines);
    }
    simulation_rebuild_solver(plan->to); // whose lattices have the first ids
    for (int s = 0; s < state->deck->species_count; s++) {
        transfer.to = s;
        transfer.from = plan->species_origin[s];
        if (!keeps_lattice(plan, s))
            load_fresh_plasma(&transfer);
    }
}
