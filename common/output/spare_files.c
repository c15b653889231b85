#include "common/output/spare_files.h"

#include <stdlib.h>
#include <sys/stat.h>

#include "common/base/fail.h"
#include "common/base/hdf5_file.h"
#include "common/base/replace_file.h"
#include "common/deck/files.h"

void output_spare_input(Output output, const char *input)
{
    const char *file = is_standard_stream(input) ? "/dev/stdin" : input;
    if (is_same_file(output.path, file))
        fail(STATUS_BAD_INPUT, "%s %s would replace the input %s", output.option, output.path, file);
}

void output_spare_deck_files(Output output, const Deck *deck)
{
    const char **paths = deck_file_paths(deck);
    for (const char **path = paths; *path; path++)
        output_spare_input(output, *path);
    free((void *)paths);
}

void output_spare_runs(Output output, const char *folder)
{
    if (is_standard_stream(output.path))
        return;
    RunFile kind = folder ? run_file_in(folder, output.path) : NO_RUN_FILE;
    if (kind == NO_RUN_FILE)
        kind = run_file_at(output.path);
    if (kind != NO_RUN_FILE && kind != output.kind)
        fail(STATUS_BAD_INPUT, "%s %s would replace %s of a run: choose another name", output.option,
             output.path,
             kind == RUN_STATE  ? "a checkpoint"
             : kind == RUN_DUMP ? "a dump"
                                : "one of the files");
    // A state is worth keeping wherever it lies, and no text or picture is meant to take its place.
    struct stat status;
    if (output.kind == NO_RUN_FILE && stat(output.path, &status) == 0 && S_ISREG(status.st_mode) &&
        hdf5_is_file(output.path))
        fail(STATUS_BAD_INPUT, "%s %s would replace an HDF5 file: choose another name", output.option,
             output.path);
}
