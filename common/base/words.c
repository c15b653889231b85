#include "common/base/words.h"

#include <ctype.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "common/base/text.h"

size_t name_length(const char *text)
{
    return strspn(text, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_");
}

bool mentions_name(const char *text, const char *name)
{
    while (*text) {
        size_t length = name_length(text);
        if (length == strlen(name) && strncasecmp(text, name, length) == 0)
            return true;
        text += length ? length : 1;
    }
    return false;
}

int word_index(const char *list, const char *word)
{
    for (int index = 0; list && *list; index++) {
        size_t length = strcspn(list, " ");
        if (length == strlen(word) && strncasecmp(list, word, length) == 0)
            return index;
        list += length + strspn(list + length, " ");
    }
    return -1;
}

void add_word(char **list, const char *word)
{
    text_replace(list, *list ? text_format("%s %s", *list, word) : text_copy(word));
}

// The number of letters to insert or delete.
static int edit_distance(const char *known, size_t known_length, const char *word)
{
    enum { LONGEST = 64 };
    size_t length = strnlen(word, LONGEST);
    int row[LONGEST + 1];
    for (size_t j = 0; j <= length; j++)
        row[j] = (int)j;
    for (size_t i = 0; i < known_length; i++) {
        int diagonal = row[0]++;
        for (size_t j = 1; j <= length; j++) {
            int above = row[j];
            bool same = tolower((unsigned char)known[i]) == tolower((unsigned char)word[j - 1]);
            row[j] = same ? diagonal : 1 + (above < row[j - 1] ? above : row[j - 1]);
            diagonal = above;
        }
    }
    return row[length];
}

char *nearest_word(const char *list, const char *word)
{
    const char *best = "";
    double best_score = INT_MAX;
    while (*list) {
        size_t length = strcspn(list, " ");
        double score = edit_distance(list, length, word) / (double)(length + strlen(word));
        if (score < best_score) {
            best = list;
            best_score = score;
        }
        list += length + strspn(list + length, " ");
    }
    return text_format("%.*s", (int)strcspn(best, " "), best);
}

char *excerpt(const char *text)
{
    enum { LONGEST = 100 };
    size_t length = strnlen(text, LONGEST);
    while (length > 0 && (text[length] & 0xC0) == 0x80) // inside a UTF-8 character
        length--;
    return text_format("%.*s%s", (int)length, text, text[length] ? "..." : "");
}

char *trim(char *text)
{
    text += strspn(text, " ");
    size_t length = strlen(text);
    while (length > 0 && text[length - 1] == ' ')
        text[--length] = '\0';
    return text;
}
