#include "common/plot/chart.h"

#include <stdlib.h>
#include <string.h>

// In pixels, at full size.
enum {
    RIGHT_ROOM = 50,
    TOP_ROOM = 30,
    TITLE_ROOM = 60,
    LINE_HEIGHT = 38,
    KEY_SAMPLE = 100,
    WIDEST_KEY = 440
};

// Okabe and Ito's colours, which stay apart without red-green vision.
static const unsigned COLOURS[] = {0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9, 0x000000};
static const int MARKERS[] = {7, 5, 9, 13, 11, 15};
enum { COLOUR_COUNT = sizeof COLOURS / sizeof *COLOURS, MARKER_COUNT = sizeof MARKERS / sizeof *MARKERS };

static const double LOGARITHMIC_DEPTH = 1e-6; // of a filled curve, below its peak

typedef struct {
    int columns, rows;
    double size; // of the text, over the full size
    int key_width;
    double key_size;
} Layout;

static double longest(const char *const *texts, int count)
{
    size_t length = 0;
    for (int i = 0; i < count; i++)
        if (texts[i] && strlen(texts[i]) > length)
            length = strlen(texts[i]);
    return (double)length;
}

static Layout lay_out(const Chart *chart)
{
    int count = chart->panel_count;
    Layout layout = {.columns = count == 1 ? 1 : count <= 4 ? 2 : count <= 9 ? 3 : 4};
    layout.rows = (count + layout.columns - 1) / layout.columns;
    layout.size = layout.rows > 2 ? 0.55 : layout.columns > 2 ? 0.7 : layout.rows > 1 ? 0.8 : 1;

    const Panel *first = &chart->panels[0];
    if (!first->curves[0].name)
        return layout;
    double width = FONT_SIZE * LETTER_WIDTH * longest(chart->key_heading, chart->key_heading_count);
    for (int c = 0; c < first->curve_count; c++)
        width = fmax(width, KEY_SAMPLE + FONT_SIZE * LETTER_WIDTH * longest(&first->curves[c].name, 1));
    double height = LINE_HEIGHT * (first->curve_count + chart->key_heading_count + 3);
    layout.key_size =
        fmax(0.3, fmin(fmin(layout.size, 0.85), fmin(WIDEST_KEY / width, PICTURE_HEIGHT / height)));
    layout.key_width = (int)fmin(width * layout.key_size, WIDEST_KEY) + 10;
    return layout;
}

static Rectangle panel_area(const Chart *chart, const Layout *layout, int index)
{
    int width = (PICTURE_WIDTH - layout->key_width) / layout->columns;
    int height = (PICTURE_HEIGHT - (chart->title ? TITLE_ROOM : 0)) / layout->rows;
    int left = (int)(ROOM_BESIDE * FONT_SIZE * layout->size),
        bottom = (int)(ROOM_BELOW * FONT_SIZE * layout->size);
    return (Rectangle){index % layout->columns * width + left,
                       (layout->rows - 1 - index / layout->columns) * height + bottom,
                       width - left - (int)(RIGHT_ROOM * layout->size), height - bottom - TOP_ROOM};
}

static bool is_drawn(const Chart *chart, const Curve *curve, size_t i)
{
    return i < curve->count && isfinite(curve->points[i].x) && isfinite(curve->points[i].y) &&
           (!chart->logarithmic || curve->points[i].y > 0);
}

static void write_words(Gnuplot *gnuplot, const Chart *chart, AxisPlace place)
{
    double font = place.font;
    fputs("set xtics (", gnuplot->script);
    for (int i = 0; i < chart->word_count; i++) {
        font = font_to_fit(chart->words[i], font, (double)place.area.width / chart->word_count);
        gnuplot_tic_label(gnuplot, chart->words[i]);
        fprintf(gnuplot->script, " %d%s", i, i + 1 < chart->word_count ? ", " : "");
    }
    fprintf(gnuplot->script, ") noenhanced font ',%.1f'\n", font);
}

static double write_x_axis(Gnuplot *gnuplot, const Chart *chart, Range x, AxisPlace place)
{
    Range shown = chart->words ? (Range){-0.5, chart->word_count - 0.5}
                               : range_padded(x, chart->style == STYLE_MARKED ? 0.05 : 0);
    double factor = axis_write(gnuplot, chart->x, shown, place);
    if (chart->words)
        write_words(gnuplot, chart, place);
    return factor;
}

static Range shown_y_range(const Chart *chart, Range y)
{
    bool filled = chart->style == STYLE_FILLED;
    if (isnan(y.low))
        return (Range){1, 10};
    if (chart->logarithmic) { // whole decades, with a tic just inside each end
        double low = fmax(y.low, filled ? LOGARITHMIC_DEPTH * y.high : 0);
        return (Range){0.999 * pow(10, floor(log10(low) - 0.01)),
                       1.001 * pow(10, ceil(log10(y.high) + 0.01))};
    }
    Range shown = range_padded(y, 0.06);
    return filled ? (Range){0, shown.high} : shown;
}

static double write_y_axis(Gnuplot *gnuplot, const Chart *chart, Axis axis, Range y, AxisPlace place)
{
    double factor = axis_write(gnuplot, axis, shown_y_range(chart, y), place);
    if (isnan(y.low))
        fprintf(gnuplot->script,
                "unset ytics\nset label 'no values%s' at graph 0.5,0.5 center font ',%.1f'\n",
                chart->logarithmic ? " above zero" : "", place.font);
    return factor;
}

