#include "common/deck/expression.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "common/base/fail.h"
#include "common/deck/evaluate.h"
#include "common/deck/syntax.h"
#include "kernels/base/memory.h"

struct Expression {
    muParserHandle_t parser; // NULL if the expression is constant
    double constant;
    unsigned used;
    bool may_be_undefined; // it divides, raises or calls
    Program program;
    double variables[VARIABLE_COUNT]; // where muparser reads them
};

static Translation begin_translation(const Deck *deck, const char *place, const char *text)
{
    muParserHandle_t parser = mupCreate(muBASETYPE_FLOAT);
    mupClearFun(parser);
    for (const Function *function = FUNCTIONS; function->name; function++) {
        if (function->of_one)
            mupDefineFun1(parser, function->name, function->of_one, true);
        else if (function->of_two)
            mupDefineFun2(parser, function->name, function->of_two, true);
        else
            mupDefineMultFun(parser, function->name, function->of_many, true);
    }
    return (Translation){.deck = deck, .place = place, .text = text, .parser = parser};
}

static double finish_constant(Translation *translation, Term term)
{
    double value = term_value(translation, term);
    mupRelease(translation->parser);
    free(term.code);
    if (!isfinite(value))
        translation_fail(translation, "the value is not finite");
    return value + 0.0; // turns -0 into 0
}

Constant evaluate_constant(const Deck *deck, const char *place, const char *text)
{
    Translation translation = begin_translation(deck, place, text);
    Term term = syntax_read(&translation);
    free(translation.program.code);
    return (Constant){.value = finish_constant(&translation, term), .dimension = term.dimension};
}

double evaluate_quantity(const Deck *deck, const char *place, const char *text, UnitKind quantity)
{
    Constant constant = evaluate_constant(deck, place, text);
    bool bare = dimension_fits(constant.dimension, UNIT_KINDS[PURE_NUMBER].dimension);
    if (bare && (UNIT_KINDS[quantity].bare || constant.value == 0))
        return constant.value * UNIT_KINDS[quantity].unit_size;
    term_require(&(Translation){.place = place, .text = text}, (Term){.dimension = constant.dimension},
                 quantity);
    return constant.value;
}

Expression *expression_compile(const Deck *deck, const Formula *formula, VariableSet variables)
{
    Expression *expression = allocate(1, sizeof *expression);
    Translation translation = begin_translation(deck, formula->place, formula->text);
    translation.allowed = variables;
    for (int v = 0; v < VARIABLE_COUNT; v++)
        mupDefineVar(translation.parser, VARIABLE_NAMES[v], &expression->variables[v]);

    Term term = syntax_read(&translation);
    term_require(&translation, term, formula->quantity);
    expression->program = translation.program;
    if (!term.varies) {
        expression->constant = finish_constant(&translation, term);
        expression->program.code[0] = (Instruction){DO_NUMBER, 0, expression->constant};
        expression->program.length = 1;
        return expression;
    }
    term_value(&translation, term);
    free(term.code);
    expression->parser = translation.parser;
    expression->used = translation.used;
    for (int n = 0; n < translation.program.length; n++) {
        Operation operation = translation.program.code[n].operation;
        expression->may_be_undefined |= operation == DO_DIVIDE || operation == DO_POWER || operation > DO_OR;
    }
    return expression;
}

double expression_evaluate(Expression *expression, const double variables[VARIABLE_COUNT])
{
    if (!expression->parser)
        return expression->constant;
    memcpy(expression->variables, variables, sizeof expression->variables);
    return mupEval(expression->parser);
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

bool expression_is_defined(const Expression *expression, const double variables[VARIABLE_COUNT])
{
    const Program *program = &expression->program;
    if (!expression->may_be_undefined)
        return true;
    double stack[program->depth], *top = stack, value = 0;
    for (const Instruction *step = program->code; step < program->code + program->length; step++) {
        top -= step->count;
        *top = value = strict_value(*step, top, variables);
        top++;
    }
    return isfinite(value);
}

void warn_of_undefined_selection(const Formula *select, const double variables[VARIABLE_COUNT])
{
    warning("%s: is not finite for the particle at x = %.6g um, y = %.6g um, z = %.6g um with ux = %.6g, uy "
            "= %.6g, uz = %.6g; "
            "guard it, as in uz > 0 && sqrt(uz) > 2",
            select->place, variables[VAR_X] * 1e6, variables[VAR_Y] * 1e6, variables[VAR_Z] * 1e6,
            variables[VAR_UX], variables[VAR_UY], variables[VAR_UZ]);
}

Program expression_program(const Expression *expression)
{
    return expression->program;
}

bool expression_uses(const Expression *expression, int variable)
{
    return expression->used >> variable & 1U;
}

void expression_free(Expression *expression)
{
    if (!expression)
        return;
    if (expression->parser)
        mupRelease(expression->parser);
    free(expression->program.code);
    free(expression);
}
