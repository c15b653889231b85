// Expressions with units, over a deck's constants and a list of variables. All values are in SI.
#pragma once

#include <stdbool.h>

#include "common/deck/deck.h"
#include "kernels/base/program.h"

// One bit for each variable.
typedef enum {
    POSITION_VARIABLES = (2 << VAR_THETA) - 1, // x y z r theta
    PARTICLE_VARIABLES = (2 << VAR_W) - 1,     // those, and ux uy uz gamma w
    FIELD_VARIABLES = POSITION_VARIABLES | 1 << VAR_T,
} VariableSet;

// One thread at a time may evaluate an expression: compile one for each thread.
typedef struct Expression Expression;

// Fails with STATUS_BAD_INPUT, naming the formula's place.
Expression *expression_compile(const Deck *deck, const Formula *formula, VariableSet variables);

// Never fails: the result may be NaN.
double expression_evaluate(Expression *expression, const double variables[VARIABLE_COUNT]);

// Whether it is finite there, and rests on no comparison with a NaN, as sqrt(uz) > 2 may.
bool expression_is_defined(const Expression *expression, const double variables[VARIABLE_COUNT]);
void warn_of_undefined_selection(const Formula *select, const double variables[VARIABLE_COUNT]);

// The same expression for a kernel. It lasts as long as this one.
Program expression_program(const Expression *expression);

bool expression_uses(const Expression *expression, int variable);
void expression_free(Expression *expression);
