#include "common/input/text_table.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "common/base/encoding.h"
#include "common/base/fail.h"
#include "common/base/read_file.h"
#include "common/base/text.h"
#include "common/base/words.h"

char *text_table_read(const char *path)
{
    int64_t size = 0;
    char *bytes = read_file(path, MAX_TEXT_TABLE_BYTES, &size);
    if (size >= 4 && (memcmp(bytes, "PK\3\4", 4) == 0 || memcmp(bytes, "\xD0\xCF\x11\xE0", 4) == 0))
        fail(STATUS_BAD_INPUT, "%s is a workbook or an archive, not text: save the sheet as CSV", path);
    char *text = encoding_to_utf8(path, bytes, size);
    free(bytes);
    return text;
}

static char *plain_copy(const char *line)
{
    const char *c = line;
    while (*c && (unsigned char)*c < 0x80 && !strchr("\\${", *c))
        c++;
    if (!*c)
        return text_copy(line);
    char *marked = text_copy(line); // tabs must outlive the other blanks
    for (char *tab = marked; (tab = strchr(tab, '\t'));)
        *tab = '\n';
    bool in_formula = false; // where a backslash and a blank are LaTeX's space, and not a matrix's corner
    for (char *at = marked; *at; at++) {
        in_formula ^= *at == '$';
        if (in_formula && at[0] == '\\' && at[1] == ' ')
            at[1] = ',';
    }
    char *spaced = encoding_plain_spaces(marked), *bare = encoding_plain_latex(spaced),
         *plain = encoding_plain_symbols(bare);
    free(bare);
    for (char *tab = plain; (tab = strchr(tab, '\n'));)
        *tab = '\t';
    free(marked);
    free(spaced);
    return plain;
}

// Among blanks, a name keeps its unit in brackets, a matrix's \ and COMSOL's "@ t=0".
// `cell` is what has been read of it, and a row of units has no names.
static bool ends_cell(const char *at, const char *cell, size_t length, char separator)
{
    if (separator != ' ')
        return *at == separator;
    if (!strchr(" \t", *at) || (length > 0 && strchr(" \\@", cell[length - 1])))
        return false;
    const char *next = at + strspn(at, " \t");
    return !*next || !strchr("([\\@", *next) || *cell == '(' || *cell == '[';
}

void row_split(Row *row, const char *line, char separator)
{
    free(row->text);
    char *at = row->text = plain_copy(line);
    row->count = 0;
    for (int column = 0; *at; column++) {
        at += separator == ' ' ? strspn(at, " \t") : 0;
        char *cell = at, *out = at;
        bool quoted = false, bracketed = false;
        for (; *at && (quoted || bracketed || !ends_cell(at, cell, (size_t)(out - cell), separator)); at++) {
            quoted ^= *at == '"';
            bracketed = strchr("([", *at) || (bracketed && !strchr(")]", *at));
            if (*at != '"')
                *out++ = (char)(*at == '\t' ? ' ' : *at);
        }
        at += *at != '\0';
        *out = '\0';
        cell = trim(cell);
        if (column < MAX_TABLE_COLUMNS)
            row->cells[column] = cell;
        if (*cell)
            row->count = column < MAX_TABLE_COLUMNS ? column + 1 : -1;
    }
}

void row_free(Row *row)
{
    free(row->text);
}

double cell_number(const char *cell)
{
    char text[64], *end = NULL;
    size_t length = strlen(cell);
    if (length == 0 || length >= sizeof text || strspn(cell, DIGITS "+-.,eEdD") != length)
        return NAN;
    for (size_t i = 0; i <= length; i++)
        text[i] = (char)(cell[i] == ',' ? '.' : cell[i] == 'd' || cell[i] == 'D' ? 'e' : cell[i]);
    double number = strtod(text, &end);
    return *end ? NAN : number;
}

// Such as #N/A or #DIV/0!, in any language.
static bool is_spreadsheet_error(const char *cell)
{
    size_t length = 1 + strspn(cell + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0");
    return *cell == '#' && length > 2 &&
           (cell[length] == '!' || cell[length] == '?' || strncmp(cell, "#N/", 3) == 0 ||
            strncmp(cell, "#NV", length) == 0);
}

bool is_comment(const char *line)
{
    line += strspn(line, " \t\"");
    return (*line == '#' || *line == '%') && !is_spreadsheet_error(line);
}

// Neither #/cc nor the unit in 5 % begins a note.
static const char *find_note(const char *line)
{
    for (const char *at = line; (at = strpbrk(at, "#%")); at++)
        if (*at == '#'
                ? at[1] != '/' && !is_spreadsheet_error(at)
                : at > line && strchr(" \t,;", at[-1]) && isalpha((unsigned char)at[1 + (at[1] == ' ')]))
            return at;
    return NULL;
}

char *without_note(const char *line)
{
    const char *note = find_note(line);
    return note ? text_format("%.*s", (int)(note - line), line) : text_copy(line);
}

void row_split_before_note(Row *row, const char *line, char separator, int least)
{
    if (find_note(line)) {
        char *start = without_note(line);
        row_split(row, start, separator);
        free(start);
        if (row->count >= least || row->count == 0)
            return;
    }
    row_split(row, line, separator);
}

bool may_be_thousands(const char *cell)
{
    cell += *cell == '-' || *cell == '+';
    size_t whole = strspn(cell, DIGITS);
    return whole >= 1 && whole <= 3 && *cell != '0' && (cell[whole] == '.' || cell[whole] == ',') &&
           strspn(cell + whole + 1, DIGITS) == 3 && !cell[whole + 4];
}

// First a separator that leaves nothing but numbers, and else one that also leaves notes after the first.
static char separator_among(const char *line)
{
    Row row = {0};
    char best = 0;
    for (const char *separator = "\t;, "; *separator; separator++) {
        row_split(&row, line, *separator);
        int numbers = 0, words = 0, count = row.count < 0 ? MAX_TABLE_COLUMNS : row.count;
        for (int c = 0; c < count && (numbers > 0 || words == 0); c++)
            *(isnan(cell_number(row.cells[c])) ? &words : &numbers) += *row.cells[c] != '\0';
        if (numbers >= 2 && (words == 0 || (!best && *separator != ' ')))
            best = *separator;
        if (numbers >= 2 && words == 0)
            break;
    }
    row_free(&row);
    return best;
}

char separator_of(const char *line)
{
    char *start = without_note(line), separator = separator_among(start);
    free(start);
    if (separator)
        return separator;
    return separator_among(line);
}
