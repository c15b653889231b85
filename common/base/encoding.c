#include "common/base/encoding.h"

#include <errno.h>
#include <iconv.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "common/base/fail.h"
#include "kernels/base/memory.h"

enum { MAX_GROWTH = 3 }; // bytes written for each byte read

static const char BYTE_ORDER_MARK[] = "\xEF\xBB\xBF";

static const char *detect_encoding(const char *bytes, size_t size)
{
    if (size >= 4 && memcmp(bytes, "\xFF\xFE\0\0", 4) == 0)
        return "UTF-32LE";
    if (size >= 4 && memcmp(bytes, "\0\0\xFE\xFF", 4) == 0)
        return "UTF-32BE";
    if (size >= 2 && memcmp(bytes, "\xFF\xFE", 2) == 0)
        return "UTF-16LE";
    if (size >= 2 && memcmp(bytes, "\xFE\xFF", 2) == 0)
        return "UTF-16BE";
    // With no mark, UTF-16 shows itself by the zero half of each ASCII character.
    size_t zeros[2] = {0, 0};
    for (size_t i = 0; i < size; i++)
        zeros[i % 2] += bytes[i] == 0;
    if (zeros[1] > size / 8 && zeros[1] > zeros[0])
        return "UTF-16LE";
    return zeros[0] > size / 8 ? "UTF-16BE" : "UTF-8";
}

static iconv_t open_converter(const char *encoding)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        fail(STATUS_RUN_FAILED, "this system cannot convert %s text: %s", encoding, strerror(errno));
    return converter;
}

// Returns the length of the text, or -1. What is not valid UTF-8 is read byte by byte as Windows-1252, so a
// file that two editors have worked on reads correctly too.
static int64_t convert(const char *encoding, const char *bytes, size_t size, char *text)
{
    iconv_t converter = open_converter(encoding), legacy = open_converter("CP1252");
    char *in = (char *)bytes, *out = text;
    size_t room = MAX_GROWTH * size;
    while (size > 0 && iconv(converter, &in, &size, &out, &room) == (size_t)-1) {
        if (strcmp(encoding, "UTF-8") != 0)
            break;
        size_t one = 1;
        if (iconv(legacy, &in, &one, &out, &room) == (size_t)-1) { // one of its five unassigned bytes
            in++, room--;
            *out++ = '?';
        }
        size--;
    }
    iconv_close(converter);
    iconv_close(legacy);
    return size == 0 ? out - text : -1;
}

char *encoding_to_utf8(const char *name, const char *bytes, int64_t size)
{
    const char *encoding = detect_encoding(bytes, (size_t)size);
    char *text = allocate(MAX_GROWTH * (size_t)size + 1, 1);
    int64_t length = convert(encoding, bytes, (size_t)size, text);
    if (length < 0 || memchr(text, 0, (size_t)length)) {
        free(text);
        if (length < 0)
            fail(STATUS_BAD_INPUT, "%s is not a text file, or is damaged %s", name, encoding);
        fail(STATUS_BAD_INPUT, "%s is not a text file: it holds NUL bytes", name);
    }

    const char *in = text;
    while (strncmp(in, BYTE_ORDER_MARK, strlen(BYTE_ORDER_MARK)) == 0)
        in += strlen(BYTE_ORDER_MARK);
    char *out = text;
    for (; *in; in++) {
        if (*in != '\r')
            *out++ = *in;
        else if (in[1] != '\n')
            *out++ = '\n';
    }
    *out = '\0';
    return text;
}

typedef struct {
    const char *typeset, *plain;
    bool raised;
} Replacement;

static char *replace_all(const char *text, const Replacement *table)
{
    char *result = allocate(MAX_GROWTH * strlen(text) + 1, 1), *out = result;
    bool raised = false;
    while (*text) {
        const Replacement *row = table;
        while (row->typeset && strncmp(text, row->typeset, strlen(row->typeset)) != 0)
            row++;
        if (row->raised && !raised)
            *out++ = '^';
        raised = row->raised;
        if (row->typeset) {
            out = stpcpy(out, row->plain);
            text += strlen(row->typeset);
        } else {
            *out++ = *text++;
        }
    }
    return result;
}

char *encoding_plain_spaces(const char *text)
{
    static const Replacement spaces[] = {
        {"\t", " ", false},     {"\f", " ", false},     {"\v", " ", false},     {"\x1A", "", false},
        {"\u00A0", " ", false}, {"\u2002", " ", false}, {"\u2003", " ", false}, {"\u2007", " ", false},
        {"\u2009", " ", false}, {"\u200A", " ", false}, {"\u202F", " ", false}, {"\u3000", " ", false},
        {"\u200B", "", false},  {"\u2060", "", false},  {"\uFEFF", "", false},  {NULL, NULL, false},
    };
    return replace_all(text, spaces);
}

char *encoding_plain_latex(const char *text)
{
    static const Replacement commands[] = {
        {"\\mathrm", "", false},    {"\\textrm", "", false}, {"\\text{", "", false},
        {"\\rm ", "", false},       {"\\rm{", "", false},    {"\\left", "", false},
        {"\\right", "", false},     {"\\times", "*", false}, {"\\cdot", "*", false},
        {"\\mu ", "u", false},      {"\\mu\\,", "u", false}, {"\\mu", "u", false},
        {"\\log", "log", false},    {"\\ln", "ln", false},   {"\\sqrt", "sqrt ", false},
        {"\\frac", "frac^", false}, {"\\,", " ", false},     {"\\;", " ", false},
        {"\\!", "", false},         {"~", " ", false},       {"$", "", false},
        {"{", "", false},           {"}", "", false},        {NULL, NULL, false},
    };
    return replace_all(text, commands);
}

char *encoding_plain_symbols(const char *text)
{
    static const Replacement symbols[] = {
        {"\u2212", "-", false}, {"\u2013", "-", false}, {"\u2010", "-", false}, {"\u2011", "-", false},
        {"\u00B5", "u", false}, {"\u03BC", "u", false}, {"×", "*", false},      {"·", "*", false},
        {"°", " deg", false},   {"π", "pi", false},     {"≤", "<=", false},     {"≥", ">=", false},
        {"⁻", "-", true},       {"⁰", "0", true},       {"¹", "1", true},       {"²", "2", true},
        {"³", "3", true},       {"⁴", "4", true},       {"⁵", "5", true},       {"⁶", "6", true},
        {"⁷", "7", true},       {"⁸", "8", true},       {"⁹", "9", true},       {"⁺", "+", true},
        {"⋅", "*", false},      {"∙", "*", false},      {"∗", "*", false},      {"✕", "*", false},
        {"ₑ", "e", false},      {"₀", "0", false},      {"₁", "1", false},      {NULL, NULL, false},
    };
    return replace_all(text, symbols);
}
