#include "kernels/deposit/substeps.h"

#include "kernels/deposit/particle_pass.h"

void push_substep(const ParticleGrid *grid, const FieldArray *fields, const SpeciesView *view, int n,
                  int count)
{
    ParticleGrid shorter = *grid;
    shorter.dt /= (real)count;
    SpeciesView later = *view;
    later.hold.time.at_origin += (double)n / count;
    later.hold.pace *= count;
    later.hold.advance /= (real)count;
    External external;
    if (view->external) {
        external = *view->external;
        external.dt /= count;
        external.time += n * external.dt;
        later.external = &external;
    }
    if (n == 0)
        push_species(&shorter, fields, &later, 1);
    else
        push_again(&shorter, fields, &later);
}
