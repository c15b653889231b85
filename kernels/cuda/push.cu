// The gather and the push. A block copies the fields around its tile to shared memory, and each thread takes
// one particle at a time.
//
// The copy is in layers of six planes: one for each slot, and a last one for the envelope. Where not all of
// them fit, they take turns.
#include "kernels/cuda/resident.cuh"

#include "kernels/push_steps.h"

enum { PUSH_THREADS = 256 };

// Two blocks then share a multiprocessor of an A100. It holds 4 modes in double precision.
static const size_t LAYER_BUDGET = 81 << 10;

struct PushJob {
    ParticleGrid grid;
    Planes fields[FIELD_COUNT + PHI_COUNT];
    PieceList list;
    int layers, layers_at_once;
};

// Shared memory is [layer][component][row][column].
static __device__ void copy_layers(const PushJob &job, const Piece &piece, int first, int count)
{
    const ParticleGrid *grid = &job.grid;
    int rows = gathered_rows(grid), columns = gathered_columns(grid);
    for (int n = (int)threadIdx.x; n < count * FIELD_COUNT * rows * columns; n += PUSH_THREADS) {
        int value = n / (rows * columns), layer = first + value / FIELD_COUNT;
        int slot = layer < grid->slots ? layer : 0,
            plane = value % FIELD_COUNT + (layer < grid->slots ? 0 : FIELD_COUNT);
        int row = grid->refine_r * piece.row - GATHER_MARGIN + n / columns % rows;
        int column = grid->refine_z * piece.column - GATHER_MARGIN + n % columns;
        real copy = 0;
        if (plane < gathered_count(grid) && column < job.fields[0].columns + GATHER_MARGIN)
            copy = planes_row(&job.fields[plane], slot, folded_row(row, grid->refine_r * grid->nr))[column];
        shared_memory<real>()[n] =
            row < 0 ? (real)axis_parity(slot_mode(slot), gathered_is_polar(plane)) * copy : copy;
    }
}

static __device__ void gather_layer(const ParticleGrid *grid, int layer, const Reach &reach,
                                    real values[FIELD_COUNT])
{
    int columns = gathered_columns(grid), plane = gathered_rows(grid) * columns;
    const real *first =
        shared_memory<real>() + layer * FIELD_COUNT * plane + (int)reach.row * columns + (int)reach.column;
    FOR_UNROLLED (int c = 0; c < FIELD_COUNT; c++) {
        values[c] = 0;
        FOR_UNROLLED (int k = 0; k < 4; k++) {
            real along_z = 0;
            FOR_UNROLLED (int i = 0; i < 4; i++)
                along_z += reach.axial[i] * first[c * plane + k * columns + i];
            values[c] += reach.radial[k] * along_z;
        }
    }
}

static __global__ void __launch_bounds__(PUSH_THREADS, 2) push_kernel(const __grid_constant__ PushJob job)
{
    const ParticleGrid *grid = &job.grid;
    const Span span = span_of(job.list, blockIdx.x);
    const Piece piece = piece_of(job.list, span);
    for (unsigned begin = span.begin; begin < span.end; begin += PUSH_THREADS) {
        int index = (int)(begin + threadIdx.x);
        bool live = index < piece.count;
        const Reach reach = reach_of(grid, &piece, live ? load_vector(&piece, P_X, index) : Vector{});
        real field[FIELD_COUNT] = {}, values[FIELD_COUNT] = {};
        Phase phase = {1, 0};
        for (int layer = 0; layer < job.layers; layer++) {
            int place = layer % job.layers_at_once;
            if (place == 0 && (begin == span.begin || job.layers_at_once < job.layers)) {
                __syncthreads(); // the layers before are used up
                copy_layers(job, piece, layer, smaller(job.layers_at_once, job.layers - layer));
                __syncthreads();
            }
            if (!live)
                continue;
            gather_layer(grid, place, reach, values);
            if (layer % 2)
                phase = phase_turn(phase, reach.angle);
            if (layer < grid->slots)
                add_slot(field, layer % 2 || layer == 0 ? phase.cos : phase.sin, values);
        }
        if (!live)
            continue;
        // With an envelope, the last values were its own.
        const Ponderomotive laser = ponderomotive_at(values, reach.angle, piece.charge / piece.mass);
        accelerate(grid, &piece, index, cartesian(field + E_R, reach.angle),
                   cartesian(field + B_R, reach.angle), &laser);
        move(grid, &piece, index, &laser);
    }
}

void cuda_push(const ParticleGrid *grid, const Planes *fields, const Cloud *cloud)
{
    make_room_for_push(cloud->tiles->resident);
    PushJob job = {mirror_grid(grid), {}, piece_list(*cloud), grid->slots + grid->envelope};
    memcpy(job.fields, fields, gathered_count(grid) * sizeof(Planes));
    size_t layer_bytes = sizeof(real) * FIELD_COUNT * gathered_rows(grid) * gathered_columns(grid);
    size_t budget = LAYER_BUDGET < shared_memory_limit() ? LAYER_BUDGET : shared_memory_limit();
    job.layers_at_once = smaller(job.layers, (int)(budget / layer_bytes));
    launch(push_kernel, job.list.pieces, PUSH_THREADS, job.layers_at_once * layer_bytes, job);
}
