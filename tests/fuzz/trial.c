// The linker's --wrap sends our own calls to these functions, and leaves those of the libraries alone.
#include "tests/fuzz/trial.h"

#include <hdf5.h>
#include <omp.h>
#include <search.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <zstd.h>

#include "common/base/fail.h"

// Each is a tree of what the present trial holds.
static void *blocks, *decompressors;
static bool in_trial, running;
static const char *expected_name;
static jmp_buf escape;

static int by_address(const void *a, const void *b)
{
    return ((uintptr_t)a > (uintptr_t)b) - ((uintptr_t)a < (uintptr_t)b);
}

static void *hold(void **tree, void *address)
{
    if (in_trial && address)
        tsearch(address, tree, by_address);
    return address;
}

static void *let_go(void **tree, void *address)
{
    tdelete(address, tree, by_address);
    return address;
}

// NOLINTBEGIN(bugprone-reserved-identifier): the linker chooses these names
int __real_posix_memalign(void **block, size_t alignment, size_t size);
void *__real_reallocarray(void *block, size_t count, size_t size);
int __real_vasprintf(char **text, const char *format, va_list arguments);
void __real_free(void *block);
ZSTD_DCtx *__real_ZSTD_createDCtx(void);
size_t __real_ZSTD_freeDCtx(ZSTD_DCtx *decompressor);

int __wrap_posix_memalign(void **block, size_t alignment, size_t size)
{
    int error = __real_posix_memalign(block, alignment, size);
    hold(&blocks, error ? NULL : *block);
    return error;
}

void *__wrap_reallocarray(void *block, size_t count, size_t size)
{
    return hold(&blocks, __real_reallocarray(let_go(&blocks, block), count, size));
}

int __wrap_vasprintf(char **text, const char *format, va_list arguments)
{
    int length = __real_vasprintf(text, format, arguments);
    hold(&blocks, length < 0 ? NULL : *text);
    return length;
}

void __wrap_free(void *block)
{
    __real_free(let_go(&blocks, block));
}

ZSTD_DCtx *__wrap_ZSTD_createDCtx(void)
{
    return hold(&decompressors, __real_ZSTD_createDCtx());
}

size_t __wrap_ZSTD_freeDCtx(ZSTD_DCtx *decompressor)
{
    return __real_ZSTD_freeDCtx(let_go(&decompressors, decompressor));
}
// NOLINTEND(bugprone-reserved-identifier)

static void free_decompressor(void *decompressor)
{
    __real_ZSTD_freeDCtx(decompressor);
}

static void release_everything(void)
{
    hid_t file = H5I_INVALID_HID;
    while (H5Fget_obj_ids(H5F_OBJ_ALL, H5F_OBJ_FILE, 1, &file) > 0 && H5Fclose(file) >= 0)
        continue;
    tdestroy(decompressors, free_decompressor);
    tdestroy(blocks, __real_free);
    blocks = decompressors = NULL;
}

static void judge_failure(Status status, const char *message)
{
    if (!running && (status != STATUS_BAD_INPUT || !strstr(message, expected_name))) {
        fprintf(stderr, "expected status 2 and \"%s\", but got %d and: %s\n", expected_name, status, message);
        abort();
    }
    longjmp(escape, 1);
}

void trial_begins_to_run(void)
{
    running = true;
}

bool run_trial(Trial *trial, const uint8_t *bytes, size_t size, const char *name)
{
    omp_set_num_threads(1); // the trees have no lock
    expected_name = name;
    running = false;
    in_trial = true;
    fail_set_handler(judge_failure);
    if (setjmp(escape) != 0) {
        in_trial = false;
        release_everything();
        return false;
    }
    trial(bytes, size);
    in_trial = false;
    if (blocks || decompressors) {
        fprintf(stderr, "an input that was accepted has leaked\n");
        abort();
    }
    return true;
}
