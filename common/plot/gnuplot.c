#include "common/plot/gnuplot.h"

#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <spawn.h>
#include <string.h>
#include <strings.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "common/base/fail.h"
#include "common/base/replace_file.h"

enum { SMALLEST_FONT = 6 };

// Each terminal has its own idea of a font's size: these give the same letters.
static const struct {
    const char *ending, *terminal, *settings;
} FORMATS[] = {
    [FORMAT_PNG] = {".png", "pngcairo", "font 'sans,20' linewidth 1.5"},
    [FORMAT_SVG] = {".svg", "svg", "dynamic font 'sans-serif,20' fontscale 1.33 linewidth 1.5"},
    [FORMAT_GIF] = {".gif", "gif", "truecolor animate delay 12 loop 0 font 'sans,20' linewidth 1.5"},
};

PictureFormat picture_format(const char *path)
{
    if (is_standard_stream(path))
        return FORMAT_PNG;
    const char *ending = strrchr(path, '.');
    for (PictureFormat format = FORMAT_PNG; ending && format <= FORMAT_GIF; format++)
        if (strcasecmp(ending, FORMATS[format].ending) == 0)
            return format;
    fail(STATUS_BAD_INPUT, "%s: a picture's name must end in .png, .svg or .gif", path);
}

void gnuplot_check_target(const char *path)
{
    picture_format(path);
    check_replaceable(path);
    if (is_standard_stream(path) && isatty(STDOUT_FILENO))
        fail(STATUS_BAD_INPUT, "will not write a picture to a terminal: use -o FILE.png");
}

static pid_t spawn(int input, int output, int messages)
{
    // A user's ~/.gnuplot would change the picture.
    char program[] = "gnuplot", no_start_up_file[] = "--default-settings";
    char *const arguments[] = {program, no_start_up_file, NULL};
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, input, STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, messages, STDERR_FILENO);
    pid_t process = 0;
    int error = posix_spawnp(&process, program, &actions, NULL, arguments, environ);
    posix_spawn_file_actions_destroy(&actions);
    if (error == ENOENT)
        fail(STATUS_RUN_FAILED, "plots need gnuplot, which is not on PATH. On Debian or Ubuntu, run: "
                                "sudo apt-get install gnuplot-nox");
    if (error != 0)
        fail(STATUS_RUN_FAILED, "cannot start gnuplot: %s", strerror(error));
    return process;
}

Gnuplot gnuplot_start(const char *path)
{
    // We write the file ourselves: gnuplot must not see its name, and would not report a full disk.
    Gnuplot gnuplot = {.picture = memfd_create("picture", MFD_CLOEXEC),
                       .messages = memfd_create("messages", MFD_CLOEXEC),
                       .path = path,
                       .format = picture_format(path)};
    int ends[2];
    if (gnuplot.picture < 0 || gnuplot.messages < 0 || pipe2(ends, O_CLOEXEC) != 0)
        fail(STATUS_RUN_FAILED, "cannot connect to gnuplot: %s", strerror(errno));
    gnuplot.process = spawn(ends[0], gnuplot.picture, gnuplot.messages);
    close(ends[0]);
    gnuplot.script = fdopen(ends[1], "w");
    if (!gnuplot.script)
        fail(STATUS_RUN_FAILED, "cannot write to gnuplot: %s", strerror(errno));
    // If gnuplot stops early, gnuplot_finish() says so.
    gnuplot.sigpipe_handler = signal(SIGPIPE, SIG_IGN);
    fprintf(gnuplot.script, "set encoding utf8\nset terminal %s size %d,%d %s background 'white'\n",
            FORMATS[gnuplot.format].terminal, PICTURE_WIDTH, PICTURE_HEIGHT,
            FORMATS[gnuplot.format].settings);
    return gnuplot;
}

// gnuplot copies "&#x" and "]]>" into an SVG as they are, which breaks the XML.
static bool needs_joiner(const char *text)
{
    return strncmp(text, "&#", 2) == 0 || strncmp(text, "]>", 2) == 0;
}

static void write_literal(FILE *script, const char *text, bool is_format)
{
    // As octal escapes, quotes, backticks and the like are only characters.
    fputc('"', script);
    for (const char *at = text; *at; at++) {
        unsigned char c = iscntrl((unsigned char)*at) ? ' ' : (unsigned char)*at;
        for (int copies = c == '%' && is_format ? 2 : 1; copies > 0; copies--)
            fprintf(script, isalnum(c) ? "%c" : "\\0%03o", c);
        if (needs_joiner(at))
            fputs("\u2060", script);
    }
    fputc('"', script);
}

