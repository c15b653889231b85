// The deposit, with no atomic sums: so its order, and its bits, are fixed.
//
// A block keeps the patch of one range in shared memory, for up to three slots, and takes 32 particles at a
// time. First its two warps work out their footprints. Then each thread owns one slot, one channel and every
// fifth row of the patch, and so exactly one row of any footprint. It sums in registers over each run of
// particles that share a support, which the sort by cell makes long. A second kernel adds the patches to the
// grid.
#include "kernels/cuda/resident.cuh"

#include <algorithm>
#include <vector>

#include "kernels/deposit/footprint.h"
#include "kernels/particles/range_vectors.h"

enum { MOST_SLOTS = 3, DEPOSIT_THREADS = 2 * WARP };
static_assert(MOST_SLOTS * SUPPORT * CHANNELS <= DEPOSIT_THREADS, "each row of a footprint needs its owner");

// An odd number of reals, so that the lanes of a warp write to different banks.
struct Footprint {
    real axial[SUPPORT][CHANNELS], radial[SUPPORT][CHANNELS], radial_start[SUPPORT];
    real angular[MOST_SLOTS][CHANNELS], angular_start[MOST_SLOTS][CHANNELS];
};

// The patch follows it in shared memory.
struct Batch {
    Footprint prints[WARP];
    int row[WARP], column[WARP]; // of the patch, at each support's first node
};

struct DepositJob {
    ParticleGrid grid;
    RangeList list;
    bool current, flux; // the second takes each current times its flux_speed()
    int columns;
    int slots, slots_at_once; // with the susceptibility's
    int rows_below, rows;
    int overhang;  // the columns of each guard cells that take deposits: see exchange_guard_sums()
    real *buffers; // [range][slot][row][column][channel]
    FieldArray targets[TARGET_COUNT]; // no data to drop it
    bool polar[TARGET_COUNT];
    FarPath *far; // in any order, and only as many as there is room for
    unsigned *far_count, far_room;
};

static __host__ __device__ int patch_size(const DepositJob &job)
{
    return job.rows * PATCH_COLUMNS * CHANNELS;
}

// If it is too long for the patch, a thread that `lists` adds it to the job's.
static __device__ Path path_of(const DepositJob &job, const ParticleRange &range, int index, int segment,
                               bool lists)
{
    Vector end = load_vector(&range, P_X, index),
           start = job.current ? load_vector(&range, P_OLD_X, index) : end;
    Path path;
    segment_path(&job.grid, start, end, segment, &path);
    if (job.grid.pieces > 1 && set_far_aside(&job.grid, range.row, job.current, start, end, &path) && lists) {
        unsigned place = atomicAdd(job.far_count, 1U);
        if (place < job.far_room)
            job.far[place] = far_path_of(&job.grid, &range, index, job.current);
    }
    return path;
}

static __device__ void set_axial(const DepositJob &job, const Path &path, Batch *batch, int lane)
{
    real column = 0;
    axial_factors(&job.grid, SUPPORT, &path, axial_support(&path, &column), batch->prints[lane].axial);
    batch->column[lane] = (int)column;
}

// `slot` counts from the block's first. Those outside the block's are dropped.
static __device__ void set_slot(Footprint *print, int slot, const real amount[PATH_POINTS], Phase carried)
{
    if (slot >= 0 && slot < MOST_SLOTS)
        slot_factors(amount, carried, print->angular[slot], print->angular_start[slot]);
}

