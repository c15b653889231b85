// Expressions with no variables, which are evaluated as the deck is read. They are in expression.c.
#pragma once

#include "common/deck/terms.h"

// The value in SI, which is finite. Both fail with STATUS_BAD_INPUT, naming the place.
double evaluate_quantity(const Deck *deck, const char *place, const char *text, UnitKind quantity);
Constant evaluate_constant(const Deck *deck, const char *place, const char *text);
