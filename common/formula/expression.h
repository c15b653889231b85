// Expressions with units, over named constants and a list of variables. All values are in SI.
#pragma once

#include "common/formula/formula.h"
#include "kernels/base/program.h"

// One bit for each variable.
typedef enum {
    POSITION_VARIABLES = (2 << VAR_THETA) - 1, // x y z r theta
    PARTICLE_VARIABLES = (2 << VAR_W) - 1,     // those, and ux uy uz gamma w
    FIELD_VARIABLES = POSITION_VARIABLES | 1 << VAR_T,
} VariableSet;

typedef struct {
    Program program;
    unsigned used;         // one bit for each variable
    bool may_be_undefined; // it divides, raises or calls
} Expression;

// The value of an expression with no variables, which is finite.
// These, and expression_compile(), fail with STATUS_BAD_INPUT, naming the place.
double evaluate_quantity(const Constants *constants, const char *place, const char *text, UnitKind quantity);
Constant evaluate_constant(const Constants *constants, const char *place, const char *text);

Expression *expression_compile(const Constants *constants, const Formula *formula, VariableSet variables);
void expression_free(Expression *expression);

bool expression_uses(const Expression *expression, int variable);

// Never fails: the result may be NaN.
double expression_evaluate(const Expression *expression, const double variables[VARIABLE_COUNT]);

// Whether it is true. It is not `defined` where it is not finite, or rests on a comparison with a NaN, as
// sqrt(uz) > 2 may.
bool expression_selects(const Expression *expression, const double variables[VARIABLE_COUNT], bool *defined);
void warn_of_undefined_selection(const Formula *select, const double variables[VARIABLE_COUNT]);
