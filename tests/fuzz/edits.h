// Changes to a state file that keep its checksums right, as a user's script would make them.
#pragma once

#include <stddef.h>
#include <stdint.h>

// Any bytes are a list of edits to attributes, values, shapes, types, links and the stored deck.
void edit_state_file(const char *path, const uint8_t *bytes, size_t size);
