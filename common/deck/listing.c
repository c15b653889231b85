#include "common/deck/listing.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "common/base/text.h"
#include "common/base/words.h"
#include "common/deck/values.h"
#include "common/formula/terms.h"

// With 15 digits if they give the same number back.
static void print_number(FILE *out, double number)
{
    char *text = text_format("%.15g", number);
    fprintf(out, "%.*g", strtod(text, NULL) == number ? 15 : 17, number);
    free(text);
}

static void print_constant(FILE *out, const Constant *constant)
{
    print_number(out, constant->value);
    for (int base = 0; base < BASE_COUNT; base++) {
        double power = constant->dimension.power[base];
        if (power != 0)
            fprintf(out, power == 1 ? " * 1 %s" : " * (1 %s)^%.17g", BASE_SYMBOLS[base], power);
    }
}

static const Constant *constant_named(const Deck *deck, const char *name, size_t length, bool of_time)
{
    for (int i = 0; i < deck->constants.count; i++) {
        const char *known = deck->constants.list[i].name;
        if (strlen(known) != length || strncasecmp(known, name, length) != 0)
            continue;
        // Beside a constant Z, z is still the variable.
        bool variable = false;
        for (int v = 0; v < VARIABLE_COUNT; v++)
            variable |= (v != VAR_T || of_time) && strcasecmp(VARIABLE_NAMES[v], known) == 0;
        return variable && strncmp(known, name, length) != 0 ? NULL : &deck->constants.list[i];
    }
    return NULL;
}

// A name is a constant only where an operand is due: after a number it is a unit, and before "(" a function.
static void print_expression(FILE *out, const Deck *deck, const char *text, bool of_time)
{
    bool operand_due = true;
    while (*text) {
        size_t length = name_length(text) ? name_length(text) : 1;
        bool called = text[length + strspn(text + length, " ")] == '(';
        const Constant *constant =
            operand_due && !called ? constant_named(deck, text, length, of_time) : NULL;
        if (constant) {
            fputc('(', out);
            print_constant(out, constant);
            fputc(')', out);
        } else {
            fwrite(text, 1, length, out);
        }
        if (!isspace((unsigned char)*text))
            operand_due = strchr("(,+-*/^<>=&|?:", *text);
        text += length;
    }
}

static void print_value(FILE *out, const Deck *deck, const Key *key, const char *text, const void *field)
{
    if (key->kind == KEY_FIELD_LIST || key->kind == KEY_SPECIES_LIST || key->kind == KEY_NAME) {
        fputs(text, out);
    } else if (key->kind == KEY_FILE) {
        fputs(((const InputFile *)field)->path, out);
    } else if (text && word_index(key->words, text) >= 0) {
        for (; *text; text++)
            fputc(tolower((unsigned char)*text), out);
    } else if (key->kind == KEY_SWITCH) {
        fputs(*(const bool *)field ? "yes" : "no", out);
    } else if (key->kind == KEY_WHOLE) {
        fprintf(out, "%" PRId64, key->size == sizeof(int) ? *(const int *)field : *(const int64_t *)field);
    } else if (key->kind == KEY_REAL) {
        print_number(out, *(const double *)field / UNIT_KINDS[key->quantity].unit_size);
        fputs(UNIT_KINDS[key->quantity].unit, out);
    } else if (text) {
        print_expression(out, deck, text, key->kind == KEY_FIELD_FORMULA);
    }
}

static void print_section(FILE *out, const Deck *deck, const Section *section)
{
    const char *settings = section_settings(deck, section);
    for (const Key *key = SECTIONS[section->kind].keys; key->name; key++) {
        const Entry *entry = section_entry(section, key->name);
        const char *text = entry ? entry->value : key->fallback;
        const void *field = settings + key->offset;
        bool derived =
            key->derived && key->with_file != FILE_ONLY && (key->kind == KEY_REAL || key->kind == KEY_WHOLE);
        if (!key_applies(section, key) || (!text && !derived && field != &deck->run.steps))
            continue;
        fprintf(out, "%s.%s\t", section->title, key->name);
        print_value(out, deck, key, text, field);
        fputc('\n', out);
    }
}

void deck_print_values(FILE *out, const Deck *deck)
{
    for (int i = 0; i < deck->constants.count; i++) {
        fprintf(out, "const.%s\t", deck->constants.list[i].name);
        print_constant(out, &deck->constants.list[i]);
        fputc('\n', out);
    }
    for (int s = 0; s < deck->source->section_count; s++)
        print_section(out, deck, &deck->source->sections[s]);
}