static __device__ void set_transverse(const DepositJob &job, const ParticleRange &range, int index,
                                      const Path &path, Batch *batch, int lane)
{
    const ParticleGrid *grid = &job.grid;
    Footprint *print = &batch->prints[lane];
    real row = 0, amount[PATH_POINTS],
         charge = with_own_charge(&range, index, range.charge) * range.attribute[P_WEIGHT][index];
    if (job.flux)
        charge *= flux_speed(grid, &path);
    ShapeSupport support = radial_support(&path, range.row, job.rows_below, &row);
    radial_factors(grid, SUPPORT, &path, support, live_charge(&path, charge), print->radial,
                   print->radial_start, amount);
    batch->row[lane] = (int)row;

    int first = (int)blockIdx.y * job.slots_at_once, last = first + job.slots_at_once - 1;
    Phase carried = carried_by(&path, job.current);
    set_slot(print, -first, amount, carried);
    Harmonic harmonic = first_harmonic(&path, amount);
    for (int m = 1; m < smaller(grid->modes, slot_mode(last) + 1); m++) {
        set_slot(print, cos_slot(m) - first, harmonic.slot[0], carried);
        set_slot(print, sin_slot(m) - first, harmonic.slot[1], carried);
        harmonic = next_harmonic(&path, harmonic);
    }
    if (job.slots > grid->slots) {
        real chi[PATH_POINTS] = {};
        chi[MIDDLE] =
            susceptibility_factor(&path, amount, with_own_charge(&range, index, range.charge / range.mass),
                                  range.attribute[P_INVERSE_GAMMA][index]);
        set_slot(print, grid->slots - first, chi, carried_by(&path, false));
    }
}

// Bit n is set if particle n of the batch begins a run. Every lane of the warp must call this.
static __device__ unsigned run_starts(const Batch *batch, int count, int lane)
{
    const unsigned whole_warp = ~0U;
    int node = lane < count ? batch->row[lane] * PATCH_COLUMNS + batch->column[lane] : -1;
    int before = __shfl_up_sync(whole_warp, node, 1);
    return __ballot_sync(whole_warp, lane < count && (lane == 0 || node != before));
}

static __device__ void add_run(const DepositJob &job, const Batch *batch, int begin, int end, real *patch)
{
    int channel = (int)threadIdx.x % CHANNELS, slot = (int)threadIdx.x / (CHANNELS * SUPPORT);
    int k = wrapped((int)threadIdx.x / CHANNELS - batch->row[begin], SUPPORT);
    real sum[SUPPORT] = {};
    for (const Footprint *print = batch->prints + begin; print < batch->prints + end; print++) {
        real ring = RING_SHARE(print->radial[k][channel], print->angular[slot][channel],
                               print->radial_start[k], print->angular_start[slot][channel]);
        FOR_UNROLLED (int i = 0; i < SUPPORT; i++)
            sum[i] += ring * print->axial[i][channel];
    }
    // A support at the patch's edge is never wide: see support_of().
    int row = batch->row[begin] + k, column = batch->column[begin];
    FOR_UNROLLED (int i = 0; i < SUPPORT; i++)
        if (row < job.rows && column + i < PATCH_COLUMNS)
            patch[((slot * job.rows + row) * PATCH_COLUMNS + column + i) * CHANNELS + channel] += sum[i];
}

static __global__ void __launch_bounds__(DEPOSIT_THREADS)
    deposit_kernel(const __grid_constant__ DepositJob job)
{
    const Span span = span_of(job.list, blockIdx.x);
    const ParticleRange range = range_of(job.list, span);
    int first_slot = (int)blockIdx.y * job.slots_at_once,
        slots = smaller(job.slots_at_once, job.slots - first_slot);
    int thread = (int)threadIdx.x, lane = thread % WARP, size = slots * patch_size(job);
    int segments = job.current ? job.grid.segments : 1;
    Batch *batch = shared_memory<Batch>();
    real *patch = reinterpret_cast<real *>(batch + 1);
    for (int n = thread; n < size; n += DEPOSIT_THREADS)
        patch[n] = 0;

    for (int begin = (int)span.begin; begin < range.count; begin += WARP)
        for (int segment = 0; segment < segments; segment++) {
            int count = smaller(WARP, range.count - begin), index = begin + lane;
            bool lists = job.far_count && segment == 0 && blockIdx.y == 0 && thread < count;
            const Path path = path_of(job, range, smaller(index, range.count - 1), segment, lists);
            if (segment > 0 && !__ballot_sync(~0U, (real)segment < path.segments))
                break;
            if (job.flux && !__ballot_sync(~0U, flux_speed(&job.grid, &path) != 0))
                continue; // both warps have the same particles
            if (lane < count && thread < WARP)
                set_transverse(job, range, index, path, batch, lane);
            else if (lane < count)
                set_axial(job, path, batch, lane);
            __syncthreads();
            for (unsigned starts = run_starts(batch, count, lane);
                 starts && thread < slots * SUPPORT * CHANNELS;) {
                int run = __ffs((int)starts) - 1;
                starts &= starts - 1;
                add_run(job, batch, run, starts ? __ffs((int)starts) - 1 : count, patch);
            }
            __syncthreads();
        }

    real *kept = job.buffers + ((size_t)blockIdx.x * job.slots + first_slot) * patch_size(job);
    for (int n = thread; n < size; n += DEPOSIT_THREADS)
        kept[n] = patch[n];
}

