// The numbers that a particle carries, besides its id.
//
// To add one, give it a row here and choose its species in species_attributes(). It starts at 0, and is then
// sorted, sent, copied, saved and compared with the rest.
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "kernels/base/constants.h"
#include "kernels/base/real.h"

// In the place of a unit's value in SI.
#define CELL_LENGTH 0.0
#define WHOLE_NUMBER (-1.0) // files hold it as an integer, without a unit

// A row has the index, the dataset in the state file, the SI unit, and the code's unit in that one.
// clang-format off

// Every particle has these. z counts from the tile's lower edge. u is gamma beta, half a step before the position.
#define COMMON_ATTRIBUTES(ROW)                              \
    ROW(P_X,             "x",             "m", UNIT_LENGTH) \
    ROW(P_Y,             "y",             "m", UNIT_LENGTH) \
    ROW(P_Z,             "z",             "m", CELL_LENGTH) \
    ROW(P_UX,            "ux",            "1", 1)           \
    ROW(P_UY,            "uy",            "1", 1)           \
    ROW(P_UZ,            "uz",            "1", 1)           \
    ROW(P_WEIGHT,        "weight",        "1", UNIT_WEIGHT) \
    REST_ATTRIBUTES(ROW)

// What rounding took from the position. Without it a slow particle far from the axis would not move.
#ifdef SINGLE_PRECISION
#define REST_ATTRIBUTES(ROW)                                \
    ROW(P_X_REST,        "x_rest",        "m", UNIT_LENGTH) \
    ROW(P_Y_REST,        "y_rest",        "m", UNIT_LENGTH) \
    ROW(P_Z_REST,        "z_rest",        "m", CELL_LENGTH)
#else
#define REST_ATTRIBUTES(ROW)
#endif

// Only some species have these, and only those pay for them.
#define OPTIONAL_ATTRIBUTES(ROW)                            \
    ROW(P_CHARGE_STATE,  "charge_state",  "1", WHOLE_NUMBER)

// These last only from the push to the end of the step: the position before it, under an envelope 1 / gamma of
// that move, and in a boosted frame the momentum before it.
#define MID_STEP_ATTRIBUTES(ROW)                            \
    ROW(P_OLD_X,         "old_x",         "m", UNIT_LENGTH) \
    ROW(P_OLD_Y,         "old_y",         "m", UNIT_LENGTH) \
    ROW(P_OLD_Z,         "old_z",         "m", CELL_LENGTH) \
    ROW(P_INVERSE_GAMMA, "inverse_gamma", "1", 1)           \
    ROW(P_OLD_UX,        "old_ux",        "1", 1)           \
    ROW(P_OLD_UY,        "old_uy",        "1", 1)           \
    ROW(P_OLD_UZ,        "old_uz",        "1", 1)

#define PARTICLE_ATTRIBUTES(ROW) COMMON_ATTRIBUTES(ROW) OPTIONAL_ATTRIBUTES(ROW) MID_STEP_ATTRIBUTES(ROW)

#define ROW_INDEX(index, ...) index,
#define ROW_IF_WHOLE(index, name, unit, unit_si) | ((unit_si) == WHOLE_NUMBER ? ATTRIBUTE_BIT(index) : 0)
#define ROW_COUNT(...) +1 // NOLINT(bugprone-macro-parentheses)
typedef enum { PARTICLE_ATTRIBUTES(ROW_INDEX) ATTRIBUTE_COUNT } Attribute;
// clang-format on

enum {
    COMMON_COUNT = COMMON_ATTRIBUTES(ROW_COUNT),
    LASTING_COUNT = COMMON_COUNT OPTIONAL_ATTRIBUTES(ROW_COUNT),
    P_ID = ATTRIBUTE_COUNT // the id, in the place of an attribute
};

typedef struct {
    const char *name, *unit;
    double unit_si;
} AttributeRow;

extern const AttributeRow ATTRIBUTES[ATTRIBUTE_COUNT];

// Bit `a` stands for attribute `a`.
typedef uint64_t AttributeSet;

#define ATTRIBUTE_BIT(a) ((AttributeSet)1 << (a))
#define COMMON_SET (ATTRIBUTE_BIT(COMMON_COUNT) - 1)
#define LASTING_SET (ATTRIBUTE_BIT(LASTING_COUNT) - 1)
#define WHOLE_SET (0 PARTICLE_ATTRIBUTES(ROW_IF_WHOLE))

// The set's first from `a` on, or else ATTRIBUTE_COUNT.
HOST_DEVICE int next_attribute(AttributeSet set, int a)
{
    while (a < ATTRIBUTE_COUNT && !(set & ATTRIBUTE_BIT(a)))
        a++;
    return a;
}

#define FOR_EACH_ATTRIBUTE(a, set) /* NOLINTNEXTLINE(bugprone-macro-parentheses) */                          \
    for (int a = next_attribute(set, 0); a < ATTRIBUTE_COUNT; a = next_attribute(set, a + 1))

// With its id.
static inline size_t particle_bytes(AttributeSet set)
{
    return sizeof(uint64_t) + __builtin_popcountll(set) * sizeof(real);
}
