// What involves more than one key: checks between keys, and values that follow from others.
#pragma once

#include "common/deck/deck.h"
#include "common/deck/source.h"

// Call it after values_read, on sections in the order of their kinds.
void complete_section(Deck *deck, const Section *section);
