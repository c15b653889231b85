// The meaning of each part of an expression: its dimension, and its code for muparser, which has no units.
// Dimensions are checked once, on every branch, and so cost nothing when a formula is evaluated.
#pragma once

#include <muParserDLL.h>

#include "common/base/units.h"
#include "common/deck/deck.h"
#include "common/deck/functions.h"

typedef struct Constant {
    const char *name;
    double value;
    Dimension dimension;
} Constant;

// The state of one expression's translation.
typedef struct {
    const Deck *deck;
    const char *place, *text; // for messages
    unsigned allowed;         // one bit for each of VARIABLE_NAMES that it may use
    muParserHandle_t parser;
    int number_count;
    unsigned used;   // one bit for each variable
    Program program; // terms are made in postfix order, and each adds an instruction
    int stacked;     // the values that it leaves so far
} Translation;

// A function that takes a Term takes over its code, except for term_value and term_require.
typedef struct {
    char *code;
    Dimension dimension;
    bool varies;
} Term;

extern const char *const VARIABLE_NAMES[];

_Noreturn void translation_fail(const Translation *translation, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

Term term_number(Translation *translation, double value, Dimension dimension);

// A variable or constant. Returns false if there is none of that name.
bool term_named(Translation *translation, const char *name, Term *term);
_Noreturn void fail_unknown_name(const Translation *translation, const char *name);

Term term_negate(Translation *translation, Term term);
Term term_binary(Translation *translation, Term left, const char *symbol, Term right);
Term term_choice(Translation *translation, Term condition, Term yes, Term no);
Term term_call(Translation *translation, const Function *function, Term *arguments, int count);

// Compiles the term into the translation's parser, and evaluates it.
double term_value(Translation *translation, Term term);

// Fails unless the term is that kind of quantity.
void term_require(const Translation *translation, Term term, UnitKind quantity);
