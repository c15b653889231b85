#include "kernels/fields/series.h"

// Time is one more field, whose rate is 1, and a term takes its source at the time that `in` holds. So a
// source that is linear in time is followed as well as the fields are.
SeriesTerm series_term(Taylor taylor, real dt, int index)
{
    int part = index / taylor.order, done = index % taylor.order;
    SeriesTerm term = {.part = part};
    double into_part = 0;
    if (taylor.factors) {
        SeriesFactor factor = taylor.factors[done / 2];
        term.first = done % 2 == 0;
        term.left = term.first;
        term.time = (real)(dt * (term.first ? factor.inner : factor.outer) / taylor.parts);
        for (int f = 0; f < done / 2; f++)
            into_part += taylor.factors[f].outer;
        into_part += term.first ? 0 : factor.inner;
    } else {
        term.first = done == 0;
        term.left = taylor.order - 1 - done;
        term.time = dt / (real)(taylor.parts * (term.left + 1));
        into_part = 1.0 / (term.left + 2);
    }
    term.when = (part + into_part) / taylor.parts - 0.5;
    return term;
}
