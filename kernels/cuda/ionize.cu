// Ionization, in two passes with the same random numbers. The first counts each ion's electrons, which gives
// them their places, and the second makes them.
#include "kernels/cuda/gather.cuh"

// `first` is where each ion's electrons begin. While `born` has no arrays, it takes their counts.
static __global__ void __launch_bounds__(GATHER_THREADS)
    ionize_kernel(const __grid_constant__ GatherJob job, const Ionization rule, unsigned *first, Tile born)
{
    const Span span = span_of(job.list, blockIdx.x);
    if (born.id && first[span.begin] == first[span.end])
        return;
    for_each_gathered(
        job, [&](const ParticleRange &range, int index, Vector e, Vector b, const real *laser, Phase) {
            const real electric[3] = {e.x, e.y, e.z}, magnetic[3] = {b.x, b.y, b.z};
            const Exposure seen = exposure_of(&job.grid, electric, magnetic, laser, 1);
            uint64_t id = job.list.all.id[index];
            real state = job.list.all.attribute[P_CHARGE_STATE][index];
            unsigned count = 0;
            for (double time_left = rule.dt * exposed_steps(&job.grid, &range, index), u[3];
                 frees_electron(&rule, &seen, id, &state, &time_left, u); count++)
                if (born.id) {
                    Particle electron = freed_electron(&job.list.all, index, state, u);
                    tile_set_particle(&born, first[index] + count, &electron);
                }
            if (born.id)
                job.list.all.attribute[P_CHARGE_STATE][index] = state;
            else
                first[index] = count;
        });
}

void cuda_ionize(const ParticleGrid *grid, const FieldArray *fields, const SpeciesView *ions,
                 const Ionization *rule, Tiles *electrons)
{
    static Buffer places, fresh;
    const GatherJob job = gather_job(grid, fields, *ions);
    Ionization mirrored = *rule;
    mirrored.levels = mirror(rule->levels, rule->count);
    unsigned count = (unsigned)job.list.all.count, tiles = electrons->along * electrons->across, total = 0;
    unsigned *first = places.room_for<unsigned>(count + 1 + tiles + 1), *born_start = first + count + 1;
    CHECK(cudaMemsetAsync(first + count, 0, sizeof *first, QUEUE));
    launch(ionize_kernel, job.list.ranges, GATHER_THREADS, job.shared_bytes, job, mirrored, first, Tile{});
    sum_before_each(first, count + 1);
    cuda_copy(&total, first + count, sizeof total);
    if (total == 0)
        return;
    Tile born = tile_in(&fresh, total, electrons->lasting);
    launch(ionize_kernel, job.list.ranges, GATHER_THREADS, job.shared_bytes, job, mirrored, first, born);
    const unsigned *ion_start = job.list.start;
    for_each_index(tiles + 1, [=] __device__(unsigned t) { born_start[t] = first[ion_start[t]]; });
    append_to_tiles(electrons, born, born_start);
}
