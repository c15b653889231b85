#include "common/deck/parse.h"

#include <stdlib.h>
#include <string.h>

#include "common/base/encoding.h"
#include "common/base/fail.h"
#include "common/base/text.h"
#include "common/deck/complete.h"
#include "common/deck/values.h"
#include "common/formula/expression.h"
#include "kernels/base/memory.h"

static void check_size(const char *name, int64_t size)
{
    if (size > MAX_DECK_BYTES)
        fail(STATUS_BAD_INPUT, "%s is larger than the limit of %d bytes for a deck", name, MAX_DECK_BYTES);
}

static void read_constants(Deck *deck, const Section *section)
{
    Constants *constants = &deck->constants;
    constants->list = allocate((size_t)section->entry_count + 1, sizeof *constants->list);
    for (int i = 0; i < section->entry_count; i++) {
        const Entry *entry = &section->entries[i];
        constants->list[i] = evaluate_constant(constants, entry->place, entry->value);
        constants->list[constants->count++].name = entry->name;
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
    else if (section->kind == SECTION_OUTPUT)
        deck->output_count++;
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
    complete_frame(deck);
    source->holder.digests = (Digests){0}; // they were only lent
    return deck;
}

Deck *deck_parse(const char *name, const char *bytes, int64_t size, char *const *overrides,
                 int override_count)
{
    return deck_parse_stored((DeckHolder){0}, name, bytes, size, overrides, override_count);
}

void deck_free(Deck *deck)
{
    if (!deck)
        return;
    if (deck->borrowed)
        return free(deck);
    for (int s = 0; s < deck->source->section_count; s++)
        values_free(deck, &deck->source->sections[s]);
    for (int s = 0; s < deck->species_count; s++)
        free(deck->species[s].table.numbers);
    for (int n = 0; n < deck->output_count; n++)
        free(deck->outputs[n].tracked.ids);
    source_free(deck->source);
    for (int i = 0; i < deck->override_count; i++)
        free(deck->overrides[i]);
    free((void *)deck->overrides);
    free(deck->constants.list);
    free(deck->text);
    free(deck->name);
    free(deck);
}
