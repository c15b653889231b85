#include "common/formula/terms.h"

#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "common/base/fail.h"
#include "common/base/words.h"
#include "kernels/base/constants.h"
#include "kernels/base/memory.h"

const char *const VARIABLE_NAMES[VARIABLE_COUNT] = {"x",  "y",  "z",     "r", "theta", "ux",
                                                    "uy", "uz", "gamma", "w", "t"};

enum { COUNT_many, COUNT_one, COUNT_two };
#define FUNCTION_ROW(name, arguments, function, rule) {#name, rule, CALL_##name, COUNT_##arguments},
const Function FUNCTIONS[] = {EACH_FUNCTION(FUNCTION_ROW){.name = NULL}};

static const Dimension PURE = {.any = false};

void translation_fail(const Translation *translation, const char *format, ...)
{
    char cause[2048];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    fail(STATUS_BAD_INPUT, "%s = %s: %s", translation->place, excerpt(translation->text), cause);
}

static void emit(Translation *translation, Operation operation, int count, double value)
{
    Program *program = &translation->program;
    program->code = reallocate(program->code, (size_t)program->length + 1, sizeof(Instruction));
    program->code[program->length++] = (Instruction){operation, count, value};
    translation->stacked += 1 - count;
    program->depth = larger(program->depth, translation->stacked);
}

static void emit_operator(Translation *translation, const char *symbol)
{
#define SYMBOL_ROW(name, symbol, value) {symbol, DO_##name},
    static const struct {
        const char *symbol;
        Operation operation;
    } OPERATORS[] = {EACH_OPERATOR(SYMBOL_ROW)};
    for (size_t n = 0; n < sizeof OPERATORS / sizeof *OPERATORS; n++)
        if (strcmp(OPERATORS[n].symbol, symbol) == 0)
            emit(translation, OPERATORS[n].operation, 2, 0);
}

Term term_number(Translation *translation, double value, Dimension dimension)
{
    if (!isfinite(value))
        translation_fail(translation, "a number is too large to be finite");
    emit(translation, DO_NUMBER, 0, value);
    return (Term){translation->program.length - 1, dimension, false};
}

static const Constant *find_constant(const Constants *constants, const char *name)
{
    for (int i = 0; i < constants->count; i++)
        if (strcasecmp(constants->list[i].name, name) == 0)
            return &constants->list[i];
    return NULL;
}

bool term_named(Translation *translation, const char *name, Term *term)
{
    const Constant *constant = find_constant(translation->constants, name);
    for (int v = 0; v < VARIABLE_COUNT; v++) {
        // Beside a constant Z, the variable z is told apart by its case.
        if (!(translation->allowed >> v & 1U) ||
            (constant ? strcmp : strcasecmp)(VARIABLE_NAMES[v], name) != 0)
            continue;
        if (constant && strcmp(constant->name, name) == 0)
            translation_fail(translation, "%s is both a variable and a constant; rename the constant", name);
        translation->used |= 1U << v;
        emit(translation, DO_VARIABLE, 0, v);
        UnitKind kind = v <= VAR_R ? LENGTH : v == VAR_T ? TIME : PURE_NUMBER;
        *term = (Term){translation->program.length - 1, UNIT_KINDS[kind].dimension, true};
        return true;
    }
    if (constant)
        *term = term_number(translation, constant->value, constant->dimension);
    else if (strcasecmp(name, "pi") == 0)
        *term = term_number(translation, M_PI, PURE);
    else if (strcmp(name, "c") == 0)
        *term = term_number(translation, SPEED_OF_LIGHT, UNIT_KINDS[SPEED].dimension);
    else
        return false;
    return true;
}

void fail_unknown_name(const Translation *translation, const char *name)
{
    if (word_index("nan inf infinity", name) >= 0)
        translation_fail(translation, "the value must be finite");
    for (int v = 0; v < VARIABLE_COUNT; v++)
        if (strcmp(name, VARIABLE_NAMES[v]) == 0)
            translation_fail(translation, "this key cannot depend on %s", name);
    char *known = NULL;
    for (int i = 0; i < translation->constants->count; i++)
        add_word(&known, translation->constants->list[i].name);
    for (int v = 0; v < VARIABLE_COUNT; v++)
        if (translation->allowed >> v & 1U)
            add_word(&known, VARIABLE_NAMES[v]);
    add_word(&known, "pi c");
    translation_fail(translation, "unknown name \"%s\"; the nearest defined so far is %s", name,
                     nearest_word(known, name));
}

// The dimension that two operands share.
static Dimension shared(const Translation *translation, const char *operation, Dimension a, Dimension b)
{
    if (!dimension_fits(a, b))
        translation_fail(translation, "%s mixes %s with %s%s", operation, dimension_describe(a),
                         dimension_describe(b),
                         dimension_fits(a, PURE) || dimension_fits(b, PURE) ? "; is a unit missing?" : "");
    return a.any ? b : a;
}

