#include "common/base/text.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "kernels/base/memory.h"

char *text_format(const char *format, ...)
{
    char *text = NULL;
    va_list arguments;
    va_start(arguments, format);
    int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    if (length < 0)
        out_of_memory(strlen(format), 1);
    return text;
}

char *text_copy(const char *text)
{
    return text_format("%s", text);
}

void text_replace(char **text, char *with)
{
    free(*text);
    *text = with;
}
