#include "common/base/pattern.h"

#include <regex.h>
#include <string.h>

#include "common/base/fail.h"

enum { MAX_PATTERNS = 64 };

static const regex_t *compiled(const char *pattern)
{
    static const char *patterns[MAX_PATTERNS];
    static regex_t programs[MAX_PATTERNS];
    int p = 0;
    while (p < MAX_PATTERNS && patterns[p] && patterns[p] != pattern)
        p++;
    if (p == MAX_PATTERNS || (!patterns[p] && regcomp(&programs[p], pattern, REG_EXTENDED) != 0))
        fail(STATUS_RUN_FAILED, "cannot compile the pattern %s", pattern);
    patterns[p] = pattern;
    return &programs[p];
}

char *pattern_find(const char *text, const char *pattern, size_t *length)
{
    regmatch_t match;
    if (regexec(compiled(pattern), text, 1, &match, 0) != 0)
        return NULL;
    if (length)
        *length = (size_t)(match.rm_eo - match.rm_so);
    return (char *)text + match.rm_so;
}

char *pattern_replace(char *text, const char *pattern, char with)
{
    size_t length = 0;
    for (char *at = text; (at = pattern_find(at, pattern, &length)); *at++ = with)
        if (length > 1)
            memmove(at + 1, at + length, strlen(at + length) + 1);
    return text;
}
