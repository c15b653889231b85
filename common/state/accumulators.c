#include "common/state/accumulators.h"

#include <stdlib.h>
#include <string.h>

#include "common/base/fail.h"
#include "common/base/text.h"
#include "kernels/base/memory.h"

const Accumulator *accumulator_find(const Accumulator *list, const char *name)
{
    while (list && strcmp(list->name, name) != 0)
        list = list->next;
    return list;
}

double *accumulator(Accumulator **list, const char *name, size_t count)
{
    while (*list && strcmp((*list)->name, name) < 0)
        list = &(*list)->next;
    if (!*list || strcmp((*list)->name, name) != 0) {
        Accumulator *added = allocate(1, sizeof *added);
        *added = (Accumulator){text_copy(name), count, allocate(count, sizeof(double)), *list};
        *list = added;
    }
    if ((*list)->count != count)
        fail(STATUS_BAD_INPUT, "the state's accumulators/%s has %zu values, but the deck needs %zu", name,
             (*list)->count, count);
    return (*list)->values;
}

void accumulators_free(Accumulator *list)
{
    if (!list)
        return;
    accumulators_free(list->next);
    free(list->name);
    free(list->values);
    free(list);
}
