#include "common/deck/values.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "common/base/duration.h"
#include "common/base/fail.h"
#include "common/base/text.h"
#include "common/base/words.h"
#include "common/deck/files.h"
#include "common/formula/expression.h"
#include "common/formula/terms.h"

static const char YES[] = "yes true on 1", NO[] = "no false off 0";

typedef struct {
    Deck *deck;
    const Key *key;
    const char *place, *text;
    const Entry *entry; // NULL for a default
} Value;

static _Noreturn void refuse(const Value *value, const char *cause)
{
    translation_fail(&(Translation){.place = value->place, .text = value->text}, "%s", cause);
}

static double read_number(const Value *value)
{
    const Key *key = value->key;
    if (word_index(key->words, value->text) >= 0)
        return 0;
    const char *or_word = key->words ? ", or " : "", *word = key->words ? key->words : "";
    if (key->words && name_length(value->text) == strlen(value->text) && value->text[0] > '9' &&
        !section_entry(source_section(value->deck->source, "const"), value->text) &&
        strcasecmp(value->text, "pi") != 0)
        refuse(value, text_format("must be %s, or %s", UNIT_KINDS[key->quantity].name, word));

    double number = evaluate_quantity(&value->deck->constants, value->place, value->text, key->quantity);
    if (key->kind == KEY_WHOLE) {
        // A count such as 40 um / 50 nm is whole only to rounding.
        if (fabs(number - round(number)) > 1e-9 + 1e-15 * fabs(number))
            refuse(value, text_format("must be a whole number, not %.15g", number));
        number = round(number);
    }
    double unit = UNIT_KINDS[key->quantity].unit_size;
    if (number < key->min * unit || number > key->max * unit ||
        (key->above_min && number == key->min * unit) ||
        (key->step > 1 && fmod(number - key->min, key->step) != 0))
        refuse(value, text_format("must be %s%s%s", key_describe_range(key), or_word, word));
    return number;
}

static int read_word(const Value *value, const char *known, const char *word)
{
    int index = word_index(known, word);
    if (index < 0)
        refuse(value,
               text_format("unknown \"%s\"; the nearest known is %s (choose from: %s)", excerpt(word),
                           nearest_word(known, word), value->key->values ? value->key->values : known));
    return index;
}

static bool read_switch(const Value *value)
{
    if (word_index(YES, value->text) < 0 && word_index(NO, value->text) < 0)
        refuse(value, "must be yes or no");
    return word_index(YES, value->text) >= 0;
}

// Sets a flag for each of the known words that the value lists.
static void read_list(const Value *value, const char *known, int known_count, bool *flags)
{
    char *choices = text_format("%s%sall none", known, *known ? " " : "");
    char *copy = text_copy(value->text), *rest = NULL;
    int count = 0;
    bool all = false, none = false;
    for (char *word = strtok_r(copy, " ,", &rest); word; word = strtok_r(NULL, " ,", &rest), count++) {
        int index = read_word(value, choices, word);
        if (index < known_count)
            flags[index] = true;
        all |= index == known_count;
        none |= index > known_count;
    }
    if (count == 0 || (count > 1 && (all || none)))
        refuse(value, "give a list of names, or just all, or just none");
    for (int i = 0; i < known_count; i++)
        flags[i] |= all;
    free(copy);
    free(choices);
}

static void read_fields(const Value *value, OutputSettings *output)
{
    bool flags[5] = {false};
    read_list(value, value->key->words, sizeof flags / sizeof *flags, flags);
    output->e = flags[0];
    output->b = flags[1];
    output->j = flags[2];
    output->rho = flags[3];
    output->envelope = flags[4] && deck_envelope(value->deck);
}

static void read_species_list(const Value *value, bool *flags)
{
    char *names = NULL;
    for (int s = 0; s < value->deck->species_count; s++)
        add_word(&names, value->deck->species[s].name);
    read_list(value, names ? names : "", value->deck->species_count, flags);
    free(names);
}

// Compiling it now brings out its errors before any work is done.
static void read_formula(const Value *value, VariableSet variables, Formula *formula)
{
    *formula = (Formula){text_copy(value->text), text_copy(value->place), value->key->quantity};
    expression_free(expression_compile(&value->deck->constants, formula, variables));
}

static void read_checkpoint_gap(const Value *value, RunSettings *run)
{
    // With no colon, 10-3 is a subtraction and not Slurm's days and hours.
    if (duration_parse(value->text, &run->checkpoint_seconds) ||
        (strchr(value->text, ':') && duration_parse_clock(value->text, &run->checkpoint_seconds)))
        return;
    run->checkpoint_seconds = 0;
    Constant gap = evaluate_constant(&value->deck->constants, value->place, value->text);
    if (dimension_fits(gap.dimension, UNIT_KINDS[PURE_NUMBER].dimension)) {
        Key count = *value->key;
        count.kind = KEY_WHOLE;
        run->checkpoint_steps =
            (int64_t)read_number(&(Value){value->deck, &count, value->place, value->text, NULL});
    } else if (dimension_fits(gap.dimension, UNIT_KINDS[TIME].dimension) && gap.value >= 1e-3) {
        run->checkpoint_seconds = gap.value; // anything shorter was meant as simulated time
    } else {
        refuse(value, "give a number of steps, or a wall time such as 30 s, 10 min or 2 h");
    }
}

