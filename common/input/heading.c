// A heading is a name, and then in any order a unit, a factor and remarks. However the factor is joined to
// it, as in "n x1e18", "n/1e18" or "n [1e18 cm^-3]", it is the size of the unit. Other words do no harm, but
// any other number, operator or function may change what the column means, and is a fault.
#include "common/input/heading.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

#include "common/base/words.h"
#include "common/input/heading_tokens.h"
#include "common/input/text_table.h"

static const char SYMBOLS[] = "n ne n0 ne0 z r", DENSITIES[] = "n ne density";
static const char FILLERS[] = "in of unit units per times x";
static const char COUNTED[] = COUNTED_THINGS " particle part electron el e n number";
static const char NOT_COUNTED[] = "kg g mg mol kmol amu";
static const char RELATIVE[] = "n0 ne0 rel relative norm normalized normalised dimensionless z r";
static const char FUNCTIONS[] =
    "log log2 logarithm logarithmic db sqrt cbrt root exp pow square squared cubed "
    "inverse inv sin cos tan tanh asinh hundred thousand thousands million millions "
    "billion billions";

// What lies between two brackets or commas.
typedef struct {
    int begin;
    bool foreign;  // it has a word that makes its unit one that we do not know, as in [kg/m^3]
    bool dividing; // as n/nc does
    Token unit;    // or TOKEN_END, as are the next two
    Token factor;
    Token stray;     // the first number or sign that has no meaning
    bool multiplies; // its factor stands by the name, and not by the unit
} Phrase;

typedef struct {
    const char *text;
    Heading *heading;
    Token last, token, next;
    int depth;       // of the brackets, but for that of a logarithm
    bool naming;     // words still add to the name
    bool multiplies; // as for a phrase
    Phrase phrase;
    Token unexplained; // harmless in a unit that we do not know, but not beside one that we do
} Reader;

static void set_fault(Heading *heading, const char *what, const char *advice)
{
    if (!*heading->fault)
        snprintf(heading->fault, sizeof heading->fault, "\"%.60s\" %s", what, advice);
}

static void refuse(const Reader *reader, Token token, const char *advice)
{
    char what[sizeof token.text];
    snprintf(what, sizeof what, "%.*s", token.end - token.begin, reader->text + token.begin);
    set_fault(reader->heading, what, advice);
}

static const char NOT_UNDERSTOOD[] =
    "is not understood; a heading may hold one unit, one factor such as x1e18, and log10 or ln";

static void advance(Reader *reader)
{
    reader->last = reader->token;
    reader->token = reader->next;
    reader->next = heading_token(reader->text, reader->token.end);
}

static bool is(Token token, const char *words)
{
    return token.kind != TOKEN_END && word_index(words, token.text) >= 0;
}

static void mark_stray(Reader *reader)
{
    if (reader->phrase.stray.kind == TOKEN_END)
        reader->phrase.stray = reader->token;
}

static void take_known_unit(Reader *reader, Token token)
{
    Heading *heading = reader->heading;
    UnitPower unit = token.unit;
    if (unit.dimension.power[BASE_LENGTH] == 3) { // n_cm3 is per cm^3
        unit.dimension.power[BASE_LENGTH] = -3;
        unit.size = 1 / unit.size;
    }
    bool alike = heading->known && dimension_fits(unit.dimension, heading->unit.dimension);
    if (alike && fabs(unit.size / heading->unit.size - 1) > 1e-9)
        refuse(reader, token, "is a second unit; keep one");
    if (heading_is_in(heading, DENSITY) && !alike)
        return;
    heading->known = true;
    heading->unit = unit;
    snprintf(heading->unit_text, sizeof heading->unit_text, "%.*s", token.end - token.begin,
             reader->text + token.begin);
}

static void take_factor(Reader *reader, Token factor)
{
    if (reader->heading->factor != 0)
        refuse(reader, factor, "is a second factor; keep one");
    else if (!isnormal(factor.number))
        refuse(reader, factor, "cannot be a factor");
    else if (strchr(factor.text, ',') && may_be_thousands(factor.text))
        refuse(reader, factor, "may have a decimal comma or a thousands separator");
    else if (!factor.scientific && factor.number > 1000 && factor.number < 1040)
        refuse(reader, factor, "may be a power of ten that has lost its ^");
    reader->heading->factor = factor.number;
    reader->heading->ten_too_many = strncmp(factor.text, "10e", 3) == 0;
    reader->multiplies = reader->phrase.multiplies;
}

