// A small deck that the deck's tests vary.
#pragma once

#include <math.h>
#include <stdlib.h>

#include "common/deck/parse.h"
#include "tests/unit/expect_failure.h"

#define GRID_TEXT "[grid]\nz_min = -10 um\nz_max = 30 um\nnz = 800\nr_max = 20 um\nnr = 50\n" // lines 1 to 6
#define EMPTY_BOX GRID_TEXT "[run]\nsteps = 10\n"                                             // to 8
#define LASER_TEXT "[laser]\na0 = 4\nwaist = 5 um\nlength = 3 um\nz = 15 um\n"                // to 13
#define FULL_DECK EMPTY_BOX LASER_TEXT "[species.Electrons]\ndensity = 4e18 cm^-3\n"          // to 15

#define OVERRIDES(...) (char *[]){__VA_ARGS__}, (int)(sizeof((char *[]){__VA_ARGS__}) / sizeof(char *))

static inline Deck *parse_text(const char *text, char *const *overrides, int count)
{
    return deck_parse("t.ini", text, (int64_t)strlen(text), overrides, count);
}

#define assert_close(value, expected, tolerance)                                                             \
    do {                                                                                                     \
        double value_ = (value), expected_ = (expected);                                                     \
        if (!(fabs(value_ - expected_) <= (tolerance)*fabs(expected_)))                                      \
            fail_msg("%s is %.17g, not %.17g", #value, value_, expected_);                                   \
    } while (0)

// Seeded random whole numbers, from 0 to count - 1.
static inline int draw(unsigned *seed, size_t count)
{
    return (int)((size_t)rand_r(seed) % count);
}

#define COUNT(array) (sizeof(array) / sizeof *(array))
