// The name and the unit of a column: "z (mm)", "z_mm", "n (1e18 cm^-3)", "ne x1e18 [/cc]" or "log10(n/m^-3)".
#pragma once

#include "common/base/units.h"

typedef struct {
    char text[128]; // as it was written
    char name[64];
    char unit_text[64]; // empty if it gives none
    bool known;         // whether `unit` is set
    UnitPower unit;
    double factor;     // of the unit, or 0 if it gives none
    bool ten_too_many; // perhaps: the factor is written as 10e18
    double log_base;   // of the logarithm that the column holds, or 0
    char fault[192];   // why the column cannot be read, or empty
} Heading;

Heading heading_read(const char *text);

// For a row of units under the names.
void heading_set_unit(Heading *heading, const char *text);

bool heading_is_in(const Heading *heading, UnitKind kind);

// Of a known unit with its factor, in SI.
double heading_size(const Heading *heading);

// A cell's number, with the column's logarithm undone.
double heading_linear(const Heading *heading, double number);
