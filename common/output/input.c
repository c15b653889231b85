#include "common/output/input.h"

#include <errno.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "common/base/fail.h"
#include "common/base/replace_file.h"
#include "common/deck/parse.h"
#include "common/init/boost_choice.h"
#include "common/input/own_pulse.h"
#include "common/output/state_pulse.h"
#include "kernels/base/memory.h"

enum { FIRST_CAPACITY = 1 << 16 };

static size_t read_bytes(const Input *input, char *bytes, size_t size)
{
    size_t count = fread(bytes, 1, size, input->stream);
    if (ferror(input->stream))
        fail(STATUS_BAD_INPUT, "cannot read %s: %s", input->name, strerror(errno));
    return count;
}

Input input_open(const char *path, const char *wanted)
{
    set_state_image_reader(read_state_image); // for the files that its deck may name
    bool standard = is_standard_stream(path) || strcmp(path, "/dev/stdin") == 0;
    Input input = {.name = standard ? "standard input" : path,
                   .stream = standard ? stdin : fopen(path, "rbe")};
    if (!input.stream || fstat(fileno(input.stream), &input.status) != 0)
        fail(STATUS_BAD_INPUT, "cannot open %s: %s", input.name, strerror(errno));
    if (isatty(fileno(input.stream)))
        fail(STATUS_BAD_INPUT, "%s is a terminal: name %s, or pipe one in (see --help)", input.name, wanted);
    input.piped = standard || !S_ISREG(input.status.st_mode);
    input.start_size = read_bytes(&input, input.start, sizeof input.start);
    if (input.start_size == 0)
        fail(STATUS_BAD_INPUT, "%s is empty: expected %s", input.name, wanted);
    input.is_hdf5 = hdf5_has_signature(input.start, input.start_size);
    return input;
}

static void input_close(Input *input)
{
    if (input->stream != stdin)
        fclose(input->stream);
    input->stream = NULL;
}

// All of the input, or else more than `limit` bytes of it.
static char *read_and_close(Input *input, size_t limit, size_t *size)
{
    size_t capacity = FIRST_CAPACITY;
    char *bytes = memcpy(reallocate(NULL, capacity, 1), input->start, input->start_size);
    *size = input->start_size;
    while ((*size += read_bytes(input, bytes + *size, capacity - *size)) == capacity && *size <= limit) {
        capacity += capacity / 2;
        bytes = reallocate(bytes, capacity, 1);
    }
    input_close(input);
    return bytes;
}

Deck *input_deck(Input *input, char *const *overrides, int override_count)
{
    if (input->is_hdf5)
        fail(STATUS_BAD_INPUT, "%s is an HDF5 file, not a deck; fd-run carries on from a state", input->name);
    size_t size = 0;
    char *bytes = read_and_close(input, MAX_DECK_BYTES, &size);
    Deck *deck = deck_parse(input->name, bytes, (int64_t)size, overrides, override_count);
    free(bytes);
    choose_frame(deck);
    return deck;
}

Hdf5Node input_hdf5(Input *input)
{
    if (!input->is_hdf5) {
        input_close(input);
        fail(STATUS_BAD_INPUT, "%s is not a state file: it is not HDF5 (fd-init makes a state from a deck%s)",
             input->name, input->piped ? ", and fd-diag passes one on with --pass" : "");
    }
    if (!input->piped) {
        input_close(input);
        return hdf5_open(input->name);
    }
    size_t size = 0;
    char *bytes = read_and_close(input, SIZE_MAX, &size);
    return hdf5_open_image(input->name, bytes, size);
}

bool input_is_file(const Input *input, const char *path)
{
    struct stat file;
    return !is_standard_stream(path) && S_ISREG(input->status.st_mode) && stat(path, &file) == 0 &&
           file.st_dev == input->status.st_dev && file.st_ino == input->status.st_ino;
}
