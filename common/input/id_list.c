#include "common/input/id_list.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/base/fail.h"
#include "common/base/text.h"
#include "common/base/words.h"
#include "common/input/table_columns.h"
#include "kernels/base/memory.h"

static int rising(const void *first, const void *second)
{
    uint64_t a = *(const uint64_t *)first, b = *(const uint64_t *)second;
    return (a > b) - (a < b);
}

// NumPy and pandas write 32.0 or 3.200000000000000000e+01. That will do if no digit can have been lost, as
// one can in a double from 2^53 on.
static bool read_exact_float(const char *cell, uint64_t *id)
{
    double number = cell_number(cell);
    if (!(number >= 0 && number < 0x1p53) || number != floor(number) || may_be_thousands(cell))
        return false;
    *id = (uint64_t)number;
    size_t digits = strcspn(cell, "eEdD") - (strpbrk(cell, ".,") != NULL);
    return number < pow(10, (double)digits);
}

static void add_id(const char *name, int line, const char *cell, IdList *list)
{
    char *end = NULL;
    errno = 0;
    uint64_t id = strtoull(cell, &end, 10);
    if (!isdigit((unsigned char)*cell) || errno || (*end && !read_exact_float(cell, &id)))
        fail(STATUS_BAD_INPUT, "%s:%d: \"%s\" is not an id, which is a whole number with all its digits%s",
             name, line, excerpt(cell),
             cell_number(cell) > 1e9 && *end
                 ? "; a float may have rounded it, so save the column as integers or text"
                 : "");
    if (list->count == MAX_TABLE_VALUES)
        fail(STATUS_BAD_INPUT, "%s has more than the limit of %d ids", name, MAX_TABLE_VALUES);
    if ((list->count & (list->count + 1)) == 0) // the room doubles
        list->ids = reallocate(list->ids, 2 * ((size_t)list->count + 1), sizeof id);
    list->ids[list->count++] = id;
}

typedef struct {
    int column, count; // of the ids and of all, or 0 and 0 with no header
    char separator;
} Header;

static char first_separator(const char *line)
{
    const char *separator = "\t;, ";
    char *start = without_note(line + strspn(line, "#% "));
    while (separator[1] && !strchr(start, *separator))
        separator++;
    free(start);
    return *separator;
}

static bool has_cells(const char *rest, int count)
{
    char *line = text_format("%.*s", (int)strcspn(rest, "\n"), rest);
    Row row = {0};
    row_split_before_note(&row, line, ' ', count);
    bool same = row.count == count && !isnan(cell_number(row.cells[0]));
    row_free(&row);
    free(line);
    return same;
}

static int id_column(const Row *row)
{
    int column = 0;
    while (column < row->count && word_index("id ids particle_id", row->cells[column]) < 0)
        column++;
    return column;
}

static void take_header(const char *line, const char *next, Row *row, Header *header)
{
    char separator = first_separator(line);
    split_header(row, line, separator, 1);
    int column = id_column(row);
    if (column == row->count) { // what seemed a note may be a name, as in "Shot #,id"
        separator = strchr(line, '\t') ? '\t' : strchr(line, ';') ? ';' : ',';
        split_header(row, line, separator, MAX_TABLE_COLUMNS);
        column = strchr(line, separator) ? id_column(row) : row->count;
    }
    // Words with only spaces between them may as well be a title, so they count only over as many cells.
    if (column < row->count && (separator != ' ' || row->count == 1 || has_cells(next, row->count)))
        *header = (Header){column, row->count, separator};
}

static bool begins_with_number(const char *line)
{
    return isdigit((unsigned char)line[strspn(line, " \t,;\"+-")]);
}

static const char *id_cell(const char *name, int line, const Row *row, const Header *header)
{
    int column = header->column;
    while (header->count == 0 && column < row->count && !*row->cells[column])
        column++;
    int beyond = header->count > 0 ? header->count : column + 1;
    if (row->count < 0 || (beyond < row->count && !isnan(cell_number(row->cells[beyond]))))
        fail(STATUS_BAD_INPUT,
             "%s:%d: which number is the id? Give one to a line, with no thousands separators, or name the "
             "columns, and one of them id",
             name, line);
    return column < row->count ? row->cells[column] : "";
}

// Under the names there may be a row of units, which has none for the id.
static bool is_row_of_units(const Row *row, const Header *header)
{
    for (int c = 0; c < row->count; c++)
        if (!isnan(cell_number(row->cells[c])))
            return false;
    const char *cell = header->column < row->count ? row->cells[header->column] : "";
    return header->count > 1 && row->count > 0 && !cell[strspn(cell, "-[]()1")];
}

IdList id_list_parse(const char *name, const char *text)
{
    IdList list = {0};
    Header header = {0};
    Row row = {0};
    char *copy = text_copy(text), *rest = copy;
    for (int number = 1; rest; number++) {
        const char *line = strsep(&rest, "\n");
        if (!line[strspn(line, " \t,;\"")])
            continue;
        if (list.count == 0 && header.count == 0 && !begins_with_number(line)) {
            take_header(line, rest ? rest : "", &row, &header);
        } else if (!is_comment(line)) {
            row_split_before_note(&row, line, header.count > 1 ? header.separator : first_separator(line),
                                  header.column + 1);
            if (row.count != 0 && (list.count > 0 || !is_row_of_units(&row, &header)))
                add_id(name, number, id_cell(name, number, &row, &header), &list);
        }
    }
    row_free(&row);
    free(copy);
    if (!list.ids)
        fail(STATUS_BAD_INPUT, "%s lists no id; `fd-diag ids` prints such a list", name);
    qsort(list.ids, (size_t)list.count, sizeof *list.ids, rising);
    int kept = 1;
    for (int n = 1; n < list.count; n++)
        if (list.ids[n] != list.ids[kept - 1])
            list.ids[kept++] = list.ids[n];
    return (IdList){list.ids, kept};
}

char *id_list_digest(const char *path)
{
    enum { LONGEST_LINE = 22 };
    char *text = text_table_read(path);
    IdList list = id_list_parse(path, text);
    char *digest = allocate((size_t)list.count, LONGEST_LINE), *end = digest;
    for (int n = 0; n < list.count; n++)
        end += sprintf(end, "%" PRIu64 "\n", list.ids[n]);
    free(list.ids);
    free(text);
    return digest;
}
