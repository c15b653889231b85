// From the loosest binding to the tightest:
//     choice  = binary ["?" choice ":" choice]
//     binary  = signed, joined by the OPERATORS
//     signed  = {"+" | "-"} power {unit}
//     power   = primary ["^" signed]           with no unit in the exponent, so 10^18 cm^-3 is a density
//     primary = number {unit} | name | name "(" choice {"," choice} ")" | "(" choice ")"
//     unit    = ["per" | "1/" | "particles/"] name ["^" integer | "-" digit]
// A unit's "-" digit, as in cm-3, is a power only where the dimensions forbid a subtraction.
#include "common/formula/syntax.h"

#include <ctype.h>
#include <locale.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "common/base/encoding.h"
#include "common/base/text.h"
#include "common/base/words.h"
#include "kernels/base/memory.h"

enum { COMPARISON_LEVEL = 2, PRODUCT_LEVEL = 4, LEVEL_COUNT = 5 };
static const char *const OPERATORS[LEVEL_COUNT][7] = {
    {"||"}, {"&&"}, {"<=", ">=", "==", "!=", "<", ">"}, {"+", "-"}, {"*", "/"}};

static const char DIGITS[] = "0123456789";

typedef enum { HYPHEN_UNDECIDED, HYPHEN_SUBTRACTS, HYPHEN_IS_POWER } Hyphen;

typedef struct {
    Translation *translation;
    const char *text, *at;
    int depth;
    const char *after_unit; // the end of the last unit that had no power
    Hyphen *hyphens;        // for each byte of the text
} Reader;

typedef struct {
    char text[MAX_NAME_LENGTH + 1];
} Name;

static char peek(Reader *reader)
{
    reader->at += strspn(reader->at, " ");
    return *reader->at;
}

static bool take(Reader *reader, const char *symbol)
{
    peek(reader);
    if (strncmp(reader->at, symbol, strlen(symbol)) != 0)
        return false;
    reader->at += strlen(symbol);
    return true;
}

static _Noreturn void fail_expecting(Reader *reader, const char *expected)
{
    if (!peek(reader))
        translation_fail(reader->translation, "expected %s at the end", expected);
    if (reader->at[0] == ',' && isdigit((unsigned char)reader->at[1]))
        translation_fail(reader->translation, "a number cannot hold a comma; write decimals with a point");
    translation_fail(reader->translation, "expected %s at \"%s\"", expected, excerpt(reader->at));
}

static void expect(Reader *reader, const char *symbol)
{
    if (!take(reader, symbol))
        fail_expecting(reader, symbol);
}

static bool at_name(Reader *reader)
{
    return !isdigit((unsigned char)peek(reader)) && name_length(reader->at) > 0;
}

static Name read_name(Reader *reader)
{
    Name name = {""};
    size_t length = name_length(reader->at);
    if (length > MAX_NAME_LENGTH)
        translation_fail(reader->translation, "a name is longer than the limit of %d letters",
                         MAX_NAME_LENGTH);
    memcpy(name.text, reader->at, length);
    reader->at += length;
    return name;
}

// Returns what closes it, or "" if there is none. Braces are for LaTeX's 10^{18}.
static const char *take_bracket(Reader *reader)
{
    return take(reader, "(") ? ")" : take(reader, "{") ? "}" : "";
}

static bool take_power_sign(Reader *reader)
{
    return take(reader, "^") || take(reader, "**");
}

static int read_unit_power(Reader *reader)
{
    if (!take_power_sign(reader) && reader->hyphens[reader->at - reader->text] != HYPHEN_IS_POWER) {
        reader->after_unit = reader->at;
        return 1;
    }
    const char *closing = take_bracket(reader);
    char *end = NULL;
    long power = strtol(reader->at, &end, 10);
    if (end == reader->at || *end == '.' || power < -9 || power > 9)
        fail_expecting(reader, "a whole power of the unit, from -9 to 9,");
    reader->at = end;
    expect(reader, closing);
    return (int)power;
}

static Unit unit_product(Unit a, Unit b, int power)
{
    return (Unit){a.factor * pow(b.factor, power), a.decade + b.decade * power,
                  dimension_product(a.dimension, b.dimension, power)};
}

// Takes the "per", "1/" or "particles/" before a unit.
static bool take_per(Reader *reader)
{
    const char *start = reader->at;
    Name name = at_name(reader) ? read_name(reader) : (Name){""};
    bool counted = word_index(COUNTED_THINGS, name.text) >= 0 && (take(reader, "/") || take(reader, "per "));
    bool per = *name.text ? counted || strcmp(name.text, "per") == 0 : take(reader, "1/");
    if (per && at_name(reader))
        return true;
    reader->at = start;
    return false;
}

