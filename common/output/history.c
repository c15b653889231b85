// The commands that made a state. No user, host or clock goes in, so that a rerun gives the same bytes.
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "common/base/text.h"
#include "common/output/state_file.h"
#include "kernels/base/memory.h"

enum { MAX_HISTORY = 100, OLDEST_KEPT = 20, MAX_LINE = 4096 };

static const char OMISSION[] = "...";

typedef struct {
    char text[MAX_LINE + 1];
    size_t length;
} Line;

static void append(Line *line, const char *text, size_t length)
{
    for (size_t i = 0; i < length && line->length < MAX_LINE; i++)
        line->text[line->length++] = iscntrl((unsigned char)text[i]) ? ' ' : text[i];
}

// Quoted as a shell needs it, so that the line can be typed again.
static void append_word(Line *line, const char *word)
{
    bool plain = *word;
    for (const char *c = word; *c; c++)
        plain = plain && (isalnum((unsigned char)*c) || strchr("+,-./:=@_", *c));
    append(line, " '", plain ? 1 : 2);
    for (const char *c = word; *c; c++)
        append(line, *c == '\'' ? "'\\''" : c, *c == '\'' ? 4 : 1);
    append(line, "'", plain ? 0 : 1);
}

void state_record_command(State *state, int argc, char **argv)
{
    Line line = {0};
    const char *slash = strrchr(argv[0], '/'), *tool = slash ? slash + 1 : argv[0];
    append(&line, tool, strlen(tool));
    for (int i = 1; i < argc; i++)
        append_word(&line, argv[i]);

    size_t count = (size_t)state->history_count;
    char **history = (char **)reallocate((void *)state->history, count + 1, sizeof *history);
    history[count++] = text_format("%s%s", line.text, line.length == MAX_LINE ? OMISSION : "");
    if (count > MAX_HISTORY) {
        size_t newest = MAX_HISTORY - OLDEST_KEPT - 1;
        for (size_t i = OLDEST_KEPT; i < count - newest; i++)
            free(history[i]);
        history[OLDEST_KEPT] = text_copy(OMISSION);
        memmove((void *)&history[OLDEST_KEPT + 1], (void *)&history[count - newest],
                newest * sizeof *history);
        count = MAX_HISTORY;
    }
    state->history = history;
    state->history_count = (int)count;
}
