#include "common/solver/external.h"

#include <stdlib.h>
#include <string.h>

#include "common/deck/expression.h"
#include "kernels/base/memory.h"

static void add_term(const Deck *deck, const Formula *formula, int component, External *external)
{
    Expression *expression = expression_compile(deck, formula, FIELD_VARIABLES);
    Program program = expression_program(expression);
    size_t bytes = (size_t)program.length * sizeof *program.code;
    program.code = memcpy(allocate(bytes, 1), program.code, bytes);
    expression_free(expression);
    external->terms = reallocate(external->terms, (size_t)external->count + 1, sizeof *external->terms);
    external->terms[external->count++] = (ExternalTerm){program, component};
    external->depth = larger(external->depth, program.depth);
}

External external_create(const Deck *deck, const Grid *grid, int species)
{
    External external = {.z_origin = grid->z_origin, .dz = grid->dz};
    for (const ExternalSettings *settings = deck->externals;
         settings < deck->externals + deck->external_count; settings++)
        for (int c = 0; c < EXTERNAL_COMPONENTS; c++)
            if (settings->acts_on[species] && settings->field[c].text)
                add_term(deck, &settings->field[c], c, &external);
    return external;
}

void external_free(External *external)
{
    for (int n = 0; n < external->count; n++)
        free(external->terms[n].program.code);
    free(external->terms);
}
