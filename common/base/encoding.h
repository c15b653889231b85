// Text as people save it. The caller frees every result.
#pragma once

#include <stdint.h>

// UTF-8 with LF line ends and no byte-order mark, from UTF-8, UTF-16, UTF-32 or Windows-1252 (which covers
// Latin-1). Fails with STATUS_BAD_INPUT, naming the file, if the bytes are not text.
char *encoding_to_utf8(const char *name, const char *bytes, int64_t size) __attribute__((returns_nonnull));

// UTF-8 text with each kind of blank as an ASCII space, and invisible marks removed.
char *encoding_plain_spaces(const char *text) __attribute__((returns_nonnull));

// UTF-8 text with typeset mathematics in ASCII: minus and times signs, micro, degrees and superscripts.
char *encoding_plain_symbols(const char *text) __attribute__((returns_nonnull));

// Without the markup of LaTeX's formulas, so that $\mu$m is um and 10^{18} is 10^18. The caller frees it.
char *encoding_plain_latex(const char *text);