static bool at_units(Reader *reader)
{
    Reader ahead = *reader;
    return at_name(reader) || peek(reader) == '[' || take_per(&ahead);
}

static _Noreturn void fail_unknown_unit(Reader *reader, const char *name)
{
    if (word_index("and or", name) >= 0)
        translation_fail(reader->translation, "write && for \"and\", and || for \"or\"");
    translation_fail(reader->translation,
                     "unknown unit \"%s\"; units are written like um, fs, cm^-3, "
                     "keV or deg, and their letter case matters",
                     name);
}

// The product of any units that come next.
static Unit read_units(Reader *reader)
{
    Unit product = {.factor = 1, .decade = take(reader, "%") ? -2 : 0};
    bool bracketed = take(reader, "[");
    for (bool per; (per = take_per(reader)) || at_name(reader);) {
        Name name = read_name(reader);
        Unit unit;
        Term named;
        int power = 1;
        if (!unit_find(name.text, &unit)) {
            if (term_named(reader->translation, name.text, &named))
                translation_fail(reader->translation, "write * before %s", name.text);
            if (!unit_find_spelt(name.text, &unit, &power))
                fail_unknown_unit(reader, name.text);
        }
        if (bracketed && peek(reader) == '-')
            reader->hyphens[reader->at - reader->text] = HYPHEN_IS_POWER;
        product = unit_product(product, unit, (per ? -power : power) * read_unit_power(reader));
    }
    if (bracketed)
        expect(reader, "]");
    return product;
}

// digits 10^decade, rounded once, whatever the locale.
static double decimal(const char *digits, size_t length, long decade)
{
    char *text = text_format("%.*se%ld", (int)length, digits, decade);
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!plain)
        out_of_memory(1, 1);
    double value = strtod_l(text, NULL, plain);
    freelocale(plain);
    free(text);
    return value;
}

static Term unit_term(Reader *reader, Unit unit)
{
    return term_number(reader->translation, unit.factor * decimal("1", 1, unit.decade), unit.dimension);
}

// The exponent of 4.5e18, of Fortran's 4.5D18 or of 4.5x10^18, or 0.
static long read_decade(Reader *reader)
{
    Reader ahead = *reader;
    const char *closing = "";
    if (*ahead.at && strchr("eEdD", *ahead.at) && ahead.at[1] != ' ')
        ahead.at++;
    else if (take(&ahead, "x") && take(&ahead, "10") && take_power_sign(&ahead))
        closing = take_bracket(&ahead);
    else
        return 0;
    char *end = NULL;
    long decade = strtol(ahead.at, &end, 10);
    if (decade < -9999 || decade > 9999)
        translation_fail(reader->translation, "a number's exponent is out of range");
    if (end != ahead.at) { // or else the letter begins eV or deg
        reader->at = end;
        if (*closing)
            expect(reader, closing);
    }
    return decade;
}

static Term read_number(Reader *reader, bool with_units)
{
    const char *digits = reader->at;
    size_t length = strspn(digits, DIGITS);
    if (digits[length] == '.')
        length += 1 + strspn(digits + length + 1, DIGITS);
    reader->at += length;

    long decade = read_decade(reader);
    bool bare = !with_units || !(at_units(reader) || peek(reader) == '%');
    Unit unit = bare ? (Unit){.factor = 1} : read_units(reader);
    double value = unit.factor * decimal(digits, length, decade + unit.decade);
    unit.dimension.any = bare && value == 0;
    return term_number(reader->translation, value, unit.dimension);
}

// The grammar is recursive, and MAX_EXPRESSION_DEPTH bounds it.

static Term read_choice(Reader *reader);

static void descend(Reader *reader)
{
    if (reader->depth++ > MAX_EXPRESSION_DEPTH)
        translation_fail(reader->translation, "nested more deeply than the limit of %d",
                         MAX_EXPRESSION_DEPTH);
}

static Term read_call(Reader *reader, const char *name)
{
    const Function *function = FUNCTIONS;
    while (function->name && strcasecmp(function->name, name) != 0)
        function++;
    if (!function->name) {
        char *known = NULL;
        for (function = FUNCTIONS; function->name; function++)
            add_word(&known, function->name);
        translation_fail(reader->translation, "unknown function \"%s\"; the nearest is %s", name,
                         nearest_word(known, name));
    }
    Term *arguments = NULL;
    int count = 0;
    do {
        arguments = reallocate(arguments, (size_t)count + 1, sizeof *arguments);
        arguments[count++] = read_choice(reader);
    } while (take(reader, ","));
    expect(reader, ")");
    Term result = term_call(reader->translation, function, arguments, count);
    free(arguments);
    return result;
}

