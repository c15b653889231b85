// The shortest ramp or layer of a profile along z.
#pragma once

// Lengths are infinite if there is none.
typedef struct {
    double length, z;
    double drop_z; // of a jump down that leaves a part of the profile; NaN if there is none
} Feature;

// Of `count` values that are not negative, `spacing` apart from `first_z` on. A ramp is a rise or a fall by a
// tenth of the peak or more, and its length is that over its steepest slope. A jump is no ramp, but two jumps
// make a layer.
Feature shortest_feature(const float *values, int count, double first_z, double spacing);
