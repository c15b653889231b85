#include "common/deck/deck.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "common/base/encoding.h"
#include "common/base/fail.h"
#include "common/base/text.h"
#include "common/deck/complete.h"
#include "common/deck/evaluate.h"
#include "common/deck/values.h"
#include "kernels/base/constants.h"
#include "kernels/base/memory.h"

static void check_size(const char *name, int64_t size)
{
    if (size > MAX_DECK_BYTES)
        fail(STATUS_BAD_INPUT, "%s is larger than the limit of %d bytes for a deck", name, MAX_DECK_BYTES);
}

static void read_constants(Deck *deck, const Section *section)
{
    deck->constants = allocate((size_t)section->entry_count + 1, sizeof *deck->constants);
    for (int i = 0; i < section->entry_count; i++) {
        const Entry *entry = &section->entries[i];
        deck->constants[i] = evaluate_constant(deck, entry->place, entry->value);
        deck->constants[i].name = entry->name;
        deck->constant_count++;
    }
}

static void read_section(Deck *deck, const Section *section)
{
    if (section->kind == SECTION_CONST)
        read_constants(deck, section);
    else if (section->kind == SECTION_LASER)
        deck->lasers[deck->laser_count++].section = section->title;
    else if (section->kind == SECTION_SPECIES)
        deck->species[deck->species_count++].name = section->title + strlen("species.");
    else if (section->kind == SECTION_BEAM)
        deck->beams[deck->beam_count++].section = section->title;
    else if (section->kind == SECTION_EXTERNAL)
        deck->external_count++;
    values_read(deck, section);
    complete_section(deck, section);
}

Deck *deck_parse_stored(DeckHolder holder, const char *name, const char *bytes, int64_t size,
                        char *const *overrides, int override_count)
{
    Source *source = source_create(holder, name);
    check_size(source->file, size);
    if (override_count > MAX_OVERRIDES)
        fail(STATUS_BAD_INPUT, "%s has more than the limit of %d overrides", source->file, MAX_OVERRIDES);
    Deck *deck = allocate(1, sizeof *deck);
    deck->source = source;
    deck->name = text_copy(name);
    deck->text = encoding_to_utf8(source->file, bytes, size);
    // It may have grown, and will be parsed again on a resume.
    check_size(source->file, (int64_t)strlen(deck->text));
    deck->overrides = (char **)allocate((size_t)override_count + 1, sizeof(char *));
    deck->override_count = override_count;
    for (int i = 0; i < override_count; i++) {
        char *place = source_override_place(source, i);
        deck->overrides[i] = encoding_to_utf8(place, overrides[i], (int64_t)strlen(overrides[i]));
        free(place);
    }

    source_read(source, deck->text, deck->overrides, override_count);
    for (SectionKind kind = 0; kind < SECTION_KIND_COUNT; kind++)
        for (int s = 0; s < deck->source->section_count; s++)
            if (deck->source->sections[s].kind == kind)
                read_section(deck, &deck->source->sections[s]);
    complete_ionization(deck);
    source->holder.digests = (Digests){0}; // they were only lent
    return deck;
}

Deck *deck_parse(const char *name, const char *bytes, int64_t size, char *const *overrides,
                 int override_count)
{
    return deck_parse_stored((DeckHolder){0}, name, bytes, size, overrides, override_count);
}

char *deck_place(const Deck *deck, const char *section, const char *key)
{
    const Section *found = source_section(deck->source, section);
    return found ? source_place(deck->source, found, key)
                 : text_format("%s: %s.%s", deck->source->file, section, key);
}

double laser_wavenumber(const LaserSettings *laser)
{
    return 2 * M_PI * UNIT_LENGTH / laser->wavelength;
}

const LaserSettings *deck_envelope(const Deck *deck)
{
    for (int l = 0; l < deck->laser_count; l++)
        if (deck->lasers[l].model != MODEL_FIELD)
            return &deck->lasers[l];
    return NULL;
}

const LaserSettings *first_field_laser(const Deck *deck)
{
    for (int l = 0; l < deck->laser_count; l++)
        if (deck->lasers[l].model == MODEL_FIELD)
            return &deck->lasers[l];
    return NULL;
}

bool external_fields_do_work(const Deck *deck)
{
    for (int e = 0; e < deck->external_count; e++)
        for (int c = 0; c < EXTERNAL_B; c++)
            if (deck->externals[e].field[c].text)
                return true;
    return false;
}

bool deck_ionizes(const Deck *deck)
{
    for (int s = 0; s < deck->species_count; s++)
        if (deck->species[s].ionize_into)
            return true;
    return false;
}

void deck_free(Deck *deck)
{
    if (!deck)
        return;
    for (int s = 0; s < deck->source->section_count; s++)
        values_free(deck, &deck->source->sections[s]);
    for (int s = 0; s < deck->species_count; s++)
        free(deck->species[s].table.numbers);
    free(deck->output.tracked.ids);
    source_free(deck->source);
    for (int i = 0; i < deck->override_count; i++)
        free(deck->overrides[i]);
    free((void *)deck->overrides);
    free(deck->constants);
    free(deck->text);
    free(deck->name);
    free(deck);
}
