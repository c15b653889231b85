#include "common/plot/gnuplot.h"

#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
#include <string.h>
#include <strings.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "common/base/fail.h"
#include "common/base/replace_file.h"

void gnuplot_check_target(const char *path)
{
    if (is_standard_stream(path)) {
        if (isatty(STDOUT_FILENO))
            fail(STATUS_BAD_INPUT, "will not write a picture to a terminal: use -o FILE.png");
        return;
    }
    const char *ending = strrchr(path, '.');
    if (!ending || strcasecmp(ending, ".png") != 0)
        fail(STATUS_BAD_INPUT, "%s: a picture's name must end in .png", path);
    check_replaceable(path);
}

static pid_t spawn(int input, int output)
{
    // A user's ~/.gnuplot would change the picture.
    char program[] = "gnuplot", no_start_up_file[] = "--default-settings";
    char *const arguments[] = {program, no_start_up_file, NULL};
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, input, STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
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

Gnuplot gnuplot_start(const char *path, int width, int height)
{
    // We write the file ourselves: gnuplot must not see its name, and would not report a full disk.
    Gnuplot gnuplot = {.picture = memfd_create("picture", MFD_CLOEXEC), .path = path};
    int ends[2];
    if (gnuplot.picture < 0 || pipe2(ends, O_CLOEXEC) != 0)
        fail(STATUS_RUN_FAILED, "cannot connect to gnuplot: %s", strerror(errno));
    gnuplot.process = spawn(ends[0], gnuplot.picture);
    close(ends[0]);
    gnuplot.script = fdopen(ends[1], "w");
    if (!gnuplot.script)
        fail(STATUS_RUN_FAILED, "cannot write to gnuplot: %s", strerror(errno));
    // If gnuplot stops early, gnuplot_finish() says so.
    gnuplot.sigpipe_handler = signal(SIGPIPE, SIG_IGN);
    fprintf(gnuplot.script,
            "set encoding utf8\n"
            "set terminal pngcairo size %d,%d font 'sans,20' linewidth 1.5 background 'white'\n",
            width, height);
    return gnuplot;
}

void gnuplot_string(Gnuplot *gnuplot, const char *text)
{
    // As octal escapes, quotes, backticks and line ends are only characters.
    fputc('"', gnuplot->script);
    for (const unsigned char *c = (const unsigned char *)text; *c; c++)
        fprintf(gnuplot->script, isalnum(*c) ? "%c" : "\\0%03o", *c);
    fputc('"', gnuplot->script);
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

void gnuplot_finish(Gnuplot *gnuplot)
{
    bool sent = !ferror(gnuplot->script);
    sent &= fclose(gnuplot->script) == 0;
    signal(SIGPIPE, gnuplot->sigpipe_handler);
    int status = 0;
    while (waitpid(gnuplot->process, &status, 0) < 0)
        if (errno != EINTR)
            fail(STATUS_RUN_FAILED, "cannot wait for gnuplot: %s", strerror(errno));
    if (!sent || !WIFEXITED(status) || WEXITSTATUS(status) != 0)
        fail(STATUS_RUN_FAILED, "%s: gnuplot failed to draw the picture; it needs its pngcairo terminal",
             gnuplot->path);
    save_picture(gnuplot);
}
