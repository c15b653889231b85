#include "common/deck/files.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/base/fail.h"
#include "common/base/text.h"
#include "kernels/base/memory.h"

char *entry_path(const Deck *deck, const Entry *entry)
{
    const char *slash = strrchr(deck->name, '/');
    if (entry->override >= 0 || entry->value[0] == '/' || !slash || strncmp(deck->name, "/dev/", 5) == 0)
        return text_copy(entry->value);
    return text_format("%.*s/%s", (int)(slash - deck->name), deck->name, entry->value);
}

// NULL if the section names no file.
static InputFile *file_of(const Deck *deck, const Section *section)
{
    const Key *key = file_key(section->kind);
    return key && section_entry(section, key->name)
               ? (void *)((char *)section_settings(deck, section) + key->offset)
               : NULL;
}

const char **deck_file_paths(const Deck *deck)
{
    const Source *source = deck->source;
    const char **paths = (const char **)allocate((size_t)source->section_count + 1, sizeof(char *));
    for (int s = 0, count = 0; s < source->section_count; s++)
        if (file_of(deck, &source->sections[s]))
            paths[count++] = file_of(deck, &source->sections[s])->path;
    return paths;
}

static char *full_key(const Section *section)
{
    return text_format("%s.%s", section->title, file_key(section->kind)->name);
}

static const char *stored_digest(const Digests *digests, const Section *section)
{
    char *key = full_key(section);
    int n = 0;
    while (n < digests->count && strcmp(digests->keys[n], key) != 0)
        n++;
    free(key);
    return n < digests->count ? digests->texts[n] : NULL;
}

static void require_readable(const Entry *entry, const char *path)
{
    struct stat status;
    if (stat(path, &status) != 0 || access(path, R_OK) != 0)
        fail(STATUS_BAD_INPUT, "%s: cannot open %s: %s", entry->place, path, strerror(errno));
    if (!S_ISREG(status.st_mode) || strcmp(path, "-") == 0)
        fail(STATUS_BAD_INPUT, "%s: %s is not a plain file", entry->place, path);
}

bool digest_file(const Deck *deck, const Section *section, Digester *digester)
{
    InputFile *file = file_of(deck, section);
    if (!file)
        return false;
    const DeckHolder *holder = &deck->source->holder;
    const Entry *entry = section_entry(section, file_key(section->kind)->name);
    bool is_new = entry->override >= holder->digests.override_count;
    const char *stored = is_new ? NULL : stored_digest(&holder->digests, section);
    if (!stored && !is_new && holder->file)
        fail(STATUS_BAD_INPUT, "%s: the state lacks what it should keep of this file", entry->place);
    if (!stored)
        require_readable(entry, file->path);
    file->digest = stored ? text_copy(stored) : digester(file->path, section_settings(deck, section));
    return true;
}

Digests deck_digests(const Deck *deck)
{
    const Source *source = deck->source;
    Digests digests = {(char **)allocate((size_t)source->section_count, sizeof(char *)),
                       (char **)allocate((size_t)source->section_count, sizeof(char *)), 0,
                       deck->override_count};
    for (const Section *section = source->sections; section < source->sections + source->section_count;
         section++)
        if (file_of(deck, section)) {
            digests.keys[digests.count] = full_key(section);
            digests.texts[digests.count++] = text_copy(file_of(deck, section)->digest);
        }
    return digests;
}

void digests_free(Digests *digests)
{
    for (int n = 0; n < digests->count; n++) {
        free(digests->keys[n]);
        free(digests->texts[n]);
    }
    free((void *)digests->keys);
    free((void *)digests->texts);
}

const char *file_identity(const InputFile *file)
{
    const char *hash = file->digest ? strstr(file->digest, "\nhash\t") : NULL;
    return hash ? hash : file->digest;
}
