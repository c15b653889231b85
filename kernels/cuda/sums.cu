// The sums for the scalars. One result for each row or range goes to the host, which adds them in order.
#include "kernels/cuda/block_sums.cuh"
#include "kernels/cuda/resident.cuh"
#include "kernels/cuda/stacks.cuh"

#include <vector>

template <class T> static std::vector<T> fetch(const T *values, size_t count)
{
    std::vector<T> fetched(count);
    cuda_copy(fetched.data(), values, count * sizeof(T));
    return fetched;
}

static __host__ __device__ RowSums joined(const RowSums &a, const RowSums &b)
{
    return {a.square + b.square, a.moment + b.moment, fmax(a.largest, b.largest)};
}

void cuda_add_row_sums(const FieldArray *array, Area area, int first_number, RowSums *all)
{
    const FieldArray summed = *array;
    auto take_row = [=] __device__(unsigned n, RowSums *sums) {
        const real *values = field_row(&summed, (int)n / area.rows, (int)n % area.rows) + area.first_column;
        for (int i = (int)threadIdx.x; i < area.columns; i += PLAIN_THREADS)
            row_sums_take(sums, values[i], first_number + i);
    };
    auto add = [] __device__(const RowSums &a, const RowSums &b) -> RowSums { return joined(a, b); };
    int count = summed.slots * area.rows;
    std::vector<RowSums> own = fetch(sum_groups<RowSums>(count, take_row, add), count);
    for (int n = 0; n < count; n++)
        all[n] = joined(all[n], own[n]);
}

// One wavenumber of a row's transform, by Horner's rule. The host takes the rows that are too long for that.
static __device__ double power_at(const real *re, const real *im, int count, double phase)
{
    double turn_re = cos(phase), turn_im = -sin(phase), sum_re = 0, sum_im = 0;
    for (int i = count - 1; i >= 0; i--) {
        double next_re = sum_re * turn_re - sum_im * turn_im + re[i];
        sum_im = sum_re * turn_im + sum_im * turn_re + im[i];
        sum_re = next_re;
    }
    return sum_re * sum_re + sum_im * sum_im;
}

void cuda_add_spectrum(const FieldArray parts[2], Area area, const double *volume, int length, double *sums)
{
    static Buffer buffer;
    const int shares = 8;
    const FieldArray re = parts[0], im = parts[1];
    const double *weight = mirror(volume, area.rows);
    double *power = buffer.room_for<double>((size_t)shares * length);
    for_each_node(1, shares, 0, length, [=] __device__(int, int share, int q) {
        double sum = 0;
        for (int row = share; row < area.rows; row += shares)
            sum += weight[row] * power_at(field_row(&re, 0, row) + area.first_column,
                                          field_row(&im, 0, row) + area.first_column, area.columns,
                                          2 * M_PI * q / length);
        power[share * length + q] = sum;
    });
    std::vector<double> fetched = fetch(power, (size_t)shares * length);
    for (size_t n = 0; n < fetched.size(); n++)
        sums[n % length] += fetched[n];
}

ParticleTotals cuda_particle_totals(const Tiles *tiles, Box box)
{
    const RangeList list = range_list({tiles});
    const Tiles frame = {tiles->first};
    auto take_range = [=] __device__(unsigned range, ParticleTotals *totals) {
        Span span = span_of(list, range);
        for (unsigned i = span.begin + threadIdx.x; i < span.end; i += PLAIN_THREADS)
            totals_take(totals, &box, box_tile_z(&box, &frame, span.along), &list.all, i);
    };
    auto add = [] __device__(ParticleTotals a, const ParticleTotals &b) -> ParticleTotals {
        totals_add(&a, &b);
        return a;
    };
    ParticleTotals totals = {};
    for (const ParticleTotals &part :
         fetch(sum_groups<ParticleTotals>(list.ranges, take_range, add), list.ranges))
        totals_add(&totals, &part);
    return totals;
}

struct RangeBunch {
    Moments moments;
    int64_t along;                        // wide, as padding would go to the host unwritten
    double current[1 + TILE_COLUMNS + 1]; // from the column before the tile
};

struct BunchJob {
    RangeList list;
    Tiles frame; // without its particles
    Box box;
    double charge, mass;
    Program select;
    Stacks stacks;
};

// The particle must be in its tile, as it is at a whole step.
static __device__ void take_particle(const BunchJob &job, unsigned i, RangeBunch *bunch)
{
    const Tile *all = &job.list.all;
    double tile_z = box_tile_z(&job.box, &job.frame, (int)bunch->along),
           z = box_particle_z(&job.box, tile_z, all, i);
    double variables[VARIABLE_COUNT], share[2];
    set_particle_variables(variables, true, all, i, z);
    if (!box_holds(&job.box, tile_z, all, i) ||
        (job.select.length && !is_true(program_evaluate(&job.select, variables, job.stacks.own()))))
        return;
    SeenParticle particle = seen_particle(job.charge, job.mass, all, i, z);
    moments_take(&bunch->moments, &particle);
    int column = share_current(&job.box, &particle, all->attribute[P_Z][i] * job.box.dz, share);
    for (int side = 0; side < 2; side++)
        bunch->current[1 + column + side] += share[side];
}

void cuda_add_bunch(BunchSums *sums, const Tiles *tiles, double charge, double mass, Program select)
{
    static Buffer code;
    select.code = code.holding(select.code, select.length);
    const BunchJob job = {range_list({tiles}),          {tiles->first}, sums->box, charge, mass, select,
                          stacks_of_depth(select.depth)};
    auto take_range = [=] __device__(unsigned range, RangeBunch *bunch) {
        Span span = span_of(job.list, range);
        bunch->along = span.along;
        for (unsigned i = span.begin + threadIdx.x; i < span.end; i += PLAIN_THREADS)
            take_particle(job, i, bunch);
    };
    auto add = [] __device__(RangeBunch a, const RangeBunch &b) -> RangeBunch {
        moments_add(&a.moments, &b.moments);
        for (int i = 0; i < TILE_COLUMNS + 2; i++)
            a.current[i] += b.current[i];
        return a;
    };
    int ranges = job.list.ranges;
    for (const RangeBunch &part :
         fetch(sum_groups<RangeBunch>(ranges, take_range, add, EVALUATING_BLOCKS), ranges)) {
        moments_add(&sums->moments, &part.moments);
        int first =
            (int)lround((box_tile_z(&job.box, tiles, (int)part.along) - job.box.z_min) / job.box.dz) - 1;
        for (int i = 0; i < TILE_COLUMNS + 2; i++)
            add_column_current(sums, first + i, part.current[i]);
    }
}