static void require_pure(const Translation *translation, const char *operation, Dimension dimension)
{
    if (!dimension_fits(dimension, PURE))
        translation_fail(translation, "%s needs a pure number, not %s; is a unit missing?", operation,
                         dimension_describe(dimension));
}

Term term_negate(Translation *translation, Term term)
{
    emit(translation, DO_NEGATE, 1, 0);
    return term;
}

static Dimension power_dimension(Translation *translation, Term base, Term exponent)
{
    require_pure(translation, "an exponent", exponent.dimension);
    if (exponent.varies) {
        require_pure(translation, "a varying power", base.dimension);
        return PURE;
    }
    if (!base.dimension.any && dimension_fits(base.dimension, PURE))
        return PURE;
    return dimension_product(PURE, base.dimension,
                             term_value(translation, exponent.start, translation->program.length));
}

Term term_binary(Translation *translation, Term left, const char *symbol, Term right)
{
    Term result = {left.start, PURE, left.varies || right.varies};
    switch (symbol[0]) {
    case '+':
    case '-': result.dimension = shared(translation, symbol, left.dimension, right.dimension); break;
    case '*': result.dimension = dimension_product(left.dimension, right.dimension, 1); break;
    case '/': result.dimension = dimension_product(left.dimension, right.dimension, -1); break;
    case '^': result.dimension = power_dimension(translation, left, right); break;
    case '&':
    case '|':
        require_pure(translation, symbol, left.dimension);
        require_pure(translation, symbol, right.dimension);
        break;
    default: shared(translation, symbol, left.dimension, right.dimension);
    }
    emit_operator(translation, symbol);
    return result;
}

Term term_choice(Translation *translation, Term condition, Term yes, Term no)
{
    require_pure(translation, "the condition of ?:", condition.dimension);
    emit(translation, DO_CHOOSE, 3, 0);
    return (Term){condition.start, shared(translation, "?:", yes.dimension, no.dimension),
                  condition.varies || yes.varies || no.varies};
}

static Dimension interp_dimension(Translation *translation, const Term *arguments, int count)
{
    if (count < 3 || count % 2 == 0)
        translation_fail(translation,
                         "interp needs a variable and then pairs, as in "
                         "interp(z, 0 um, 0, 30 um, 1), but has %d arguments",
                         count);
    Dimension position = arguments[0].dimension, value = arguments[2].dimension;
    double previous = -INFINITY;
    for (int i = 1; i < count; i += 2) {
        position = shared(translation, "interp", position, arguments[i].dimension);
        value = shared(translation, "interp", value, arguments[i + 1].dimension);
        if (arguments[i].varies)
            continue;
        double point = term_value(translation, arguments[i].start, arguments[i + 1].start);
        if (!isfinite(point) || point < previous - 1e-12 * fabs(previous))
            translation_fail(translation,
                             "the points of interp must be finite and in rising order, but "
                             "point %d is not",
                             (i + 1) / 2);
        previous = point;
    }
    return value;
}

static Dimension call_dimension(Translation *translation, const Function *function, const Term *arguments,
                                int count)
{
    if (function->rule == INTERPOLATING)
        return interp_dimension(translation, arguments, count);
    if (function->argument_count && count != function->argument_count)
        translation_fail(translation, "%s takes %s, not %d", function->name,
                         function->argument_count == 1 ? "one argument" : "two arguments", count);
    Dimension dimension = arguments[0].dimension;
    for (int i = 1; i < count; i++)
        dimension = shared(translation, function->name, dimension, arguments[i].dimension);
    if (function->rule == TAKES_PURE)
        require_pure(translation, function->name, dimension);
    if (function->rule == HALVES_UNIT)
        return dimension_product(PURE, dimension, 0.5);
    return function->rule == KEEPS_UNIT ? dimension : PURE;
}

Term term_call(Translation *translation, const Function *function, const Term *arguments, int count)
{
    Term result = {arguments[0].start, call_dimension(translation, function, arguments, count), false};
    for (int i = 0; i < count; i++)
        result.varies |= arguments[i].varies;
    emit(translation, function->operation, count, 0);
    return result;
}

double term_value(const Translation *translation, int start, int end)
{
    const Program part = {translation->program.code + start, end - start, translation->program.depth};
    double stack[part.depth];
    return program_evaluate(&part, (double[VARIABLE_COUNT]){0}, stack);
}

void term_require(const Translation *translation, Dimension dimension, UnitKind quantity)
{
    const UnitKindInfo *wanted = &UNIT_KINDS[quantity];
    if (dimension_fits(dimension, wanted->dimension))
        return;
    if (dimension_fits(dimension, PURE))
        translation_fail(translation, "%s needs a unit, as in %s", wanted->name, wanted->example);
    translation_fail(translation, "this is %s, but must be %s, such as %s", dimension_describe(dimension),
                     wanted->name, wanted->example);
}
