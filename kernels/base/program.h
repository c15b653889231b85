// An expression in postfix form, which kernels evaluate on any thread or device.
#pragma once

#include <stdbool.h>

#include "kernels/base/constants.h"
#include "kernels/base/functions.h"

enum {
    VAR_X,
    VAR_Y,
    VAR_Z,
    VAR_R,
    VAR_THETA,
    VAR_UX,
    VAR_UY,
    VAR_UZ,
    VAR_GAMMA,
    VAR_W,
    VAR_T,
    VARIABLE_COUNT
};

// From the code's units.
HOST_DEVICE void set_position_variables(double variables[VARIABLE_COUNT], double x, double y, double z,
                                        double r, double theta)
{
    variables[VAR_X] = x * UNIT_LENGTH;
    variables[VAR_Y] = y * UNIT_LENGTH;
    variables[VAR_Z] = z * UNIT_LENGTH;
    variables[VAR_R] = r * UNIT_LENGTH;
    variables[VAR_THETA] = theta;
}

// X(name, symbol, its value for the operands a and b)
#define EACH_OPERATOR(X)                                                                                     \
    X(ADD, "+", a + b)                                                                                       \
    X(SUBTRACT, "-", a - b)                                                                                  \
    X(MULTIPLY, "*", (a) * (b))                                                                              \
    X(DIVIDE, "/", a / b)                                                                                    \
    X(POWER, "^", pow(a, b))                                                                                 \
    X(LESS, "<", a < b)                                                                                      \
    X(AT_MOST, "<=", a <= b)                                                                                 \
    X(MORE, ">", a > b)                                                                                      \
    X(AT_LEAST, ">=", a >= b)                                                                                \
    X(EQUAL, "==", a == b)                                                                                   \
    X(UNEQUAL, "!=", a != b)                                                                                 \
    X(AND, "&&", a != 0 && b != 0)                                                                           \
    X(OR, "||", a != 0 || b != 0)

#define NAME_OPERATOR(name, symbol, value) DO_##name,
#define NAME_FUNCTION(name, arguments, function, rule) CALL_##name,
typedef enum {
    DO_NUMBER,
    DO_VARIABLE,
    DO_NEGATE,
    DO_CHOOSE,
    EACH_OPERATOR(NAME_OPERATOR) EACH_FUNCTION(NAME_FUNCTION)
} Operation;

// It takes `count` values from the stack, and leaves one.
typedef struct {
    Operation operation;
    int count;
    double value; // the number, or the variable's index
} Instruction;

typedef struct {
    Instruction *code;
    int length; // 0 for no expression
    int depth;  // of the stack that it needs
} Program;

#define ARGUMENTS_one operands[0]
#define ARGUMENTS_two operands[0], operands[1]
#define ARGUMENTS_many operands, step.count
// clang-format off
#define OPERATOR_CASE(name, symbol, value) case DO_##name: return value;
#define FUNCTION_CASE(name, arguments, function, rule) case CALL_##name: return (function)(ARGUMENTS_##arguments);
// clang-format on

HOST_DEVICE double instruction_value(Instruction step, const double *operands,
                                     const double variables[VARIABLE_COUNT])
{
    double a = step.count > 0 ? operands[0] : 0, b = step.count > 1 ? operands[1] : 0;
    switch (step.operation) {
    case DO_NUMBER: return step.value;
    case DO_VARIABLE: return variables[(int)step.value];
    case DO_NEGATE: return -a;
    // clang-format off
    case DO_CHOOSE: return a != 0 ? b : operands[2];
    EACH_OPERATOR(OPERATOR_CASE)
    EACH_FUNCTION(FUNCTION_CASE) // NOLINT(bugprone-branch-clone): ln is log
                                     // clang-format on
    }
    return NAN;
}

HOST_DEVICE double program_evaluate(const Program *program, const double variables[VARIABLE_COUNT],
                                    double *stack)
{
    double *top = stack, value = NAN;
    for (int n = 0; n < program->length; n++) {
        top -= program->code[n].count;
        value = instruction_value(program->code[n], top, variables);
        *top++ = value;
    }
    return value;
}

// NaN is not.
HOST_DEVICE bool is_true(double condition)
{
    return fabs(condition) > 0;
}
