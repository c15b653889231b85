#include "common/laboratory/planes.h"

#include <math.h>
#include <stdlib.h>

#include "common/base/special.h"
#include "common/deck/frame.h"
#include "kernels/base/memory.h"
#include "kernels/comm/comm.h"

static void add_layer(Layers *layers, FieldArray array, bool staggered_z)
{
    if (array.data && array.rows > 0)
        layers->list[layers->count++] = (Layer){array, staggered_z};
}

Layers field_layers(const State *state, const EMFields *em, bool with_current)
{
    Layers layers = {.points = SNAPSHOT_PLANES};
    for (int p = 0; p < ENVELOPE_COUNT; p++)
        add_layer(&layers, state->arrays[Q_ENVELOPE + p], false);
    for (int c = 0; c < FIELD_COUNT; c++)
        add_layer(&layers, em->field[c], YEE_GRID[c].staggered_z);
    add_layer(&layers, em->wall[E_R], false);
    for (int c = 0; c < CURRENT_COUNT && with_current; c++)
        add_layer(&layers, state->arrays[Q_JR + c], YEE_GRID[c].staggered_z);
    return layers;
}

Layers density_layers(const Deck *deck, const Sampled *sampled)
{
    Layers layers = {.points = DENSITY_POINTS};
    for (int s = 0; s < deck->species_count; s++)
        for (DensityKind kind = 0; kind < DENSITY_KINDS; kind++)
            add_layer(&layers, sampled->density[s][kind], false);
    return layers;
}

int64_t plane_size(const Layers *layers)
{
    int64_t size = 0;
    for (int n = 0; n < layers->count; n++)
        size += (int64_t)packed_count(&layers->list[n].array, 1);
    return size;
}

// The weight of node 0 in the value at `place`, if the nodes are the whole numbers around that.
static double node_weight(int points, double place)
{
    int first = (int)floor(place) - points / 2 + 1;
    return first > 0 || first + points <= 0 ? 0 : lagrange_basis_uniform(first, points, 0, place);
}

// `place` is among this rank's columns.
static void interpolate_along_z(const FieldArray *array, int points, double place, double *values)
{
    int first = (int)floor(place) - points / 2 + 1;
    double weight[SNAPSHOT_PLANES];
    for (int n = 0; n < points; n++)
        weight[n] = node_weight(points, place - (first + n));
    real *near = allocate_untouched(packed_count(array, points), sizeof *near);
    field_pack(array, first, points, near);
    for (ptrdiff_t line = 0; line < (ptrdiff_t)packed_count(array, 1); line++)
        for (int n = 0; n < points; n++)
            values[line] += weight[n] * near[line * points + n];
    free(near);
}

void cut_plane(State *frame, const Layers *layers, double z, PieceLabel label)
{
    const Grid *grid = &frame->grid;
    // In sixteenths of a millionth of a cell, so that it is the same from any rank's first column.
    const double grain = 0x1p-24;
    double cells = (z - grid_z_origin(grid, &frame->clock)) / grid->dz - 0.5;
    double place = grain * round((cells - (double)(state_shift(frame) - grid->z_layer)) / grain);
    place = fmin(fmax(place, 0), grid->all_columns - 1);
    int owner = 0;
    while (grid->edges[owner + 1] <= place)
        owner++;

    label.count = plane_size(layers);
    double *values =
        comm_is_root() ? pieces_add(&frame->pieces, label) : allocate((size_t)label.count, sizeof *values);
    double *next = values;
    for (const Layer *layer = layers->list; layer < layers->list + layers->count && comm_rank() == owner;
         layer++) {
        interpolate_along_z(&layer->array, layers->points,
                            place - grid->first_column + 0.5 * layer->staggered_z, next);
        next += packed_count(&layer->array, 1);
    }
    comm_fetch(owner, values, (size_t)label.count * sizeof *values);
    if (!comm_is_root())
        free(values);
}

static void join_layer(const State *lab, const Layer *layer, int points, double z, double spacing,
                       const double *values)
{
    const Grid *grid = &lab->grid;
    double reach = 0.5 * points * spacing / grid->dz + 1;
    double cell = (z - grid_z_origin(grid, &lab->clock)) / grid->dz - 0.5 + 0.5 * layer->staggered_z;
    int64_t shift = state_shift(lab), first = state_first_cell(lab);
    double low = fmax(fmax(cell - reach, (double)(shift - SNAPSHOT_MARGIN)), (double)first);
    double high = fmin(fmin(cell + reach, (double)(shift + grid->nz + SNAPSHOT_MARGIN)),
                       (double)(first + grid->columns));
    int64_t begin = (int64_t)ceil(low);
    int count = (int)((int64_t)ceil(high) - begin);
    if (count <= 0)
        return;
    double weight[count];
    for (int i = 0; i < count; i++)
        weight[i] = node_weight(points, ((double)(begin + i) - cell) * grid->dz / spacing);
    for (int line = 0; line < (int)packed_count(&layer->array, 1); line++) {
        real *row = field_row(&layer->array, 0, line) + (begin - first);
        for (int i = 0; i < count; i++)
            row[i] = (real)fma(weight[i], values[line], row[i]);
    }
}

void join_plane(const State *lab, const Layers *layers, double z, double spacing, const double *values)
{
    for (const Layer *layer = layers->list; layer < layers->list + layers->count; layer++) {
        join_layer(lab, layer, layers->points, z, spacing, values);
        values += packed_count(&layer->array, 1);
    }
}