void gnuplot_string(Gnuplot *gnuplot, const char *text)
{
    write_literal(gnuplot->script, text, false);
}

void gnuplot_tic_label(Gnuplot *gnuplot, const char *text)
{
    write_literal(gnuplot->script, text, true);
}

double font_to_fit(const char *text, double font, double room)
{
    int letters = 1;
    for (const char *at = text; *at; at++)
        letters += (*at & 0xc0) != 0x80;
    return fmax(SMALLEST_FONT, fmin(font, room / (LETTER_WIDTH * letters)));
}

void gnuplot_label(Gnuplot *gnuplot, Label label)
{
    fputs("set label ", gnuplot->script);
    gnuplot_string(gnuplot, label.text);
    fprintf(gnuplot->script, " at screen %.9f,%.9f %s rotate by %d font ',%.1f' %s front\n",
            screen_x(label.x), screen_y(label.y), label.from_left ? "left" : "center", label.upright ? 90 : 0,
            font_to_fit(label.text, label.font, label.room), label.markup ? "enhanced" : "noenhanced");
}

void gnuplot_title(Gnuplot *gnuplot, const char *text, int centre)
{
    double room = 2 * fmin(centre, PICTURE_WIDTH - centre);
    gnuplot_label(gnuplot, (Label){text, centre, PICTURE_HEIGHT - 48, FONT_SIZE, .room = room});
}

void gnuplot_begin_panel(Gnuplot *gnuplot, Rectangle area)
{
    FILE *script = gnuplot->script;
    fputs("unset label\nunset key\nunset grid\nunset logscale\nunset tics\n", script);
    fprintf(script, "set lmargin at screen %.9f\nset rmargin at screen %.9f\n", screen_x(area.left),
            screen_x(area.left + area.width));
    fprintf(script, "set bmargin at screen %.9f\nset tmargin at screen %.9f\n", screen_y(area.bottom),
            screen_y(area.bottom + area.height));
}

static void save_picture(const Gnuplot *gnuplot)
{
    size_t size = (size_t)lseek(gnuplot->picture, 0, SEEK_END);
    void *bytes = mmap(NULL, size, PROT_READ, MAP_PRIVATE, gnuplot->picture, 0);
    if (bytes == MAP_FAILED)
        fail(STATUS_RUN_FAILED, "%s: gnuplot gave no picture", gnuplot->path);
    replace_file(gnuplot->path, bytes, size);
    munmap(bytes, size);
    close(gnuplot->picture);
}

// A limit on file size also holds for a file in memory, and gnuplot takes no notice of the failed write.
static void require_whole_picture(const Gnuplot *gnuplot)
{
    struct rlimit limit;
    if (getrlimit(RLIMIT_FSIZE, &limit) == 0 &&
        (rlim_t)lseek(gnuplot->picture, 0, SEEK_END) >= limit.rlim_cur)
        fail(STATUS_RUN_FAILED, "cannot write %s: %s",
             is_standard_stream(gnuplot->path) ? "the picture" : gnuplot->path, strerror(EFBIG));
}

// All but the count of frames, which gnuplot prints after every GIF.
static void show_messages(const Gnuplot *gnuplot)
{
    char text[2048] = "", *rest = text;
    if (pread(gnuplot->messages, text, sizeof text - 1, 0) > 0)
        for (const char *line = strsep(&rest, "\n"); line; line = strsep(&rest, "\n"))
            if (*line && !strstr(line, "animation sequence"))
                fprintf(stderr, "gnuplot: %s\n", line);
    close(gnuplot->messages);
}

void gnuplot_finish(Gnuplot *gnuplot)
{
    bool sent = !ferror(gnuplot->script);
    sent &= fclose(gnuplot->script) == 0;
    signal(SIGPIPE, gnuplot->sigpipe_handler);
    int status = 0;
    while (waitpid(gnuplot->process, &status, 0) < 0)
        if (errno != EINTR)
            fail(STATUS_RUN_FAILED, "cannot wait for gnuplot: %s", strerror(errno));
    require_whole_picture(gnuplot);
    show_messages(gnuplot);
    if (!sent || !WIFEXITED(status) || WEXITSTATUS(status) != 0)
        fail(STATUS_RUN_FAILED, "%s: gnuplot failed to draw the picture; it needs its %s terminal",
             gnuplot->path, FORMATS[gnuplot->format].terminal);
    save_picture(gnuplot);
}