static void end_phrase(Reader *reader)
{
    Heading *heading = reader->heading;
    const Phrase *phrase = &reader->phrase;
    Token doubt = phrase->stray;
    if (phrase->foreign) {
        Token whole = {TOKEN_WORD, .begin = phrase->begin, .end = reader->last.end};
        if (!*heading->unit_text)
            snprintf(heading->unit_text, sizeof heading->unit_text, "%.*s", whole.end - whole.begin,
                     reader->text + whole.begin);
        doubt = phrase->dividing ? whole : doubt.kind != TOKEN_END ? doubt : phrase->factor;
        if (reader->unexplained.kind == TOKEN_END)
            reader->unexplained = doubt;
    } else {
        bool bare = phrase->unit.kind == TOKEN_END && !phrase->factor.scientific && !phrase->multiplies &&
                    !phrase->dividing;
        if (doubt.kind != TOKEN_END || (bare && phrase->factor.kind != TOKEN_END))
            refuse(reader, doubt.kind != TOKEN_END ? doubt : phrase->factor, NOT_UNDERSTOOD);
        if (phrase->unit.kind != TOKEN_END)
            take_known_unit(reader, phrase->unit);
        if (phrase->factor.kind != TOKEN_END)
            take_factor(reader, phrase->factor);
    }
    reader->phrase = (Phrase){.begin = reader->next.begin};
}

// As log10, log_10, lg, ln, or any of these before a name, as in lnne. Returns whether the word is one.
static bool take_logarithm(Reader *reader)
{
    static const char *const NAMES[] = {"log10", "lg", "dex", "ln", "log"};
    for (size_t n = 0; n < sizeof NAMES / sizeof *NAMES; n++) {
        const char *name = NAMES[n], *rest = reader->token.text + strlen(name);
        if (strncmp(reader->token.text, name, strlen(name)) != 0 ||
            (*rest && word_index(DENSITIES, rest) < 0))
            continue;
        Token word = reader->token;
        bool has_base = strcmp(name, "log") != 0;
        if (reader->heading->log_base != 0 || reader->heading->factor != 0 ||
            reader->phrase.factor.kind != TOKEN_END)
            refuse(reader, word, NOT_UNDERSTOOD);
        if (!has_base && !*rest && is(reader->next, "10"))
            advance(reader);
        else if (!has_base)
            refuse(reader, word, "has no base; write log10 or ln");
        reader->heading->log_base = strcmp(name, "ln") == 0 ? M_E : 10;
        if (*rest)
            reader->next = heading_token(reader->text, word.begin + (int)strlen(name));
        else if (is(reader->next, "(") && reader->depth == 0 && reader->naming && !*reader->heading->name)
            advance(reader);
        return true;
    }
    return false;
}

// Where the column was taken, as in n(r=0) or (t = 5 ns).
static bool skip_condition(Reader *reader)
{
    if (reader->depth == 0 || !is(reader->token, "x y z r t") || !is(reader->next, "="))
        return false;
    while (reader->next.kind != TOKEN_END && reader->next.kind != TOKEN_CLOSE &&
           reader->next.kind != TOKEN_COMMA)
        advance(reader);
    return true;
}

static void add_to_name(Reader *reader)
{
    char *name = reader->heading->name;
    size_t length = strlen(name);
    snprintf(name + length, sizeof reader->heading->name - length, "%s%s", length ? "_" : "",
             reader->token.text);
}

// n18 may mean n/1e18, and f(n) is a function of it.
static bool hides_arithmetic(const Reader *reader)
{
    const char *word = reader->token.text, *digits = word + strcspn(word, DIGITS);
    Token argument = heading_token(reader->text, reader->next.end);
    return is(reader->token, FUNCTIONS) ||
           (word[0] == 'n' && digits - word == 1 + (word[1] == 'e') && strlen(digits) == 2 &&
            *digits != '0') ||
           (is(reader->next, "(") && reader->next.begin == reader->token.end && is(argument, DENSITIES) &&
            !is(reader->token, "density profile value"));
}