// The tiles along one axis whose patches cover a node, counted from the first patch's first node.
struct Covering {
    int begin, end;
};

static __device__ Covering tiles_covering(int node, int tile_nodes, int patch_nodes, int tiles)
{
    return {groups_of(tile_nodes, larger(0, node - patch_nodes + 1)),
            node < 0 ? 0 : smaller(tiles, node / tile_nodes + 1)};
}

// Adds what every patch has on one node, which may lie beyond the axis, the wall or a periodic end.
static __device__ void add_buffers(const DepositJob &job, int slot, int row, int column, real sum[CHANNELS])
{
    const RangeList &list = job.list;
    row += job.rows_below;
    column += PATCH_BEHIND - list.first_column;
    Covering r = tiles_covering(row, TILE_ROWS, job.rows, list.across);
    Covering z = tiles_covering(column, TILE_COLUMNS, PATCH_COLUMNS, list.along);
    for (int along = z.begin; along < z.end; along++)
        for (int across = r.begin; across < r.end; across++) {
            const unsigned *ranges = list.first_range + along * list.across + across;
            int node = (row - across * TILE_ROWS) * PATCH_COLUMNS + column - along * TILE_COLUMNS;
            for (size_t p = ranges[0] - list.first_range[0]; p < ranges[1] - list.first_range[0]; p++)
                FOR_UNROLLED (int c = 0; c < CHANNELS; c++)
                    sum[c] += job.buffers[(p * job.slots + slot) * patch_size(job) + node * CHANNELS + c];
        }
}

static __global__ void patch_sum_kernel(const __grid_constant__ DepositJob job)
{
    int slot = (int)blockIdx.z, row = (int)blockIdx.y,
        column = (int)(blockIdx.x * PLAIN_THREADS + threadIdx.x) - job.overhang;
    int columns = job.columns, wraps = job.grid.wraps ? groups_of(columns, PATCH_COLUMNS) : 0;
    if (column >= columns + job.overhang)
        return;
    real sum[CHANNELS] = {}, beyond_axis[CHANNELS] = {};
    for (int image = column - wraps * columns; image <= column + wraps * columns; image += columns) {
        add_buffers(job, slot, row, image, sum);
        add_buffers(job, slot, 2 * job.grid.nr - 1 - row, image, sum);
        add_buffers(job, slot, -1 - row, image, beyond_axis);
    }
    bool is_chi = slot == job.grid.slots;
    FOR_UNROLLED (int c = 0; c < CHANNELS; c++) {
        int target = is_chi ? CHI_TARGET : c, own_slot = is_chi ? 0 : slot;
        real total = sum[c] + (real)axis_fold_sign(own_slot, job.polar[target]) * beyond_axis[c];
        if (total != 0 && job.targets[target].data && !(is_chi && c > 0))
            field_row(&job.targets[target], own_slot, row)[column] += job.grid.spread[row] * total;
    }
}

static void fill_patches(const DepositJob &job)
{
    launch(deposit_kernel, dim3(job.list.ranges, groups_of(job.slots_at_once, job.slots)), DEPOSIT_THREADS,
           sizeof(Batch) + job.slots_at_once * patch_size(job) * sizeof(real), job);
}

