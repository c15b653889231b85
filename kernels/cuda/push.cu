// The push. External fields are worked out before it, as their formulas need more registers than it has.
#include "kernels/cuda/gather.cuh"
#include "kernels/cuda/stacks.cuh"

enum { EXTERNAL_VALUES = 6 };

static ExternalTerm mirror_term(const ExternalTerm &term)
{
    return {mirror_program(term.program), term.component};
}

static __device__ ExternalFault fields_at_particle(const RangeList &list, const External &external,
                                                   unsigned index, double *stack,
                                                   double field[EXTERNAL_VALUES])
{
    int along = tile_of_particle(list, index) / list.across;
    return external_on(&external, list.all.attribute, index, list.first_column + along * TILE_COLUMNS, stack,
                       field);
}

// As [particle][value].
const real *external_fields(const RangeList &list, External external)
{
    static Buffer buffer, flag;
    unsigned *first_faulty = flag.room_for<unsigned>(1), faulty = 0;
    CHECK(cudaMemsetAsync(first_faulty, 0xff, sizeof faulty, QUEUE));
    real *values = buffer.room_for<real>(EXTERNAL_VALUES * list.all.count);
    Stacks stacks = stacks_of_depth(external.depth);
    external.terms = mirror_each(external.terms, external.count, mirror_term);
    auto evaluate = [=] __device__(unsigned index) {
        double field[EXTERNAL_VALUES];
        if (fields_at_particle(list, external, index, stacks.own(), field).found)
            atomicMin(first_faulty, index);
        for (int c = 0; c < EXTERNAL_VALUES; c++)
            values[(size_t)index * EXTERNAL_VALUES + c] = (real)field[c];
    };
    for_each_index((unsigned)list.all.count, evaluate, EVALUATING_BLOCKS);
    cuda_copy(&faulty, first_faulty, sizeof faulty);
    if (faulty != ~0U) {
        ExternalFault *fault = flag.room_for<ExternalFault>(1);
        for_each_index(1, [=] __device__(unsigned) {
            double field[EXTERNAL_VALUES];
            *fault = fields_at_particle(list, external, faulty, stacks.own(), field);
        });
        cuda_copy(external.fault, fault, sizeof *fault);
    }
    return values;
}

// A substep, which only beams take, would spill with two blocks to a processor.
template <bool boosted, bool again = false>
static __global__ void __launch_bounds__(GATHER_THREADS, again ? 1 : 2)
    push_kernel(const __grid_constant__ GatherJob job, const real *external)
{
    auto push = [&](const ParticleRange &range, int index, Vector e, Vector b, const real *values,
                    Phase angle) {
        if (external) {
            const real *own = external + (size_t)index * EXTERNAL_VALUES;
            e = plus(e, {own[0], own[1], own[2]});
            b = plus(b, {own[3], own[4], own[5]});
        }
        const Ponderomotive laser =
            ponderomotive_at(values, angle, with_own_charge(&range, index, range.charge / range.mass));
        if (boosted) {
            accelerate_boosted(&job.grid, &range, index, e, b, &laser);
            move_by(&range, index, boosted_drift(&job.grid, &range, index, &laser));
            return;
        }
        accelerate(&job.grid, &range, index, e, b, &laser);
        move(&job.grid, &range, index, &laser);
    };
    if (again)
        for_each_gathered_again(job, push);
    else
        for_each_gathered(job, push);
}

void cuda_push_species(const ParticleGrid *grid, const FieldArray *fields, const SpeciesView *views,
                       int count)
{
    for (const SpeciesView *view = views; view < views + count; view++) {
        make_room_for_push(view->tiles->resident);
        const GatherJob job = gather_job(grid, fields, *view);
        const real *external = view->external ? external_fields(job.list, *view->external) : nullptr;
        launch(is_boosted(grid->boost) ? push_kernel<true> : push_kernel<false>, job.list.ranges,
               GATHER_THREADS, job.shared_bytes, job, external);
    }
}

void cuda_push_again(const ParticleGrid *grid, const FieldArray *fields, const SpeciesView *view)
{
    static Buffer unwanted;
    GatherJob job = gather_job(grid, fields, *view);
    const real *external = view->external ? external_fields(job.list, *view->external) : nullptr;
    job.first_z = job.list.all.attribute[P_OLD_Z];
    keep_first_substep(job.list.all.attribute, unwanted.room_for<real>(job.list.all.count));
    launch(push_kernel<true, true>, job.list.ranges, GATHER_THREADS, 0, job, external);
}
