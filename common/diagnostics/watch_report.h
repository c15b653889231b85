// The alarms in words: what was seen, at which step, and the cure.
#pragma once

#include <stdio.h>

#include "common/state/state.h"

// Whether `watch` has an alarm that `known` lacks.
bool has_new_alarms(const Watch *watch, const Watch *known);

// Warns of each of those. With NULL for `known`, of all.
void warn_of_alarms(const Deck *deck, const Watch *watch, const Watch *known);

// As lines of `fd-diag info`.
void alarms_print(FILE *stream, const Deck *deck, const Watch *watch);
