#include "common/input/id_list.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/base/fail.h"
#include "common/base/text.h"
#include "common/base/words.h"
#include "common/input/text_table.h"
#include "kernels/memory.h"

static int rising(const void *first, const void *second)
{
    uint64_t a = *(const uint64_t *)first, b = *(const uint64_t *)second;
    return (a > b) - (a < b);
}

static void add_id(const char *name, int line, const char *cell, IdList *list)
{
    char *end = NULL;
    errno = 0;
    uint64_t id = strtoull(cell, &end, 10);
    bool rounded = strchr(cell, 'E') && (*end == ',' || *end == '.');
    if (!isdigit((unsigned char)*cell) || errno || !strchr(" \t,;\"", *end) || rounded)
        fail(STATUS_BAD_INPUT, "%s:%d: \"%s\" is not an id, which is a whole number%s", name, line,
             excerpt(cell), rounded ? "; a spreadsheet rounds them unless the column is text" : "");
    if (list->count == MAX_TABLE_VALUES)
        fail(STATUS_BAD_INPUT, "%s has more than the limit of %d ids", name, MAX_TABLE_VALUES);
    if ((list->count & (list->count + 1)) == 0) // the room doubles
        list->ids = reallocate(list->ids, 2 * ((size_t)list->count + 1), sizeof id);
    list->ids[list->count++] = id;
}

IdList id_list_parse(const char *name, const char *text)
{
    IdList list = {0};
    char *copy = text_copy(text), *rest = copy;
    for (int line = 1; rest; line++) {
        const char *cell = strsep(&rest, "\n");
        cell += strspn(cell, " \t,;\"");
        bool is_title = list.count == 0 && !isdigit((unsigned char)cell[*cell == '-']);
        if (*cell && !is_comment(cell) && !is_title)
            add_id(name, line, cell, &list);
    }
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
