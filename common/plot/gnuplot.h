// A running gnuplot that draws one picture, or the frames of a GIF, into a file. It is started without a
// shell.
#pragma once

#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <sys/types.h>

enum { PICTURE_WIDTH = 1600, PICTURE_HEIGHT = 900, FONT_SIZE = 20 };

// In pixels, over the size of the font.
static const double LETTER_WIDTH = 0.8;

typedef enum { FORMAT_PNG, FORMAT_SVG, FORMAT_GIF } PictureFormat;

// In pixels, from the picture's lower left corner.
typedef struct {
    int left, bottom, width, height;
} Rectangle;

typedef struct {
    FILE *script; // gnuplot's standard input: commands and data go here
    pid_t process;
    int picture, messages; // files in memory, which are gnuplot's standard output and error
    const char *path;
    PictureFormat format;
    void (*sigpipe_handler)(int);
} Gnuplot;

// From pixels to gnuplot's `screen` coordinates.
static inline double screen_x(double pixels)
{
    return pixels / PICTURE_WIDTH;
}

static inline double screen_y(double pixels)
{
    return pixels / PICTURE_HEIGHT;
}

// By the name's ending; an unknown one fails. "-" is standard output, and gets a PNG.
PictureFormat picture_format(const char *path);

// Fails now if the picture could not be written.
void gnuplot_check_target(const char *path);

// Fails with STATUS_RUN_FAILED, naming the package, if there is no gnuplot.
Gnuplot gnuplot_start(const char *path);

// These write a string literal of one line, and are the only way for a user's text to enter a script.
// Follow a string with `noenhanced`, or gnuplot takes _ and ^ for markup.
void gnuplot_string(Gnuplot *gnuplot, const char *text);
void gnuplot_tic_label(Gnuplot *gnuplot, const char *text);

typedef struct {
    const char *text;
    double x, y; // of its centre, in pixels
    double font;
    double room;    // a text longer than this many pixels gets a smaller font
    bool markup;    // only for our own text
    bool upright;   // it runs up the picture
    bool from_left; // x is that of its start
} Label;

// The font, or a smaller one in which the text takes about `room` pixels.
double font_to_fit(const char *text, double font, double room);

// Both are drawn with the present panel.
void gnuplot_label(Gnuplot *gnuplot, Label label);
void gnuplot_title(Gnuplot *gnuplot, const char *text, int centre);

// Forgets the last panel of a multiplot, and puts the next one's axes around the area.
void gnuplot_begin_panel(Gnuplot *gnuplot, Rectangle area);

// Waits for gnuplot, and replaces the file only if it succeeded.
void gnuplot_finish(Gnuplot *gnuplot);
