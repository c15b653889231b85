#include "common/formula/expression.h"

#include <math.h>
#include <stdlib.h>

#include "common/base/fail.h"
#include "common/formula/syntax.h"
#include "kernels/base/memory.h"

static double constant_value(const Translation *translation)
{
    double value = term_value(translation, 0, translation->program.length);
    if (!isfinite(value))
        translation_fail(translation, "the value is not finite");
    return value + 0.0; // turns -0 into 0
}

Constant evaluate_constant(const Constants *constants, const char *place, const char *text)
{
    Translation translation = {.constants = constants, .place = place, .text = text};
    Term term = syntax_read(&translation);
    Constant constant = {.value = constant_value(&translation), .dimension = term.dimension};
    free(translation.program.code);
    return constant;
}

double evaluate_quantity(const Constants *constants, const char *place, const char *text, UnitKind quantity)
{
    Constant constant = evaluate_constant(constants, place, text);
    bool bare = dimension_fits(constant.dimension, UNIT_KINDS[PURE_NUMBER].dimension);
    if (bare && (UNIT_KINDS[quantity].bare || constant.value == 0))
        return constant.value * UNIT_KINDS[quantity].unit_size;
    term_require(&(Translation){.place = place, .text = text}, constant.dimension, quantity);
    return constant.value;
}

Expression *expression_compile(const Constants *constants, const Formula *formula, VariableSet variables)
{
    Translation translation = {
        .constants = constants, .place = formula->place, .text = formula->text, .allowed = variables};
    Term term = syntax_read(&translation);
    term_require(&translation, term.dimension, formula->quantity);
    Program program = translation.program;
    if (!term.varies) {
        program.code[0] = (Instruction){DO_NUMBER, 0, constant_value(&translation)};
        program.length = 1;
    }
    Expression *expression = allocate(1, sizeof *expression);
    *expression = (Expression){.program = program, .used = translation.used};
    for (int n = 0; n < program.length; n++) {
        Operation operation = program.code[n].operation;
        expression->may_be_undefined |= operation == DO_DIVIDE || operation == DO_POWER || operation > DO_OR;
    }
    return expression;
}

double expression_evaluate(const Expression *expression, const double variables[VARIABLE_COUNT])
{
    double stack[expression->program.depth];
    return program_evaluate(&expression->program, variables, stack);
}

// As instruction_value(), but a comparison or a choice passes a NaN on, unless another operand settles it.
static double strict_value(Instruction step, const double *operands, const double variables[VARIABLE_COUNT])
{
    if (step.operation == DO_CHOOSE)
        return isnan(operands[0]) ? NAN : instruction_value(step, operands, variables);
    bool undefined = false;
    for (int n = 0; n < step.count; n++) {
        if (step.operation == DO_AND && operands[n] == 0)
            return 0;
        if (step.operation == DO_OR && fabs(operands[n]) > 0)
            return 1;
        undefined |= isnan(operands[n]);
    }
    return undefined ? NAN : instruction_value(step, operands, variables);
}

static double evaluate_strictly(const Program *program, const double variables[VARIABLE_COUNT])
{
    double stack[program->depth], *top = stack, value = 0;
    for (const Instruction *step = program->code; step < program->code + program->length; step++) {
        top -= step->count;
        *top = value = strict_value(*step, top, variables);
        top++;
    }
    return value;
}

bool expression_selects(const Expression *expression, const double variables[VARIABLE_COUNT], bool *defined)
{
    // A strict value that is finite is also the plain one.
    double strict = expression->may_be_undefined ? evaluate_strictly(&expression->program, variables) : NAN;
    *defined = isfinite(strict) || !expression->may_be_undefined;
    return is_true(isfinite(strict) ? strict : expression_evaluate(expression, variables));
}

void warn_of_undefined_selection(const Formula *select, const double variables[VARIABLE_COUNT])
{
    warning("%s: is not finite for the particle at x = %.6g um, y = %.6g um, z = %.6g um with ux = %.6g, uy "
            "= %.6g, uz = %.6g; "
            "guard it, as in uz > 0 && sqrt(uz) > 2",
            select->place, variables[VAR_X] * 1e6, variables[VAR_Y] * 1e6, variables[VAR_Z] * 1e6,
            variables[VAR_UX], variables[VAR_UY], variables[VAR_UZ]);
}

bool expression_uses(const Expression *expression, int variable)
{
    return expression->used >> variable & 1U;
}

void expression_free(Expression *expression)
{
    if (expression)
        free(expression->program.code);
    free(expression);
}
