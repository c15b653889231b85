#include "common/cli/inspection.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "common/base/fail.h"
#include "common/laboratory/view.h"
#include "common/output/state_file.h"
#include "kernels/base/memory.h"

enum { FIRST_CAPACITY = 1 << 16 };

Option pass_option(Inspection *inspection)
{
    return (Option){0, "pass", NULL, "report to standard error, and pass the state on to standard output",
                    .flag = &inspection->pass};
}

// A pipe can be read only once, and a run may replace a file at any time, so the state is read from a copy.
static void keep_bytes(Inspection *inspection, Input *input)
{
    size_t capacity = FIRST_CAPACITY, size = input->start_size;
    char *bytes = memcpy(reallocate(NULL, capacity, 1), input->start, size);
    while ((size += fread(bytes + size, 1, capacity - size, input->stream)) == capacity) {
        capacity += capacity / 2;
        bytes = reallocate(bytes, capacity, 1);
    }
    FILE *copy = ferror(input->stream) ? NULL : fmemopen(bytes, size, "rb");
    if (!copy || fseek(copy, (long)input->start_size, SEEK_SET) != 0)
        fail(STATUS_BAD_INPUT, "cannot read %s: %s", input->name, strerror(errno));
    if (input->stream != stdin)
        fclose(input->stream);
    input->stream = copy;
    input->piped = true;
    inspection->bytes = bytes;
    inspection->size = size;
}

Simulation *inspection_begin(Inspection *inspection, const char *path)
{
    inspection->report = inspection->pass ? stderr : stdout;
    if (inspection->pass)
        state_check_target(NULL);
    Input input = input_open(path, "a state file");
    if (inspection->pass && input.is_hdf5)
        keep_bytes(inspection, &input);
    inspection->sim = simulation_create(state_read(&input));
    return inspection->sim;
}

Simulation *inspection_in_laboratory(Inspection *inspection, const char *path)
{
    inspection->lab = laboratory_view(inspection_begin(inspection, path));
    if (inspection->lab)
        describe_view(stderr, inspection->sim->state, inspection->lab->state);
    return inspection->lab ? inspection->lab : inspection->sim;
}

void inspection_end(Inspection *inspection)
{
    if (inspection->lab)
        simulation_free(inspection->lab);
    simulation_free(inspection->sim);
    if (inspection->pass) {
        if (ferror(stderr))
            fail(STATUS_RUN_FAILED, "cannot write the report to standard error: %s", strerror(errno));
        fwrite(inspection->bytes, 1, inspection->size, stdout);
        finish_standard_output();
    }
    free(inspection->bytes);
}
