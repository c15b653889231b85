#include "common/step/external.h"

#include <stdlib.h>

#include "common/base/fail.h"
#include "common/base/text.h"
#include "common/formula/expression.h"
#include "kernels/base/memory.h"

static void add_term(const Deck *deck, const Formula *formula, int component, External *external)
{
    Expression *expression = expression_compile(&deck->constants, formula, FIELD_VARIABLES);
    Program program = expression->program;
    free(expression); // the term keeps its code
    external->terms = reallocate(external->terms, (size_t)external->count + 1, sizeof *external->terms);
    external->terms[external->count++] = (ExternalTerm){program, component};
    external->depth = larger(external->depth, program.depth);
}

// Counting through the components of each section in turn.
static const Formula *formula_number(const Deck *deck, int n)
{
    return &deck->externals[n / EXTERNAL_COMPONENTS].field[n % EXTERNAL_COMPONENTS];
}

static bool acts(const Deck *deck, int n, int species)
{
    return deck->externals[n / EXTERNAL_COMPONENTS].acts_on[species] && formula_number(deck, n)->text;
}

External external_create(const Deck *deck, const Grid *grid, const Clock *clock, int species)
{
    External external = {.z_origin = grid_z_origin(grid, clock),
                         .dz = grid->dz,
                         .dt = grid->dt,
                         .beta = grid->beta,
                         .fault = allocate(1, sizeof(ExternalFault))};
    for (int n = 0; n < deck->external_count * EXTERNAL_COMPONENTS; n++)
        if (acts(deck, n, species))
            add_term(deck, formula_number(deck, n), n % EXTERNAL_COMPONENTS, &external);
    return external;
}

void external_free(External *external)
{
    for (int n = 0; n < external->count; n++)
        free(external->terms[n].program.code);
    free(external->terms);
    free(external->fault);
}

// "PLACE: is not finite at ...". The caller frees it.
static char *describe_fault(const Deck *deck, int species, ExternalFault fault)
{
    const Formula *formula = NULL;
    for (int n = 0, term = 0; !formula; n++)
        if (acts(deck, n, species) && term++ == fault.term)
            formula = formula_number(deck, n);
    return text_format("%s: is not finite at x = %.6g um, y = %.6g um, z = %.6g um, t = %.6g fs",
                       formula->place, fault.x, fault.y, fault.z, fault.t * UNIT_TIME * 1e15);
}

void external_require_finite(const Deck *deck, int species, const External *external)
{
    if (external->fault->found)
        fail(STATUS_RUN_FAILED, "%s, where species %s has a particle",
             describe_fault(deck, species, *external->fault), deck->species[species].name);
}

// The points fill the box, the angles and the run evenly, as their steps share no multiple.
static ExternalFault sample_run(const Deck *deck, const Grid *grid, External *external)
{
    enum { SAMPLES = 4096 };
    double stack[larger(1, external->depth)], field[6], duration = (double)deck->run.steps * grid->dt;
    ExternalFault fault = {0};
    for (int n = 1; n <= SAMPLES && !fault.found; n++) {
        double r = fmod(n * M_SQRT2, 1) * deck->grid.r_max / UNIT_LENGTH;
        external->time = duration * (n - 1) / SAMPLES;
        double cells = fmod(n * sqrt(3), 1) * grid->nz + deck->grid.window * external->time / grid->dz;
        fault = external_at(external, r * cos(n), r * sin(n), 0, cells, 0, stack, field);
    }
    return fault;
}

void warn_of_external_fields(const Deck *deck, const Grid *grid)
{
    bool warned = false;
    for (int s = 0; s < deck->species_count && !warned; s++) {
        External external = external_create(deck, grid, &(Clock){0}, s);
        ExternalFault fault = external.count ? sample_run(deck, grid, &external) : (ExternalFault){0};
        if ((warned = fault.found)) {
            char *text = describe_fault(deck, s, fault);
            warning("%s; the run will stop if a particle comes to such a place", text);
            free(text);
        }
        external_free(&external);
    }
}
