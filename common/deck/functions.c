#include "common/deck/functions.h"

#include <stddef.h>

#define TABLE_ROW(name, arguments, function, rule) {#name, rule, CALL_##name, .of_##arguments = (function)},

const Function FUNCTIONS[] = {EACH_FUNCTION(TABLE_ROW){.name = NULL}};