// Also lists what did not fit on them, in the particles' order. If the list had no room, it begins again.
static void fill_patches_and_list(DepositJob job, std::vector<FarPath> *far)
{
    static Buffer paths, counter;
    job.far_count = counter.room_for<unsigned>(1);
    unsigned count = 0;
    do {
        job.far = paths.room_for<FarPath>(2 * (size_t)count);
        job.far_room = (unsigned)(paths.bytes / sizeof(FarPath));
        CHECK(cudaMemsetAsync(job.far_count, 0, sizeof count, QUEUE));
        fill_patches(job);
        cuda_copy(&count, job.far_count, sizeof count);
    } while (count > job.far_room);
    far->resize(count);
    if (count > 0)
        cuda_copy(far->data(), job.far, count * sizeof(FarPath));
    std::sort(far->begin(), far->end(), [](const FarPath &a, const FarPath &b) { return a.index < b.index; });
}

static void run_deposit(DepositJob job, const Target *targets, std::vector<FarPath> *far)
{
    static Buffer buffers;
    const ParticleGrid *grid = &job.grid;
    const RangeList &list = job.list;
    job.slots = grid->slots + (targets[CHI_TARGET].array != NULL);
    job.overhang = comm_is_split() ? GUARD_CELLS : 0;
    job.rows_below = patch_rows_below(grid);
    job.rows = TILE_ROWS + 2 * job.rows_below;
    size_t slot_bytes = patch_size(job) * sizeof(real);
    job.slots_at_once =
        smaller(smaller(MOST_SLOTS, job.slots), (int)((shared_memory_limit() - sizeof(Batch)) / slot_bytes));
    job.buffers = buffers.room_for<real>((size_t)list.ranges * job.slots * patch_size(job));
    for (int t = 0; t < TARGET_COUNT; t++) {
        job.targets[t] = targets[t].array ? *targets[t].array : FieldArray{};
        job.polar[t] = targets[t].polar;
    }
    if (far && grid->pieces > 1)
        fill_patches_and_list(job, far);
    else
        fill_patches(job);
    launch(patch_sum_kernel,
           dim3(groups_of(PLAIN_THREADS, job.columns + 2 * job.overhang), grid->nr, job.slots), PLAIN_THREADS,
           0, job);
}

// Returns what did not fit on the patches.
static std::vector<FarPath> deposit_on_patches(const ParticleGrid *grid, Deposit kind, const RangeList &list,
                                               const Target *targets)
{
    std::vector<FarPath> far;
    if (list.ranges == 0)
        return far;
    DepositJob job = {mirror_grid(grid), list, kind == DEPOSIT_CURRENT, false, targets->array->columns};
    run_deposit(job, targets, &far);
    Target of_flux[TARGET_COUNT] = {};
    of_flux[J_Z] = targets[FLUX_TARGET];
    job.flux = deposits_flux(grid, kind);
    if (job.flux)
        run_deposit(job, of_flux, nullptr);
    return far;
}

// The host cuts the far paths, which are few.
void deposit_list(const ParticleGrid *grid, Deposit kind, const SpeciesView &view, const RangeList &list,
                  const Target *targets)
{
    const std::vector<FarPath> far = deposit_on_patches(grid, kind, list, targets);
    if (far.empty())
        return;
    PathPieces pieces = path_pieces_create(grid, &view, kind == DEPOSIT_CURRENT);
    path_pieces_add(&pieces, far.data(), far.size());
    Tiles uploaded = tiles_like(&pieces.tiles);
    uploaded.device = view.tiles->device;
    tiles_copy(&uploaded, &pieces.tiles, PIECE_SET);
    deposit_on_patches(&pieces.grid, kind, range_list(path_pieces_view(&pieces, &uploaded)), targets);
    tiles_free(&uploaded);
    tiles_free(&pieces.tiles);
}

void cuda_deposit_species(const ParticleGrid *grid, Deposit kind, const SpeciesView *views, int count,
                          const Target *targets)
{
    for (const SpeciesView *view = views; view < views + count; view++)
        deposit_list(grid, kind, *view, range_list(*view), targets);
}
