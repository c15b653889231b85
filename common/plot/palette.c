#include "common/plot/palette.h"

#include <math.h>

const Palette DENSITY_PALETTE = {7, {0x04060f, 0x10264d, 0x1c4f8a, 0x2f83b8, 0x62b6d6, 0xaee0ea, 0xffffff}};
const Palette SIGNED_PALETTE = {
    9, {0x0b2f66, 0x2467ae, 0x5fa3d0, 0xb7d7ea, 0xfbfbfb, 0xf8c5aa, 0xe47f60, 0xba2c30, 0x680a1e}};
const Palette LASER_PALETTE = {5, {0x7a0d2e, 0xd42a20, 0xfb7a14, 0xffc93c, 0xfffbd0}};
const Palette CHARGE_PALETTE = {6, {0xbfe6b8, 0x6cc7bd, 0x2a9fc4, 0x2565ad, 0x28308c, 0x14082e}};

static double channel_of(uint32_t colour, int channel)
{
    return colour >> 8 * (CHANNELS - 1 - channel) & 0xff;
}

void palette_paint(const Palette *palette, double position, double opacity, uint8_t pixel[CHANNELS])
{
    double place = fmin(fmax(position, 0), 1) * (palette->count - 1);
    int below = (int)fmin(place, palette->count - 2);
    for (int c = 0; c < CHANNELS; c++) {
        double from = channel_of(palette->colours[below], c), to = channel_of(palette->colours[below + 1], c);
        double colour = from + (place - below) * (to - from);
        pixel[c] = (uint8_t)lrint(pixel[c] + opacity * (colour - pixel[c]));
    }
}
