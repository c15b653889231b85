// The grammar of expressions.
#pragma once

#include "common/formula/terms.h"

// Reads the whole of the translation's text.
Term syntax_read(Translation *translation);
