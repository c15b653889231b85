// The meaning of each part of an expression: its dimension, and its instructions, which have no units.
// Dimensions are checked once, on every branch, and so cost nothing when a formula is evaluated.
#pragma once

#include "common/formula/formula.h"
#include "kernels/base/program.h"

typedef enum {
    TAKES_PURE,    // pure numbers, to a pure number
    KEEPS_UNIT,    // arguments of one dimension, to that dimension
    DROPS_UNIT,    // arguments of one dimension, to a pure number
    HALVES_UNIT,   // the square root
    INTERPOLATING, // (x, x0, v0, x1, v1, ...), to the dimension of the v
} DimensionRule;

// A row of EACH_FUNCTION, in kernels/base/functions.h.
typedef struct {
    const char *name;
    DimensionRule rule;
    Operation operation;
    int argument_count; // 0 for any
} Function;

// The state of one expression's translation.
typedef struct {
    const Constants *constants;
    const char *place, *text; // for messages
    unsigned allowed;         // one bit for each of VARIABLE_NAMES that it may use
    unsigned used;            // one bit for each variable
    Program program;          // terms are made in postfix order, and each adds an instruction
    int stacked;              // the values that it leaves so far
} Translation;

typedef struct {
    int start; // its first instruction
    Dimension dimension;
    bool varies;
} Term;

extern const char *const VARIABLE_NAMES[];
extern const Function FUNCTIONS[]; // ends with a NULL name

_Noreturn void translation_fail(const Translation *translation, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

Term term_number(Translation *translation, double value, Dimension dimension);

// A variable or constant. Returns false if there is none of that name.
bool term_named(Translation *translation, const char *name, Term *term);
_Noreturn void fail_unknown_name(const Translation *translation, const char *name);

Term term_negate(Translation *translation, Term term);
Term term_binary(Translation *translation, Term left, const char *symbol, Term right);
Term term_choice(Translation *translation, Term condition, Term yes, Term no);
Term term_call(Translation *translation, const Function *function, const Term *arguments, int count);

// The value of the instructions from `start` up to `end`, which are a term that does not vary.
double term_value(const Translation *translation, int start, int end);

// Fails unless it is the dimension of that kind of quantity.
void term_require(const Translation *translation, Dimension dimension, UnitKind quantity);
