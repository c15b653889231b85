// A formula as the user writes it, and the names that it may use.
#pragma once

#include "common/base/units.h"

enum { MAX_NAME_LENGTH = 32, MAX_VALUE_LENGTH = 4096, MAX_EXPRESSION_DEPTH = 64 };

// An expression that is evaluated later, at many points. See expression.h.
typedef struct {
    char *text;  // NULL when an optional key is absent
    char *place; // for messages: "lwfa.ini:24: species.electrons.profile"
    UnitKind quantity;
} Formula;

typedef struct {
    const char *name;
    double value; // in SI
    Dimension dimension;
} Constant;

typedef struct {
    Constant *list;
    int count;
} Constants;
