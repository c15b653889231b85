// Launches one graph that adds a factor to an array, with each factor on the command line in turn. After each
// it prints the sum, and how often the routine itself has run. The word "forget" drops the device's tables.
#include <stdio.h>
#include <stdlib.h>

#include "common/base/fail.h"
#include "kernels/base/device.h"
#include "kernels/fields/field_array.h"

typedef struct {
    FieldArray sum, one;
    double factor;
} Addition;

static int runs;

static void add(void *arguments)
{
    Addition *addition = arguments;
    field_add(&addition->sum, (real)addition->factor, &addition->one);
    runs++;
}

int main(int argc, char **argv)
{
    const char *reason = NULL;
    const Device *device = cuda_open(&reason);
    if (!device)
        fail(STATUS_RUN_FAILED, "%s", reason);
    Addition addition = {field_create_on(device, 1, 1, 1), field_create_on(device, 1, 1, 1), 0};
    real value = 1;
    field_unpack(&addition.one, 0, 1, &value);
    Graph *graph = NULL;
    for (int n = 1; n < argc; n++) {
        if (strcmp(argv[n], "forget") == 0) {
            device->forget();
            continue;
        }
        addition.factor = strtod(argv[n], NULL);
        device->launch_graph(&graph, add, &addition, sizeof addition);
        field_pack(&addition.sum, 0, 1, &value);
        printf("%g/%d\n", (double)value, runs);
    }
    device->free_graph(graph);
    field_free(&addition.sum);
    field_free(&addition.one);
    return STATUS_DONE;
}
