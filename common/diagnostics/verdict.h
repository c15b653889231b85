// The running result of a comparison of two states, and the lines that report it.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>

typedef struct {
    FILE *report;
    bool exact;       // every bit must agree
    double tolerance; // otherwise: the largest error allowed, relative to a dataset's scale
    bool different;
    double largest_error;
    char largest_in[128]; // the dataset that has it
} Verdict;

// The values of one dataset, seen pair by pair.
typedef struct {
    double scale; // the caller sets this, and zeroes the rest
    size_t count, failures;
    // The worst pair:
    double error, a, b;
    size_t index;
} Tally;

// `index` is anything that lets the caller say where the pair is.
void tally_add(Tally *tally, const Verdict *verdict, double a, double b, size_t index);

// Takes in a finished tally. If it failed, reports its worst pair as lying at `place`, in SI.
void verdict_add_tally(Verdict *verdict, const Tally *tally, const char *dataset, const char *place,
                       double unit_si, const char *unit);

// Reports a difference that no tolerance excuses, unless `a` equals `b`. Returns whether they are equal.
bool verdict_require_equal(Verdict *verdict, const char *name, double a, double b);

// Reports any other such difference, as one line.
void verdict_add_difference(Verdict *verdict, const char *format, ...) __attribute__((format(printf, 2, 3)));

// Prints the last line of the report.
void verdict_conclude(const Verdict *verdict);