// The word after a / or a *.
static void take_operand(Reader *reader, bool is_reference)
{
    reader->phrase.dividing = true;
    reader->phrase.foreign |= !is_reference && !is(reader->token, RELATIVE);
    if (!reader->phrase.foreign && reader->unexplained.kind == TOKEN_END)
        reader->unexplained = (Token){TOKEN_WORD, .begin = reader->last.begin, .end = reader->token.end};
}

static void take_word(Reader *reader)
{
    Phrase *phrase = &reader->phrase;
    if (take_logarithm(reader) || skip_condition(reader))
        return;
    if (hides_arithmetic(reader))
        refuse(reader, reader->token, NOT_UNDERSTOOD);
    bool first = reader->naming && !*reader->heading->name;
    bool is_reference = !reader->naming && is(reader->token, "n") && is(reader->next, "0 e0"); // n_0
    if (!first && is(reader->token, FILLERS)) {
        reader->naming = false;
    } else if (!first && is(reader->token, NOT_COUNTED) && !is(reader->next, "( [")) {
        phrase->foreign = true;
    } else if (reader->naming) {
        add_to_name(reader);
        phrase->begin = reader->next.begin;
    } else if (is(reader->last, "/ *")) {
        take_operand(reader, is_reference);
    } else {
        phrase->foreign |= reader->depth > 0 && phrase->unit.kind == TOKEN_END &&
                           !is(reader->token, COUNTED) && !is(reader->token, RELATIVE);
    }
    if (is_reference)
        advance(reader);
}

static void take_unit(Reader *reader)
{
    Phrase *phrase = &reader->phrase;
    bool of_volume = fabs(reader->token.unit.dimension.power[BASE_LENGTH]) == 3;
    // Outside brackets, "m" or "as" may be a word.
    if ((reader->naming && (!*reader->heading->name || (reader->next.kind == TOKEN_WORD && !of_volume))) ||
        (phrase->unit.kind != TOKEN_END && reader->depth == 0 && !is(reader->last, "/ *") && !of_volume)) {
        take_word(reader);
        return;
    }
    reader->naming = false;
    phrase->foreign |= phrase->unit.kind != TOKEN_END;
    phrase->unit = reader->token;
    // z/mm is in mm, but [1/mm] is not.
    if (!of_volume && is(reader->last, "/") && (reader->depth > 0 || is(reader->phrase.factor, "1")))
        phrase->foreign = true;
}

static void take_number(Reader *reader)
{
    Phrase *phrase = &reader->phrase;
    const Token number = reader->token;
    bool subscript =
        number.begin > 0 && reader->text[number.begin - 1] == '_' && number.end == number.begin + 1;
    if (is(number, "1") && !reader->naming && !is(reader->last, "+ - ^"))
        return;
    if (is(number, "1") && *reader->heading->name && is(reader->next, "/")) // as in "n 1/cc"
        return;
    if (reader->naming && subscript) {
        if (!is(number, "0"))
            add_to_name(reader);
        return;
    }
    bool times = is(reader->last, "* times"), divides = is(reader->last, "/");
    bool decade = number.number >= 10 && fmod(log10(number.number), 1) == 0;
    bool meant = number.scientific || divides ||
                 (times ? decade || reader->depth > 0 : reader->depth > 0 || !reader->naming);
    if (phrase->factor.kind != TOKEN_END || !meant ||
        (reader->heading->log_base != 0 && !number.scientific)) {
        mark_stray(reader);
    } else {
        phrase->factor = number;
        phrase->multiplies = times || (reader->depth == 0 && !*reader->heading->name && reader->naming);
        phrase->dividing |= divides;
    }
    reader->naming = reader->naming && !*reader->heading->name;
}

// As in on-axis, z-position, [e-/cc] or [-], but not z-z0.
static bool is_dash(const Reader *reader)
{
    const Token last = reader->last, next = reader->next;
    if (next.kind != TOKEN_WORD && next.kind != TOKEN_UNIT)
        return next.kind != TOKEN_NUMBER &&
               (last.kind != TOKEN_WORD || next.kind != TOKEN_OPEN || is(last, "e"));
    return last.kind != TOKEN_END && last.kind != TOKEN_OPEN &&
           (strlen(next.text) > 3 || (last.kind == TOKEN_WORD && !is(last, SYMBOLS) && !is(next, SYMBOLS)));
}

