// The grammar of expressions.
#pragma once

#include "common/deck/terms.h"

// Reads the whole of the translation's text.
Term syntax_read(Translation *translation);
