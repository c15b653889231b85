// Settings that run, but spoil the result.
#pragma once

#include "common/deck/deck.h"

// Each warning names a key and its cure, on standard error. The deck must have passed setup_check().
void warn_of_settings(const Deck *given);

// A warning that begins with where the key got its value.
void warn_of_key(const Deck *deck, const char *section, const char *key, const char *format, ...)
    __attribute__((format(printf, 4, 5)));
