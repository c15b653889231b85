#pragma once

#include <stdio.h>

#include "common/deck/deck.h"

#define REPORT_LABEL "  %-28s"

// What follows from a deck that has passed setup_check(): its scales, its grid, and what the run will cost.
void print_deck_report(FILE *stream, const Deck *deck);
