// Errors that end the program. Kernels do no I/O, so they report to a handler that the layer above registers.
#pragma once

// A cause is one of these, or the exit status of another rank that has failed. Only the first may come from
// inside a parallel region.
enum { ERROR_NO_MEMORY = -1, ERROR_ON_DEVICE = -2 };

// It must not return. Without one, an error aborts.
typedef void ErrorHandler(int cause, const char *message);
void set_kernel_error_handler(ErrorHandler *handler);

void kernel_error(int cause, const char *format, ...) __attribute__((noreturn, format(printf, 2, 3)));
