// Colour maps. Their brightness changes steadily, so that they also read without red-green vision.
#pragma once

#include <stdint.h>

enum { CHANNELS = 3, MAX_PALETTE_COLOURS = 9 };

// Evenly spaced colours, as 0xRRGGBB.
typedef struct {
    int count;
    uint32_t colours[MAX_PALETTE_COLOURS];
} Palette;

extern const Palette DENSITY_PALETTE; // black through blue to white
extern const Palette SIGNED_PALETTE;  // blue through white to red
extern const Palette LASER_PALETTE;   // dark red through orange to pale yellow
extern const Palette CHARGE_PALETTE;  // pale green through blue to black, on white

// Lays the colour at `position`, from 0 to 1, over a pixel. Positions beyond an end take that end's colour.
void palette_paint(const Palette *palette, double position, double opacity, uint8_t pixel[CHANNELS]);
