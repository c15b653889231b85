#include "common/plot/chart.h"

#include <stdlib.h>
#include <string.h>

#include "common/plot/gnuplot.h"

// In pixels, at full size: what a panel's tics and labels take, and a letter.
enum { LEFT_ROOM = 175, BOTTOM_ROOM = 120, RIGHT_ROOM = 50, TOP_ROOM = 30, TITLE_ROOM = 60 };
enum { FONT_SIZE = 20, LETTER_WIDTH = 16, LINE_HEIGHT = 38, KEY_SAMPLE = 100, WIDEST_KEY = 440 };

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
    double width = LETTER_WIDTH * longest(chart->key_heading, chart->key_heading_count);
    for (int c = 0; c < first->curve_count; c++)
        width = fmax(width, KEY_SAMPLE + LETTER_WIDTH * longest(&first->curves[c].name, 1));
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
    int left = (int)(LEFT_ROOM * layout->size), bottom = (int)(BOTTOM_ROOM * layout->size);
    return (Rectangle){index % layout->columns * width + left,
                       (layout->rows - 1 - index / layout->columns) * height + bottom,
                       width - left - (int)(RIGHT_ROOM * layout->size), height - bottom - TOP_ROOM};
}

static bool is_drawn(const Chart *chart, const Curve *curve, size_t i)
{
    return i < curve->count && isfinite(curve->points[i].x) && isfinite(curve->points[i].y) &&
           (!chart->logarithmic || curve->points[i].y > 0);
}

// Sets the label and the range, and returns the factor from values to the numbers shown.
static double write_axis(Gnuplot *gnuplot, char letter, Axis axis, double largest, Range range, double font)
{
    AxisScale scale = axis_scale(axis, largest);
    gnuplot_set_text(gnuplot, letter == 'x' ? "xlabel" : "ylabel", scale.label, axis.markup);
    fprintf(gnuplot->script, "set %clabel font ',%.1f'\nset %crange [%.17g:%.17g]\n", letter, font, letter,
            range.low * scale.factor, range.high * scale.factor);
    free(scale.label);
    return scale.factor;
}

// A tic at a round number every `spacing` pixels or more: gnuplot's own choice crowds small panels.
static void write_tics(FILE *script, char letter, double span, int pixels, double spacing)
{
    double least = span * spacing / fmax(pixels, 2.5 * spacing), decade = pow(10, floor(log10(least)));
    double step = least / decade <= 2 ? 2 : least / decade <= 5 ? 5 : 10;
    fprintf(script, "set %ctics %.17g\n", letter, step * decade);
}

static void write_words(Gnuplot *gnuplot, const Chart *chart, int pixels, double font)
{
    double needed = LETTER_WIDTH * (longest(chart->words, chart->word_count) + 1) * chart->word_count;
    fputs("set xtics (", gnuplot->script);
    for (int i = 0; i < chart->word_count; i++) {
        gnuplot_tic_label(gnuplot, chart->words[i]);
        fprintf(gnuplot->script, " %d%s", i, i + 1 < chart->word_count ? ", " : "");
    }
    fprintf(gnuplot->script, ") noenhanced font ',%.1f'\n", fmax(6, fmin(font, FONT_SIZE * pixels / needed)));
}

static double write_x_axis(Gnuplot *gnuplot, const Chart *chart, Range x, Rectangle area, double font)
{
    Range shown = chart->words ? (Range){-0.5, chart->word_count - 0.5}
                               : range_padded(x, chart->style == STYLE_MARKED ? 0.05 : 0);
    double factor = write_axis(gnuplot, 'x', chart->x, chart->words ? 1 : range_magnitude(x), shown, font);
    if (chart->words)
        write_words(gnuplot, chart, area.width, font);
    else
        write_tics(gnuplot->script, 'x', (shown.high - shown.low) * factor, area.width, 5 * font);
    return factor;
}

