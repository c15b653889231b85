#include "common/base/duration.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MINUTE = 60, HOUR = 60 * MINUTE, DAY = 24 * HOUR };

// There is no "m", which is a metre everywhere else.
static const struct {
    const char *name;
    double seconds;
} UNITS[] = {{"ms", 1e-3},        {"s", 1},        {"sec", 1},       {"second", 1},
             {"seconds", 1},      {"min", MINUTE}, {"mins", MINUTE}, {"minute", MINUTE},
             {"minutes", MINUTE}, {"h", HOUR},     {"hr", HOUR},     {"hour", HOUR},
             {"hours", HOUR},     {"d", DAY},      {"day", DAY},     {"days", DAY}};

// Moves past the unit. NaN if there is none.
static double read_unit(const char **text)
{
    const char *name = *text + strspn(*text, " ");
    size_t length = 0;
    while (isalpha((unsigned char)name[length]))
        length++;
    *text = name + length;
    for (size_t u = 0; u < sizeof UNITS / sizeof *UNITS; u++)
        if (strlen(UNITS[u].name) == length && strncasecmp(name, UNITS[u].name, length) == 0)
            return UNITS[u].seconds;
    return NAN;
}

bool duration_parse(const char *text, double *seconds)
{
    *seconds = 0;
    text += strspn(text, " ");
    do {
        if (!isdigit((unsigned char)*text) && *text != '.')
            return false;
        char *end = NULL;
        double number = strtod(text, &end);
        if (end == text)
            return false;
        text = end;
        *seconds += number * read_unit(&text);
        text += strspn(text, " ");
    } while (*text);
    return isfinite(*seconds);
}

// Moves past the digits. NaN if there are none, or too many.
static double read_whole(const char **text)
{
    size_t digits = strspn(*text, "0123456789");
    double number = digits > 0 && digits < 10 ? (double)strtol(*text, NULL, 10) : NAN;
    *text += digits;
    return number;
}

bool duration_parse_clock(const char *text, double *seconds)
{
    bool has_days = text[strspn(text, "0123456789")] == '-';
    double days = has_days ? read_whole(&text) : 0;
    text += has_days;
    double clock = read_whole(&text);
    int fields = 1;
    for (; *text == ':' && fields < 3; fields++) {
        text++;
        clock = 60 * clock + read_whole(&text);
    }
    // After days the first field is hours. Without them the last one is seconds.
    *seconds = has_days ? days * DAY + clock * pow(60, 3 - fields) : clock;
    return !*text && (has_days || fields > 1) && isfinite(*seconds);
}
