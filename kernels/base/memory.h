// Allocation that never returns NULL. Release everything with free().
#pragma once

#include <stddef.h>

// `count` zeroed items, aligned to a cache line.
void *allocate(size_t count, size_t size) __attribute__((returns_nonnull));

// The same, not zeroed. A page then lands near the thread that first writes to it.
void *allocate_untouched(size_t count, size_t size) __attribute__((returns_nonnull));

// Grows or shrinks a plain array. New items are not zeroed, and alignment is malloc's.
void *reallocate(void *items, size_t count, size_t size) __attribute__((returns_nonnull));

// Ends the program, from any thread.
void out_of_memory(size_t count, size_t size) __attribute__((noreturn));
