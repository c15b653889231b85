// Tells what a hand-over has carried and lost.
#pragma once

#include <stdio.h>

#include "common/diagnostics/field_energy.h"
#include "common/handover/particles.h"

typedef struct {
    FieldTotals before, after; // the second before any new pulse or beam
    Tally tallies[MAX_SPECIES];
} Ledger;

// It also warns of a loss that is likely to matter.
void report_hand_over(FILE *stream, const HandOver *plan, const Pulses *pulses, const Ledger *ledger,
                      const char *name);
