#include "kernels/base/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

static ErrorHandler *registered;

void set_kernel_error_handler(ErrorHandler *handler)
{
    registered = handler;
}

void kernel_error(int cause, const char *format, ...)
{
    char message[8192];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    if (registered)
        registered(cause, message);
    fprintf(stderr, "%s\n", message);
    abort();
}