static void write_key(Gnuplot *gnuplot, const Chart *chart, const Layout *layout, Rectangle area)
{
    double left = PICTURE_WIDTH - layout->key_width - 10, font = FONT_SIZE * layout->key_size;
    double top = area.bottom + area.height, line = LINE_HEIGHT * layout->key_size;
    for (int i = 0; i < chart->key_heading_count; i++)
        gnuplot_label(gnuplot, (Label){chart->key_heading[i], left, top - (i + 0.5) * line, font,
                                       .room = layout->key_width + 10, .from_left = true});
    fprintf(gnuplot->script,
            "set key at screen %.9f,%.9f left top Left reverse samplen 2 spacing 1.2 maxcols 1 "
            "noenhanced font ',%.1f'\n",
            screen_x(left), screen_y(top - chart->key_heading_count * line), font);
}

static void write_plot_command(Gnuplot *gnuplot, const Chart *chart, const Panel *panel, double size)
{
    for (int c = 0; c < panel->curve_count; c++) {
        unsigned colour = COLOURS[c % COLOUR_COUNT];
        fputs(c == 0 ? "plot " : ", ", gnuplot->script);
        if (chart->style == STYLE_FILLED)
            fprintf(
                gnuplot->script,
                "$curve%d using 1:2 with filledcurves x1 fillcolor '#%06x' fillstyle transparent solid 0.25 "
                "noborder notitle, ",
                c, colour);
        fprintf(gnuplot->script,
                "$curve%d using 1:2:($3*%.2f) with linespoints linecolor '#%06x' linewidth %.2f dashtype %d "
                "pointtype %d pointsize variable title ",
                c, (gnuplot->format == FORMAT_SVG ? 1 : 2) * size, colour, 2.2 * size, 1 + c / COLOUR_COUNT,
                MARKERS[c % MARKER_COUNT]);
        gnuplot_string(gnuplot, panel->curves[c].name ? panel->curves[c].name : "");
        fputs(" noenhanced", gnuplot->script);
    }
    fputc('\n', gnuplot->script);
}

// The third column says whether a point gets a marker: one between two gaps would not show without.
static void write_points(FILE *script, const Chart *chart, const Curve *curve, int index, Point factor,
                         double bottom)
{
    fprintf(script, "$curve%d << END\n", index);
    for (size_t i = 0; i < curve->count; i++) {
        bool alone = !is_drawn(chart, curve, i - 1) && !is_drawn(chart, curve, i + 1);
        if (chart->style == STYLE_FILLED) // an empty bin is no gap, even on a logarithmic axis
            fprintf(script, "%.12g %.12g 0\n", curve->points[i].x * factor.x,
                    fmax(curve->points[i].y, bottom) * factor.y);
        else if (is_drawn(chart, curve, i))
            fprintf(script, "%.12g %.12g %d\n", curve->points[i].x * factor.x, curve->points[i].y * factor.y,
                    chart->style == STYLE_MARKED || alone);
        else if (is_drawn(chart, curve, i - 1))
            fputc('\n', script);
    }
    fputs("\n1e300 1 0\nEND\n", script); // out of sight, as gnuplot complains of a curve with no point
}

static void write_panel(Gnuplot *gnuplot, const Chart *chart, const Layout *layout, int index)
{
    const Panel *panel = &chart->panels[index];
    Range x = OPEN_RANGE, y = OPEN_RANGE;
    for (const Curve *curve = panel->curves; curve < panel->curves + panel->curve_count; curve++)
        for (size_t i = 0; i < curve->count; i++) {
            range_include(&x, curve->points[i].x);
            if (is_drawn(chart, curve, i))
                range_include(&y, curve->points[i].y);
        }

    Rectangle area = panel_area(chart, layout, index);
    double font = FONT_SIZE * layout->size;
    gnuplot_begin_panel(gnuplot, area);
    fputs("set grid linetype 1 linecolor '#e4e4e4' linewidth 0.7\n", gnuplot->script);
    if (chart->title && index == 0)
        gnuplot_title(gnuplot, chart->title,
                      layout->columns > 1 ? PICTURE_WIDTH / 2 : area.left + area.width / 2);
    if (layout->key_width > 0 && index == 0)
        write_key(gnuplot, chart, layout, area);
    Point factor = {write_x_axis(gnuplot, chart, x, (AxisPlace){SIDE_BOTTOM, area, font, false}), 0};
    factor.y =
        write_y_axis(gnuplot, chart, panel->y, y, (AxisPlace){SIDE_LEFT, area, font, chart->logarithmic});
    for (int c = 0; c < panel->curve_count; c++)
        write_points(gnuplot->script, chart, &panel->curves[c], c, factor, shown_y_range(chart, y).low);
    write_plot_command(gnuplot, chart, panel, layout->size);
}

void chart_draw(const Chart *chart, const char *path)
{
    const Layout layout = lay_out(chart);
    Gnuplot gnuplot = gnuplot_start(path);
    // gnuplot parses tics and keys as markup to measure them, and complains, even if they are `noenhanced`.
    if (!chart->panels[0].y.markup)
        fputs("set termoption noenhanced\n", gnuplot.script);
    fputs("set multiplot\n", gnuplot.script);
    for (int p = 0; p < chart->panel_count; p++)
        write_panel(&gnuplot, chart, &layout, p);
    fputs("unset multiplot\n", gnuplot.script);
    gnuplot_finish(&gnuplot);
}
