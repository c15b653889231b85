// Cuts a column's heading into words, numbers, units and signs.
#pragma once

#include "common/base/units.h"

typedef enum {
    TOKEN_END,
    TOKEN_WORD,
    TOKEN_NUMBER,
    TOKEN_UNIT,
    TOKEN_OPEN,
    TOKEN_CLOSE,
    TOKEN_COMMA,
    TOKEN_SIGN
} TokenKind;

typedef struct {
    TokenKind kind;
    char text[48]; // in lower case, as no table is in megametres
    int begin, end;
    double number;
    bool scientific; // a number such as 1e18 or 10^18
    UnitPower unit;
} Token;

// The first token from `from` on. An x before a number comes as the sign *.
Token heading_token(const char *heading, int from);
