#include "common/plot/image.h"

#include <stdlib.h>
#include <string.h>

#include "kernels/base/memory.h"

enum { BAR_DISTANCE = 30, BAR_WIDTH = 30, BAR_GAP = 50 };

uint8_t *image_blank(Rectangle area)
{
    size_t size = (size_t)area.width * (size_t)area.height * CHANNELS;
    return memset(allocate(size, 1), 0xff, size);
}

double colour_position(const ColourScale *scale, double value)
{
    const Range range = scale->range;
    return scale->logarithmic ? log(value / range.low) / log(range.high / range.low)
                              : (value - range.low) / (range.high - range.low);
}

// The pixels have axes of their own, so that no rounding of the user's can drop a row of them.
static void write_pixels(FILE *script, Rectangle area, const uint8_t *pixels, const char *y)
{
    fprintf(script, "set x2range [-0.5:%d.5]\nset %srange [-0.5:%d.5]\n", area.width - 1, y, area.height - 1);
    fprintf(script, "plot '-' binary array=(%d,%d) format='%%uchar%%uchar%%uchar' axes x2%s with rgbimage\n",
            area.width, area.height, strcmp(y, "y") == 0 ? "y1" : y);
    fwrite(pixels, CHANNELS, (size_t)area.width * (size_t)area.height, script);
}

void image_write(Gnuplot *gnuplot, const Image *image)
{
    axis_write(gnuplot, image->x, image->x_range, (AxisPlace){SIDE_BOTTOM, image->area, FONT_SIZE, false});
    if (image->y.name)
        axis_write(gnuplot, image->y, image->y_range, (AxisPlace){SIDE_LEFT, image->area, FONT_SIZE, false});
    write_pixels(gnuplot->script, image->area, image->pixels, "y2");
}

static void write_bar(Gnuplot *gnuplot, const ColourScale *scale, Rectangle area)
{
    uint8_t *pixels = image_blank(area);
    for (int row = 0; row < area.height; row++)
        for (ptrdiff_t i = (ptrdiff_t)row * area.width; i < (ptrdiff_t)(row + 1) * area.width; i++)
            palette_paint(scale->palette, (row + 0.5) / area.height, 1, &pixels[i * CHANNELS]);
    gnuplot_begin_panel(gnuplot, area);
    axis_write(gnuplot, scale->axis, scale->range,
               (AxisPlace){SIDE_RIGHT, area, FONT_SIZE, scale->logarithmic});
    write_pixels(gnuplot->script, area, pixels, "y");
    free(pixels);
}

void colour_bars_write(Gnuplot *gnuplot, const ColourScale *scales, int count, Rectangle beside)
{
    int pitch = (beside.height + BAR_GAP) / count;
    for (int i = 0; i < count; i++)
        write_bar(gnuplot, &scales[i],
                  (Rectangle){beside.left + beside.width + BAR_DISTANCE, beside.bottom + i * pitch, BAR_WIDTH,
                              pitch - BAR_GAP});
}
