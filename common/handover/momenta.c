#include "common/handover/momenta.h"

#include <math.h>

#include "common/step/gather_fields.h"
#include "common/step/particles.h"
#include "kernels/deposit/particle_pass.h"

// Below this gamma - uz a particle rides with the wave. It has no cycle to average over, and keeps its uz.
static const double RIDING = 0.2;

// The push works on copies, which it also moves.
void kick_particles(Simulation *sim, double time)
{
    State *state = sim->state;
    if (global_particle_count(state) == 0)
        return;
    const FieldArray *fields = prepare_gather_fields(sim);
    ParticleGrid grid = sim->solver->particles;
    grid.dt = (real)time;
    for (int s = 0; s < state->deck->species_count; s++) {
        const Tiles *tiles = &state->species[s].tiles;
        Tiles pushed = tiles_like(tiles);
        tiles_copy(&pushed, tiles, tiles->lasting);
        tiles_set_attributes(&pushed, species_attributes(state->deck, s));
        SpeciesView view = view_to_push(sim, s);
        view.tiles = &pushed;
        push_species(&grid, fields, &view, 1);
        for (int t = 0; t < tiles->along * tiles->across; t++)
            for (Attribute a = P_UX; a <= P_UZ; a++)
                for (size_t i = 0; i < tiles->tiles[t].count; i++)
                    tiles->tiles[t].attribute[a][i] = pushed.tiles[t].attribute[a][i];
        tiles_free(&pushed);
    }
}

// In a wave, u + (q/m) A across z and gamma - uz do not change. The mean gamma has the mean square of A in
// it.
static void change_quiver(Quiver quiver, double charge, double z, Particle *particle, bool adding)
{
    const PulseImage *image = quiver.potential;
    if (!image || image->k0 == 0 || charge == 0)
        return;
    double x = particle_coordinate(particle, P_X), y = particle_coordinate(particle, P_Y);
    double complex a = 0;
    for (int n = 1 - image->modes; n < image->modes; n++)
        a += charge * image_at(image, n, hypot(x, y), z) * (n ? cexp(I * n * atan2(y, x)) : 1);
    real *u = particle->attribute + P_UX;
    double mean_square = creal(a * conj(a)) / 2, seen = cos(image->k0 * quiver.dt / 2);
    double before = 1.0 + u[0] * u[0] + u[1] * u[1] + (adding ? mean_square : 0);
    double lag = sqrt(before + (double)u[2] * u[2]) - u[2];
    for (int d = 0; d < 2; d++)
        u[d] += (real)((adding ? -seen : seen) * creal(image->p[d] * a));
    double after = 1.0 + u[0] * u[0] + u[1] * u[1] + (adding ? 0 : mean_square);
    if (lag > RIDING)
        u[2] += (real)((after - before) / (2 * lag));
}

void remove_quiver(Quiver quiver, double charge, double z, Particle *particle)
{
    change_quiver(quiver, charge, z, particle, false);
}

void add_quiver(Quiver quiver, double charge, double z, Particle *particle)
{
    change_quiver(quiver, charge, z, particle, true);
}
