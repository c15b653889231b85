// The name and the unit of a column: "z (mm)", "z [mm]", "z/mm", "z_mm" or "n (1e18 cm^-3)".
#pragma once

#include "common/base/units.h"

typedef struct {
    char name[64];
    char unit_text[64]; // empty if it gives none
    bool known;         // whether `unit` is set
    UnitPower unit;
} Heading;

Heading heading_read(const char *text);

// For a row of units under the names.
void heading_set_unit(Heading *heading, const char *text);

bool heading_is_in(const Heading *heading, UnitKind kind);
