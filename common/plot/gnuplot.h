// A running gnuplot that draws one picture into a file. It is started without a shell.
#pragma once

#include <signal.h>
#include <stdio.h>
#include <sys/types.h>

typedef struct {
    FILE *script; // gnuplot's standard input: commands and data go here
    pid_t process;
    int picture; // a file in memory, which is gnuplot's standard output
    const char *path;
    void (*sigpipe_handler)(int);
} Gnuplot;

// Fails now if the picture could not be written: its name does not end in .png, say. "-" is standard output.
void gnuplot_check_target(const char *path);

// Sizes are in pixels. Fails with STATUS_RUN_FAILED, naming the package, if there is no gnuplot.
Gnuplot gnuplot_start(const char *path, int width, int height);

// Writes a string literal. This is the only way for a user's text to enter a script. Follow it with
// `noenhanced`, or gnuplot takes _ and ^ for markup.
void gnuplot_string(Gnuplot *gnuplot, const char *text);

// Waits for gnuplot, and replaces the file only if it succeeded.
void gnuplot_finish(Gnuplot *gnuplot);