static Term read_primary(Reader *reader, bool with_units)
{
    Term term;
    const char *closing = take_bracket(reader);
    if (*closing) {
        term = read_choice(reader);
        expect(reader, closing);
        return term;
    }
    if (isdigit((unsigned char)reader->at[reader->at[0] == '.']))
        return read_number(reader, with_units);
    if (!at_name(reader))
        fail_expecting(reader, "a number or a name");

    Name name = read_name(reader);
    if (take(reader, "("))
        return read_call(reader, name.text);
    if (term_named(reader->translation, name.text, &term))
        return term;
    Unit unit;
    int power = 1;
    if (!unit_find_spelt(name.text, &unit, &power))
        fail_unknown_name(reader->translation, name.text);
    if (peek(reader) == '-')
        power *= read_unit_power(reader);
    return unit_term(reader, unit_product((Unit){.factor = 1}, unit, power));
}

static Term read_signed(Reader *reader, bool with_units)
{
    bool negative = false;
    while (peek(reader) == '+' || peek(reader) == '-')
        negative ^= *reader->at++ == '-';
    Term term = read_primary(reader, with_units);
    if (take_power_sign(reader)) {
        descend(reader);
        term = term_binary(reader->translation, term, "^", read_signed(reader, false));
        reader->depth--;
    }
    if (with_units && at_units(reader))
        term = term_binary(reader->translation, term, "*", unit_term(reader, read_units(reader)));
    return negative ? term_negate(reader->translation, term) : term;
}

static const char *take_operator(Reader *reader, int level)
{
    const char *const *symbol = OPERATORS[level];
    while (*symbol && !take(reader, *symbol))
        symbol++;
    return *symbol;
}

static Term read_binary(Reader *reader, int level);

// Takes back all that was read since `before`.
static void unread(Reader *reader, const char *at, const Translation *before)
{
    reader->at = at;
    reader->translation->program.length = before->program.length;
    reader->translation->stacked = before->stacked;
}

// Decides on the hyphen of a unit that ends the product `left`, as in 4e18 cm-3 or z/um-3.
static bool finds_power(Reader *reader, Term left)
{
    const char *at = reader->at;
    Hyphen *hyphen = &reader->hyphens[at - reader->text];
    if (at != reader->after_unit || *hyphen != HYPHEN_UNDECIDED || at[0] != '-' ||
        !isdigit((unsigned char)at[1]) || name_length(at + 1) > 1 || at[2] == '.')
        return false;
    const Translation before = *reader->translation;
    reader->at++;
    Term right = read_binary(reader, PRODUCT_LEVEL);
    *hyphen = dimension_fits(left.dimension, right.dimension) ? HYPHEN_SUBTRACTS : HYPHEN_IS_POWER;
    unread(reader, at, &before);
    return *hyphen == HYPHEN_IS_POWER;
}

static Term read_operand(Reader *reader, int level)
{
    const char *start = reader->at;
    const Translation before = *reader->translation;
    Term term = read_binary(reader, level);
    while (level == PRODUCT_LEVEL && finds_power(reader, term)) {
        unread(reader, start, &before);
        term = read_binary(reader, level);
    }
    return term;
}

static Term read_binary(Reader *reader, int level)
{
    if (level == LEVEL_COUNT)
        return read_signed(reader, true);
    Term term = read_operand(reader, level + 1);
    for (const char *symbol; (symbol = take_operator(reader, level));) {
        term = term_binary(reader->translation, term, symbol, read_operand(reader, level + 1));
        if (level == COMPARISON_LEVEL && take_operator(reader, level))
            translation_fail(reader->translation, "comparisons do not chain; write a < b && b < c");
    }
    return term;
}

static Term read_choice(Reader *reader)
{
    descend(reader);
    Term term = read_binary(reader, 0);
    if (take(reader, "?")) {
        Term yes = read_choice(reader);
        expect(reader, ":");
        term = term_choice(reader->translation, term, yes, read_choice(reader));
    }
    reader->depth--;
    return term;
}

Term syntax_read(Translation *translation)
{
    if (strlen(translation->text) > MAX_VALUE_LENGTH)
        translation_fail(translation, "longer than the limit of %d bytes", MAX_VALUE_LENGTH);
    char *spaced = encoding_plain_spaces(translation->text);
    char *text = encoding_plain_symbols(spaced);
    free(spaced);
    Reader reader = {translation, text, text, .hyphens = allocate(strlen(text) + 1, sizeof(Hyphen))};
    Term term = read_choice(&reader);
    if (peek(&reader))
        fail_expecting(&reader, "an operator or a unit");
    free(reader.hyphens);
    free(text);
    return term;
}
