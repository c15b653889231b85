#include "common/diagnostics/slice.h"

#include <math.h>
#include <stdlib.h>

#include "kernels/base/memory.h"

Slice slice_create(const Grid *grid, double theta, int mode)
{
    int rows = 2 * grid->nr;
    return (Slice){grid, theta,    mode,
                   rows, grid->nz, allocate((size_t)rows * (size_t)grid->nz, sizeof(double))};
}

double *slice_row(const Slice *slice, int row)
{
    return slice->values + (ptrdiff_t)row * slice->columns;
}

static int grid_row(const Slice *slice, int row)
{
    int nr = slice->grid->nr;
    return row < nr ? nr - 1 - row : row - nr;
}

double slice_row_position(const Slice *slice, int row)
{
    return (row < slice->grid->nr ? -1 : 1) * slice->grid->r[grid_row(slice, row)];
}

void slice_add(Slice *slice, const FieldArray *array, double factor, Projection projection)
{
    for (int row = 0; row < slice->rows; row++) {
        double theta = slice->theta + (row < slice->grid->nr ? M_PI : 0);
        double projected = projection == TIMES_ONE ? 1 : projection == TIMES_COSINE ? cos(theta) : sin(theta);
        for (int slot = 0; slot < array->slots; slot++) {
            if (slice->mode != ALL_MODES && slot_mode(slot) != slice->mode)
                continue;
            double phase = slot_mode(slot) * theta;
            double weight = factor * projected * (is_cos_slot(slot) ? cos(phase) : sin(phase));
            const real *values = field_row(array, slot, grid_row(slice, row)) + slice->grid->z_layer;
            for (int i = 0; i < slice->columns; i++)
                slice_row(slice, row)[i] += weight * values[i];
        }
    }
}

static int ascending(const void *first, const void *second)
{
    double a = *(const double *)first, b = *(const double *)second;
    return (a > b) - (a < b);
}

double slice_quantile(const Slice *slice, double share, double negligible)
{
    size_t count = (size_t)slice->rows * (size_t)slice->columns;
    double *magnitudes = allocate(count, sizeof *magnitudes);
    for (size_t i = 0; i < count; i++)
        magnitudes[i] = fabs(slice->values[i]);
    qsort(magnitudes, count, sizeof *magnitudes, ascending);
    size_t first = 0, last = count - 1;
    while (magnitudes[first] < negligible * magnitudes[last])
        first++;
    double quantile = magnitudes[first + (size_t)(share * (double)(last - first))];
    free(magnitudes);
    return quantile;
}

// Linear between the nodes and constant beyond them. `column` need not be whole.
static double between_columns(const double *values, int count, double column)
{
    double inside = fmin(fmax(column, 0), count - 1);
    int before = (int)inside, after = before + 1 < count ? before + 1 : before;
    return values[before] + (inside - before) * (values[after] - values[before]);
}

// A pixel wider than a cell takes the mean of its cells, or a laser's carrier would turn into false fringes.
static double pixel_value(const Slice *slice, int row, int pixel, int width)
{
    double cells = (double)slice->columns / width, sum = 0;
    int samples = (int)ceil(cells);
    for (int s = 0; s < samples; s++)
        sum += between_columns(slice_row(slice, row), slice->columns,
                               (pixel + (s + 0.5) / samples) * cells - 0.5);
    return sum / samples;
}

float *slice_pixels(const Slice *slice, int width, int height)
{
    float *pixels = allocate((size_t)width * (size_t)height, sizeof *pixels);
    double r_max = slice->grid->r_staggered[slice->grid->nr - 1];
    int row = 0;
    for (int line = 0; line < height; line++) {
        double x = r_max * ((2.0 * line + 1) / height - 1);
        while (row + 2 < slice->rows && slice_row_position(slice, row + 1) < x)
            row++;
        double below = slice_row_position(slice, row), above = slice_row_position(slice, row + 1);
        for (int pixel = 0; pixel < width; pixel++) {
            const double pair[] = {pixel_value(slice, row, pixel, width),
                                   pixel_value(slice, row + 1, pixel, width)};
            pixels[(ptrdiff_t)line * width + pixel] =
                (float)between_columns(pair, 2, (x - below) / (above - below));
        }
    }
    return pixels;
}
