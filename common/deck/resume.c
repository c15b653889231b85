#include "common/deck/resume.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "common/base/fail.h"
#include "common/base/words.h"
#include "common/deck/files.h"
#include "common/deck/parse.h"
#include "kernels/base/memory.h"

static bool texts_differ(int (*compare)(const char *, const char *), const char *before, const char *after)
{
    return !before || compare(before, after) != 0;
}

static bool value_changed(const Key *key, const void *before, const void *after)
{
    if (strcmp(key->name, "polarization") == 0 &&
        ((const LaserSettings *)before)->circular != ((const LaserSettings *)after)->circular)
        return true;
    if (strcmp(key->name, "antenna") == 0 &&
        ((const LaserSettings *)before)->has_antenna != ((const LaserSettings *)after)->has_antenna)
        return true;
    before = (const char *)before + key->offset;
    after = (const char *)after + key->offset;
    if (key->kind == KEY_FILE)
        return texts_differ(strcmp, file_identity(before), file_identity(after));
    if (key->kind == KEY_NAME)
        return texts_differ(strcasecmp, *(const char *const *)before, *(const char *const *)after);
    if (is_formula(key))
        return texts_differ(strcmp, ((const Formula *)before)->text, ((const Formula *)after)->text);
    return memcmp(before, after, key->size) != 0;
}

// Only the keys that are given need comparing, as the others follow from them.
static void check_section(const Deck *before, const Deck *after, const Section *section)
{
    const Section *earlier = source_section(before->source, section->title);
    for (const Key *key = SECTIONS[section->kind].keys; key->name; key++) {
        const Entry *entry = section_entry(section, key->name);
        bool fixed = !key->resumable || (before->gamma > 1 && key == key_find(SECTION_GRID, "window"));
        if (entry && fixed &&
            value_changed(key, section_settings(before, earlier), section_settings(after, section)))
            fail(STATUS_BAD_INPUT, "%s = %s: this value cannot change once a run has begun" HAND_OVER,
                 entry->place, excerpt(entry->value));
    }
}

const Entry *changed_entry(const Deck *before, const Deck *after, const char *title, const char *ignored)
{
    const Section *earlier = source_section(before->source, title),
                  *section = source_section(after->source, title);
    if (!earlier || !section)
        return NULL;
    for (const Key *key = SECTIONS[section->kind].keys; key->name; key++) {
        const Entry *entry = section_entry(section, key->name);
        if (entry && word_index(ignored, key->name) < 0 &&
            value_changed(key, section_settings(before, earlier), section_settings(after, section)))
            return entry;
    }
    return NULL;
}

// It is found before the values are read, or the message would be of the new section's missing keys.
static void refuse_new_sections(const Deck *deck, char *const *overrides, int count)
{
    Source *source = source_create(deck->source->holder, deck->name);
    source_read(source, deck->text, overrides, count);
    if (source->section_count > deck->source->section_count) {
        const Section *added = &source->sections[deck->source->section_count];
        fail(STATUS_BAD_INPUT,
             "%s: [%s] is not in the deck, and cannot be added once a run has begun" HAND_OVER,
             added->entries[0].place, added->title);
    }
    source_free(source);
}

static bool takes_effect(const Deck *before, const Deck *after, int override)
{
    for (int s = 0; s < after->source->section_count; s++) {
        const Section *section = &after->source->sections[s];
        for (int e = 0; e < section->entry_count; e++) {
            const Entry *entry = &section->entries[e];
            if (entry->override != override)
                continue;
            const Entry *earlier = section_entry(&before->source->sections[s], entry->name);
            const Key *key = key_find(section->kind, entry->name);
            if (key && key->kind == KEY_FILE)
                return value_changed(key, section_settings(before, section),
                                     section_settings(after, section));
            return !earlier || strcmp(earlier->value, entry->value) != 0;
        }
    }
    return false;
}

// The deck's own, and then these. The caller frees the list.
static char **all_overrides(const Deck *deck, char *const *overrides, int override_count)
{
    int old_count = deck->override_count, count = old_count + override_count;
    char **all = (char **)allocate((size_t)count + 1, sizeof *all);
    for (int i = 0; i < count; i++)
        all[i] = i < old_count ? deck->overrides[i] : overrides[i - old_count];
    return all;
}

Deck *deck_amend(const Deck *deck, char *const *overrides, int override_count)
{
    char **all = all_overrides(deck, overrides, override_count);
    DeckHolder holder = {deck->source->holder.file, deck->override_count, .digests = deck_digests(deck)};
    Deck *amended = deck_parse_stored(holder, deck->name, deck->text, (int64_t)strlen(deck->text), all,
                                      deck->override_count + override_count);
    digests_free(&holder.digests);
    free((void *)all);
    return amended;
}

Deck *deck_resume(const Deck *deck, char *const *overrides, int override_count)
{
    int old_count = deck->override_count, count = old_count + override_count;
    char **all = all_overrides(deck, overrides, override_count);
    refuse_new_sections(deck, all, count);
    int64_t size = (int64_t)strlen(deck->text);
    DeckHolder holder = deck->source->holder;
    holder.digests = deck_digests(deck);
    holder.gamma = deck->gamma;
    Deck *trial = deck_parse_stored(holder, deck->name, deck->text, size, all, count);
    for (int s = 0; s < trial->source->section_count; s++)
        check_section(deck, trial, &trial->source->sections[s]);

    // A job that restarts itself repeats its overrides each time: keep only those that say something new.
    int kept = old_count;
    for (int i = old_count; i < count; i++)
        if (takes_effect(deck, trial, i))
            all[kept++] = all[i];
    deck_free(trial);
    Deck *resumed = deck_parse_stored(holder, deck->name, deck->text, size, all, kept);
    digests_free(&holder.digests);
    free((void *)all);
    return resumed;
}
