// Settings that run, but spoil the result.
#pragma once

#include "common/deck/deck.h"

// Each warning names a key and its cure, on standard error. The deck must have passed setup_check().
void warn_of_settings(const Deck *deck);