static Spread read_spread(const Value *value)
{
    Constant spread = evaluate_constant(&value->deck->constants, value->place, value->text);
    if (spread.value < 0)
        refuse(value, "must not be negative");
    if (!dimension_fits(spread.dimension, UNIT_KINDS[PURE_NUMBER].dimension))
        return (Spread){.absolute = evaluate_quantity(&value->deck->constants, value->place, value->text,
                                                      value->key->quantity)};
    if (spread.value >= 1)
        refuse(value, "a share must be below 1; write 0.01 or 1%, or give a unit");
    return (Spread){.relative = spread.value};
}

static void store_whole(void *field, size_t size, int64_t number)
{
    if (size == sizeof(int64_t))
        *(int64_t *)field = number;
    else if (size == sizeof(int))
        *(int *)field = (int)number;
}

static void read_value(const Value *value, void *settings)
{
    const Key *key = value->key;
    void *field = (char *)settings + key->offset;
    switch (key->kind) {
    case KEY_REAL: *(double *)field = read_number(value); break;
    case KEY_WHOLE: store_whole(field, key->size, (int64_t)read_number(value)); break;
    case KEY_WORD: store_whole(field, key->size, read_word(value, key->words, value->text)); break;
    case KEY_SWITCH: *(bool *)field = read_switch(value); break;
    case KEY_POSITION_FORMULA: read_formula(value, POSITION_VARIABLES, field); break;
    case KEY_PARTICLE_FORMULA: read_formula(value, PARTICLE_VARIABLES, field); break;
    case KEY_FIELD_LIST: read_fields(value, settings); break;
    case KEY_SPECIES_LIST: read_species_list(value, field); break;
    case KEY_CHECKPOINT_GAP: read_checkpoint_gap(value, settings); break;
    case KEY_FIELD_FORMULA: read_formula(value, FIELD_VARIABLES, field); break;
    case KEY_FILE: ((InputFile *)field)->path = entry_path(value->deck, value->entry); break;
    case KEY_NAME: *(const char **)field = value->text; break;
    case KEY_SPREAD: *(Spread *)field = read_spread(value); break;
    }
}

static bool names_file(const Section *section)
{
    return file_key(section->kind) && section_entry(section, file_key(section->kind)->name);
}

bool key_applies(const Section *section, const Key *key)
{
    return key->with_file != (names_file(section) ? FILE_REPLACES : FILE_ONLY);
}

static void check_present(const Deck *deck, const Section *section, const Key *key)
{
    if (key->fallback || key->derived || section_entry(section, key->name) ||
        (key->rival && section_entry(section, key->rival)) ||
        (key->with_file != FILE_CHANGES_NOTHING && names_file(section)))
        return;
    const char *where = deck->source->file;
    if (section->line)
        where = text_format("%s:%d", where, section->line);
    if (key->rival)
        fail(STATUS_BAD_INPUT, "%s: %s.%s is missing; [%s] needs %s or %s", where, section->title, key->name,
             section->title, key->name, key->rival);
    fail(STATUS_BAD_INPUT, "%s: %s.%s is missing", where, section->title, key->name);
}

void values_read(Deck *deck, const Section *section)
{
    const Key *keys = SECTIONS[section->kind].keys;
    for (const Key *key = keys; key->name; key++) {
        const Entry *entry = section_entry(section, key->name);
        char *place = source_place(deck->source, section, key->name);
        Value value = {deck, key, place, entry ? entry->value : key->fallback, entry};
        if (entry && !key_applies(section, key))
            refuse(&value, key->with_file == FILE_ONLY ? "this key goes only with a file"
                                                       : "the section's file sets this; leave the key out");
        if (value.text && key_applies(section, key))
            read_value(&value, section_settings(deck, section));
        free(place);
    }
    for (const Key *key = keys; key->name; key++)
        check_present(deck, section, key);
}

void values_free(Deck *deck, const Section *section)
{
    for (const Key *key = SECTIONS[section->kind].keys; key->name; key++) {
        void *field = (char *)section_settings(deck, section) + key->offset;
        if (is_formula(key)) {
            free(((Formula *)field)->text);
            free(((Formula *)field)->place);
        } else if (key->kind == KEY_FILE) {
            free(((InputFile *)field)->path);
            free(((InputFile *)field)->digest);
        }
    }
}