// As in He+, or the mean <n>.
static bool is_ornament(const Reader *reader)
{
    bool ends_word = reader->last.end == reader->token.begin && reader->last.kind == TOKEN_WORD;
    if (is(reader->token, "+"))
        return ends_word && !is(reader->last, SYMBOLS) && reader->next.kind != TOKEN_NUMBER;
    return *reader->text == '<' && (reader->token.begin == 0 || (is(reader->token, ">") && ends_word));
}

static void take_sign(Reader *reader)
{
    const Token next = reader->next;
    if ((is(reader->token, "-") && is_dash(reader)) || is_ornament(reader))
        return;
    bool joins = next.kind == TOKEN_NUMBER || next.kind == TOKEN_UNIT || next.kind == TOKEN_OPEN;
    if (is(reader->token, "%"))
        reader->phrase.foreign = true;
    else if (!(is(reader->token, "/") && (joins || next.kind == TOKEN_WORD)) &&
             !(is(reader->token, "*") && joins))
        mark_stray(reader);
    if (reader->naming && is(reader->token, "/"))
        reader->phrase.begin = next.begin;
    reader->naming = reader->naming && !*reader->heading->name;
}

// n x1e-18 may be the density times 1e-18, as older papers write it. So may z x1e3 [m] be in mm.
static void refuse_contrary_factor(const Reader *reader)
{
    Heading *heading = reader->heading;
    if (reader->multiplies && ((heading_is_in(heading, DENSITY) && heading->factor < 1) ||
                               (heading_is_in(heading, LENGTH) && heading->factor * heading->unit.size > 1)))
        set_fault(heading, heading->text,
                  "may mean that the factor multiplies or divides; put it with the unit, as in [1e18 cm^-3] "
                  "or [1e-3 m]");
}

static void read_text(Heading *heading, const char *text, bool has_name)
{
    char cell[sizeof heading->text]; // COMSOL adds "@ t=0"
    if (snprintf(cell, sizeof cell, "%.*s", (int)strcspn(text, "@"), text) >= (int)sizeof cell)
        set_fault(heading, text, "... is too long for a heading");
    Reader reader = {cell, heading, .next = heading_token(cell, 0), .depth = !has_name, .naming = has_name};
    for (advance(&reader); reader.token.kind != TOKEN_END; advance(&reader)) {
        TokenKind kind = reader.token.kind;
        if (kind == TOKEN_WORD) {
            take_word(&reader);
        } else if (kind == TOKEN_UNIT) {
            take_unit(&reader);
        } else if (kind == TOKEN_NUMBER) {
            take_number(&reader);
        } else if (kind == TOKEN_SIGN) {
            take_sign(&reader);
        } else {
            end_phrase(&reader);
            reader.depth += kind == TOKEN_OPEN ? 1 : kind == TOKEN_CLOSE && reader.depth > !has_name ? -1 : 0;
            reader.naming = false;
        }
    }
    end_phrase(&reader);
    if (reader.unexplained.kind != TOKEN_END &&
        (heading_is_in(heading, DENSITY) || heading_is_in(heading, LENGTH)))
        refuse(&reader, reader.unexplained, NOT_UNDERSTOOD);
    refuse_contrary_factor(&reader);
    if (!*heading->unit_text && heading->factor != 0)
        snprintf(heading->unit_text, sizeof heading->unit_text, "%g", heading->factor);
}

Heading heading_read(const char *text)
{
    Heading heading = {0};
    snprintf(heading.text, sizeof heading.text, "%s", text);
    read_text(&heading, text, true);
    return heading;
}

void heading_set_unit(Heading *heading, const char *text)
{
    size_t length = strlen(heading->text);
    snprintf(heading->text + length, sizeof heading->text - length, "%s%s", length ? " " : "", text);
    read_text(heading, text, false);
}

bool heading_is_in(const Heading *heading, UnitKind kind)
{
    return heading->known && dimension_fits(heading->unit.dimension, UNIT_KINDS[kind].dimension);
}

double heading_size(const Heading *heading)
{
    return heading->unit.size * (heading->factor != 0 ? heading->factor : 1);
}

double heading_linear(const Heading *heading, double number)
{
    return heading->log_base != 0 ? pow(heading->log_base, number) : number;
}
