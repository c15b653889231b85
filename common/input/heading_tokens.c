#include "common/input/heading_tokens.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "common/base/text.h"
#include "common/input/text_table.h"

// Unicode's mathematical operators, such as the square root, and its signs for plus-minus and division.
static int operator_length(const char *at)
{
    if (at[0] == '\xE2' && ((unsigned char)at[1] & 0xFC) == 0x88 && at[2])
        return 3;
    return strncmp(at, "±", 2) == 0 || strncmp(at, "÷", 2) == 0 ? 2 : 0;
}

static bool is_letter(const char *at)
{
    return isalpha((unsigned char)*at) || ((unsigned char)*at >= 0x80 && !operator_length(at));
}

// The length of 18, -3 or (+18), or 0.
static int whole_length(const char *at, double *whole)
{
    int open = *at == '(', sign = at[open] == '-' || at[open] == '+';
    int digits = (int)strspn(at + open + sign, DIGITS), length = open + sign + digits;
    if (digits == 0 || (open && at[length] != ')') ||
        (at[length] == '.' && isdigit((unsigned char)at[length + 1])))
        return 0;
    *whole = (double)strtol(at + open, NULL, 10);
    return length + open;
}

// The length of ^18 or **(-3), or 0.
static int power_length(const char *at, double *power)
{
    const char *mark = at + strspn(at, " ");
    if (*mark != '^' && strncmp(mark, "**", 2) != 0)
        return 0;
    const char *after = mark + (*mark == '^' ? 1 : 2);
    int sign = (int)(after - at) + (int)strspn(after, " "), whole = whole_length(at + sign, power);
    return whole ? sign + whole : 0;
}

// The length of 2.5, 1e18, 1,0D+18, E18, 10^18 or 2.5x10^18, or 0.
static int number_length(const char *at, Token *token)
{
    int length = (int)strspn(at, DIGITS);
    if (length > 0 && (at[length] == '.' || (at[length] == ',' && isdigit((unsigned char)at[length + 1]))))
        length += 1 + (int)strspn(at + length + 1, DIGITS);
    char *digits = text_format("%.*s", length, at);
    double mantissa = length ? cell_number(digits) : 1, decade = 0;
    free(digits);

    const char *times = at + length + strspn(at + length, " "), *ten = times;
    if (length > 0 && *times && strchr("xX*", *times))
        ten += 1 + strspn(times + 1, " ");
    int more = 0;
    if (at[length] && strchr(length ? "eEdD" : "eE", at[length]) && at[length + 1] != '(' &&
        (more = whole_length(at + length + 1, &decade)) && (length > 0 || fabs(decade) >= 3)) {
        length += 1 + more;
    } else if (mantissa == 10 && (more = power_length(at + length, &decade))) {
        mantissa = 1;
        length += more;
    } else if (ten != times && strncmp(ten, "10", 2) == 0 && (more = power_length(ten + 2, &decade))) {
        length = (int)(ten - at) + 2 + more;
    } else {
        more = 0;
        decade = 0;
    }
    token->scientific = more > 0;
    token->number = mantissa * pow(10, decade);
    return length;
}

static bool begins_scientific(const char *at)
{
    Token number = {0};
    return number_length(at, &number) > 0 && number.scientific;
}

// As in "x1e18", or "x 10" after a name. An x that stands first may be a name itself.
static bool is_times(const char *heading, const char *at)
{
    if (tolower((unsigned char)*at) != 'x')
        return false;
    const char *next = at + 1 + strspn(at + 1, " _");
    return begins_scientific(next) || (at != heading && isdigit((unsigned char)*next));
}

// Digits belong to a word, as in n0 or H2, unless a factor begins there, as in ne1e18 or nex10^18.
static int word_length(const char *at)
{
    int length = strncasecmp(at, "log10", 5) == 0 ? 5 : 1;
    for (; is_letter(at + length) || isdigit((unsigned char)at[length]); length++) {
        const char *number = at + length + (tolower((unsigned char)at[length]) == 'x');
        if (isdigit((unsigned char)*number) && begins_scientific(number))
            break;
    }
    return length;
}

static void set_text(Token *token, const char *at, int length)
{
    snprintf(token->text, sizeof token->text, "%.*s", length, at);
    for (char *c = token->text; *c; c++)
        *c = (char)tolower((unsigned char)*c);
}

// The length of mm, cm3, cm^-3, cm-3 or "cubic metre", or 0.
static int unit_length(const char *at, Token *token)
{
    int cubic = strncasecmp(at, "cubic ", 6) == 0 ? 6 : 0, length = cubic + word_length(at + cubic);
    double power = 0;
    int more = power_length(at + length, &power), blanks = (int)strspn(at + length, " _");
    if (!more && at[length + blanks] == '-' && (more = whole_length(at + length + blanks, &power)))
        more += blanks;
    set_text(token, at + cubic, length - cubic);
    char *spelt =
        more || cubic ? text_format("%s^%g", token->text, cubic ? 3 : power) : text_copy(token->text);
    bool found = unit_power_read(spelt, &token->unit);
    free(spelt);
    return found ? length + more : 0;
}

Token heading_token(const char *heading, int from)
{
    Token token = {.begin = from + (int)strspn(heading + from, " _.:'\"#?&")};
    const char *at = heading + token.begin;
    int length = 0;
    if (!*at)
        token.kind = TOKEN_END;
    else if ((length = number_length(at, &token)))
        token.kind = TOKEN_NUMBER;
    else if (is_letter(at) && !is_times(heading, at))
        token.kind = (length = unit_length(at, &token)) ? TOKEN_UNIT : TOKEN_WORD;
    else
        token.kind = strchr("([", *at)   ? TOKEN_OPEN
                     : strchr(")]", *at) ? TOKEN_CLOSE
                     : strchr(",;", *at) ? TOKEN_COMMA
                                         : TOKEN_SIGN;
    if (token.kind == TOKEN_WORD)
        length = word_length(at);
    else if (*at && length == 0)
        length = operator_length(at) ? operator_length(at) : 1;
    set_text(&token, token.kind == TOKEN_SIGN && is_letter(at) ? "*" : at, length);
    token.end = token.begin + length;
    return token;
}
