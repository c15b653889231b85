#include "common/plot/orbits.h"

#include <stdlib.h>
#include <string.h>

#include "kernels/base/memory.h"

enum { COLOURS = 7 };

typedef struct {
    const char *id;
    int row;
} Entry;

static int by_particle(const void *first, const void *second)
{
    const Entry *a = first, *b = second;
    int order = strcmp(a->id, b->id);
    return order ? order : a->row - b->row;
}

// Orbits of one colour share a curve, with gaps between them, so there may be any number.
void fill_with_orbits(Panel *panel, const Table *table, const Column *x, const Column *y)
{
    Entry *entries = allocate((size_t)table->rows, sizeof *entries);
    int id_column = table_require(table, "id"), orbits = 0;
    for (int row = 0; row < table->rows; row++)
        entries[row] = (Entry){table_cell(table, row, id_column), row};
    qsort(entries, (size_t)table->rows, sizeof *entries, by_particle);
    for (int begin = 0, end = 0; begin < table->rows; begin = end) {
        while (end < table->rows && strcmp(entries[end].id, entries[begin].id) == 0)
            end++;
        Curve *curve = &panel->curves[orbits++ % COLOURS];
        curve->points = reallocate(curve->points, curve->count + (size_t)(end - begin) + 1, sizeof(Point));
        for (int n = begin; n < end; n++)
            curve->points[curve->count++] = (Point){x->values[entries[n].row], y->values[entries[n].row]};
        curve->points[curve->count++] = (Point){NAN, NAN};
    }
    panel->y = y->axis;
    panel->curve_count = smaller(orbits, COLOURS);
    free(entries);
}