static double write_y_axis(Gnuplot *gnuplot, const Chart *chart, Axis axis, Range y, Rectangle area,
                           double font)
{
    bool filled = chart->style == STYLE_FILLED, empty = isnan(y.low);
    Range shown = range_padded(y, 0.06);
    if (filled)
        shown = (Range){0, shown.high};
    if (chart->logarithmic)
        shown = empty ? (Range){1, 10}
                      : (Range){fmax(y.low, filled ? LOGARITHMIC_DEPTH * y.high : 0) / 3.5, y.high * 3.5};
    double factor = write_axis(gnuplot, 'y', axis, range_magnitude(y), shown, font);
    if (chart->logarithmic)
        fputs("set logscale y\nset format y '10^{%T}'\nset ytics enhanced\n", gnuplot->script);
    else
        write_tics(gnuplot->script, 'y', (shown.high - shown.low) * factor, area.height, 3 * font);
    if (empty)
        fprintf(gnuplot->script,
                "unset ytics\nset label 'no values%s' at graph 0.5,0.5 center font ',%.1f'\n",
                chart->logarithmic ? " above zero" : "", font);
    return factor;
}

static void write_key(Gnuplot *gnuplot, const Chart *chart, const Layout *layout, Rectangle area)
{
    double left = screen_x(PICTURE_WIDTH - layout->key_width - 10), font = FONT_SIZE * layout->key_size;
    double top = area.bottom + area.height, line = LINE_HEIGHT * layout->key_size;
    for (int i = 0; i < chart->key_heading_count; i++) {
        fputs("set label ", gnuplot->script);
        gnuplot_string(gnuplot, chart->key_heading[i]);
        fprintf(gnuplot->script, " at screen %.9f,%.9f noenhanced font ',%.1f'\n", left,
                screen_y(top - (i + 0.5) * line), font);
    }
    fprintf(gnuplot->script,
            "set key at screen %.9f,%.9f left top Left reverse samplen 2 spacing 1.2 maxcols 1 noenhanced "
            "font ',%.1f'\n",
            left, screen_y(top - chart->key_heading_count * line), font);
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
                c, (gnuplot->format == FORMAT_SVG ? 1.3 : 2) * size, colour, 2.2 * size, 1 + c / COLOUR_COUNT,
                MARKERS[c % MARKER_COUNT]);
        gnuplot_string(gnuplot, panel->curves[c].name ? panel->curves[c].name : "");
        fputs(" noenhanced", gnuplot->script);
    }
    fputc('\n', gnuplot->script);
}

// The third column says whether a point gets a marker: one between two gaps would not show without.
static void write_points(FILE *script, const Chart *chart, const Curve *curve, int index, Point factor)
{
    fprintf(script, "$curve%d << END\n", index);
    for (size_t i = 0; i < curve->count; i++) {
        bool alone = !is_drawn(chart, curve, i - 1) && !is_drawn(chart, curve, i + 1);
        if (is_drawn(chart, curve, i))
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
    fprintf(gnuplot->script, "set tics font ',%.1f'\nset grid linetype 1 linecolor '#e4e4e4' linewidth 0.7\n",
            font);
    if (chart->title && index == 0)
        gnuplot_set_text(gnuplot, "title", chart->title, false);
    if (layout->key_width > 0 && index == 0)
        write_key(gnuplot, chart, layout, area);
    Point factor = {write_x_axis(gnuplot, chart, x, area, font), 0};
    factor.y = write_y_axis(gnuplot, chart, panel->y, y, area, font);
    for (int c = 0; c < panel->curve_count; c++)
        write_points(gnuplot->script, chart, &panel->curves[c], c, factor);
    write_plot_command(gnuplot, chart, panel, layout->size);
}

void chart_draw(const Chart *chart, const char *path)
{
    const Layout layout = lay_out(chart);
    Gnuplot gnuplot = gnuplot_start(path);
    fputs("set multiplot\n", gnuplot.script);
    for (int p = 0; p < chart->panel_count; p++)
        write_panel(&gnuplot, chart, &layout, p);
    fputs("unset multiplot\n", gnuplot.script);
    gnuplot_finish(&gnuplot);
}
