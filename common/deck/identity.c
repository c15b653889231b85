#include "common/deck/identity.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "common/base/encoding.h"
#include "common/base/hash.h"
#include "common/base/words.h"
#include "common/deck/files.h"

static uint64_t hash_text(uint64_t hash, const char *text)
{
    return hash_bytes(hash, text, strlen(text) + 1);
}

// Spaces never count, and letter case only in an expression, where mJ is not MJ.
static uint64_t hash_spelling(uint64_t hash, const char *text, bool any_case)
{
    char *plain = encoding_plain_symbols(text);
    for (const char *c = plain; *c; c++)
        if (*c != ' ')
            hash = hash_bytes(hash, &(int8_t){(int8_t)(any_case ? tolower((unsigned char)*c) : *c)}, 1);
    free(plain);
    return hash_text(hash, "");
}

static uint64_t hash_formula(uint64_t hash, const Deck *deck, const char *text)
{
    uint64_t constants = 0; // a sum, as their order is layout
    for (int c = 0; c < deck->constants.count; c++) {
        const Constant *constant = &deck->constants.list[c];
        if (mentions_name(text, constant->name))
            constants += hash_bytes(hash_spelling(EMPTY_HASH, constant->name, true), &constant->value,
                                    sizeof constant->value);
    }
    return hash_bytes(hash_spelling(hash, text, false), &constants, sizeof constants);
}

static bool is_physical(SectionKind section, const Key *key)
{
    return section != SECTION_OUTPUT &&
           (section != SECTION_RUN ||
            word_index("steps distance checkpoint_every checkpoints_kept", key->name) < 0);
}

static bool is_default(const Key *key, const char *text)
{
    return key->fallback &&
           hash_spelling(EMPTY_HASH, text, true) == hash_spelling(EMPTY_HASH, key->fallback, true);
}

static uint64_t hash_section(uint64_t hash, const Deck *deck, const Section *section)
{
    uint64_t keys = 0; // a sum, so that the table of keys may be reordered
    for (const Key *key = SECTIONS[section->kind].keys; key->name; key++) {
        const Entry *entry = section_entry(section, key->name);
        if (!entry || !is_physical(section->kind, key) || is_default(key, entry->value))
            continue;
        uint64_t named = hash_text(EMPTY_HASH, key->name);
        const void *field = (const char *)section_settings(deck, section) + key->offset;
        if (is_formula(key))
            keys += hash_formula(named, deck, entry->value);
        else if (key->kind == KEY_FILE)
            keys += hash_text(named, file_identity(field));
        else if (key->size == 0 || key->kind == KEY_NAME || word_index(key->words, entry->value) >= 0)
            keys += hash_spelling(named, entry->value, true);
        else
            keys += hash_bytes(named, field, key->size);
    }
    return keys ? hash_bytes(hash_spelling(hash, section->title, true), &keys, sizeof keys) : hash;
}

uint64_t settings_hash(const Deck *deck)
{
    uint64_t hash = EMPTY_HASH;
    for (SectionKind kind = 0; kind < SECTION_KIND_COUNT; kind++)
        for (int s = 0; s < deck->source->section_count; s++)
            if (deck->source->sections[s].kind == kind)
                hash = hash_section(hash, deck, &deck->source->sections[s]);
    return hash;
}
