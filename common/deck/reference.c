#include "common/deck/reference.h"

#include <stdlib.h>
#include <string.h>

#include "common/deck/deck.h"
#include "common/deck/keys.h"
#include "common/formula/terms.h"
#include "common/input/text_table.h"

static const char INTRODUCTION[] =
    "# The deck\n"
    "\n"
    "A deck is an INI file that describes one simulation. `fd-init --keys` prints this page.\n"
    "\n"
    "```ini\n"
    "[const]\n"
    "ramp = 40 um\n"
    "\n"
    "[grid]\n"
    "z_min = -30 um\n"
    "z_max = 0 um\n"
    "nz = 600\n"
    "r_max = 20 um\n"
    "nr = 50\n"
    "window = 1          # the box follows the pulse at c\n"
    "\n"
    "[run]\n"
    "distance = 2*ramp\n"
    "\n"
    "[laser]\n"
    "a0 = 4\n"
    "waist = 5 um\n"
    "fwhm = 19 fs\n"
    "z = -15 um\n"
    "\n"
    "[species.electrons]\n"
    "density = 4e18 cm^-3\n"
    "profile = interp(z, 0, 0, ramp, 1)\n"
    "\n"
    "[output]\n"
    "every = 400\n"
    "select = uz > 1\n"
    "```\n"
    "\n"
    "`#` or `;` starts a comment. Sections, keys and words may be in any letter case, and lines may be "
    "indented.\n"
    "The file may be UTF-8, UTF-16 or Latin-1. An unknown or repeated key is refused, with exit status 2.\n"
    "\n"
    "A path in a deck starts from the deck's folder, and one in an override from the working folder. A state "
    "keeps\n"
    "what it needs of these files, so it resumes without them.\n"
    "\n"
    "## Overrides\n"
    "\n"
    "`-s SECTION.KEY=VALUE` on `fd-init` or `fd-run` replaces a value or adds one, as in `-s laser.a0=3`,\n"
    "`-s const.ramp=60um` or `-s 'species.electrons.density=2e18 cm^-3'`. The last one wins. Setting one key "
    "of an\n"
    "either/or pair, such as `run.steps` and `run.distance`, drops the other.\n"
    "\n"
    "On a resume, only the keys marked in the Resume column below may change, directly or through a "
    "constant.\n"
    "Any other change is refused, and so is a new section.\n"
    "\n"
    "## Expressions\n"
    "\n"
    "Wherever a number goes, an expression may. Units work anywhere in it: `0.8 um`, `30fs`, `4e18 cm^-3`,\n"
    "`4e18/cm^3`, `45 deg`. A number and its unit bind as one, so `z / 2 um` is z / (2 um), and `10 um^2` is "
    "an\n"
    "area. The letter case of a unit matters.\n"
    "\n"
    "The spellings of [tables](tables.md) work too: `4.5D18 cm-3`, `4.5x10^{18} 1/cm3`, `4e18 per cc`, `30 "
    "microns`.\n"
    "Where the dimensions allow a subtraction, as in `z/um-3`, it is one.\n"
    "\n"
    "Dimensions are checked. `waist = 5`, `waist = 30 fs` and `z > 30` are all refused. A bare 0 fits any\n"
    "dimension, a bare angle is in radians, and a bare temperature is in eV.\n"
    "\n"
    "| Part | Choices |\n"
    "|---|---|\n"
    "| Operators, tightest first | `^` or `**`; `*` `/`; `+` `-`; `<` `<=` `>` `>=` `==` `!=`; `&&`; "
    "`\\|\\|`; "
    "`a ? b : c` |\n"
    "| Constants | `pi`, `c` (the speed of light) and those of `[const]`, which may replace them |\n";

static const char FUNCTION_NOTES[] = "\n"
                                     "A comparison gives 1 or 0. `log` is the natural logarithm. `interp(z, "
                                     "z0, v0, z1, v1, ...)` is piecewise linear\n"
                                     "through points in rising order, and constant beyond its ends.\n"
                                     "\n"
                                     "A formula is an expression that is evaluated for each particle and "
                                     "gives a pure number. `x`, `y`, `z` and `r`\n"
                                     "are lengths in the laboratory frame, `theta` is the angle from x, "
                                     "`ux`, `uy` and `uz` are γβ, and `w` is the\n"
                                     "number of real particles that the particle stands for. An external "
                                     "field has a unit, and may use the time `t`.\n";

static void print_words(FILE *out, const char *words)
{
    for (const char *separator = ""; *words; separator = ", ") {
        size_t length = strcspn(words, " ");
        fprintf(out, "%s`%.*s`", separator, (int)length, words);
        words += length + strspn(words + length, " ");
    }
}

static void print_values(FILE *out, const Key *key)
{
    switch (key->kind) {
    case KEY_REAL:
    case KEY_WHOLE: {
        char *range = key_describe_range(key);
        if (key->step <= 1)
            fprintf(out, "%s ", key->kind == KEY_WHOLE ? "a whole number" : UNIT_KINDS[key->quantity].name);
        fputs(range, out);
        free(range);
        if (key->words)
            fprintf(out, ", or `%s`", key->words);
        break;
    }
    case KEY_WORD: key->values ? (void)fputs(key->values, out) : print_words(out, key->words); break;
    case KEY_SWITCH: print_words(out, "yes no"); break;
    case KEY_POSITION_FORMULA: fputs("a formula in `x y z r theta`", out); break;
    case KEY_PARTICLE_FORMULA: fputs("a formula in `x y z r theta ux uy uz gamma w`", out); break;
    case KEY_FIELD_LIST: fprintf(out, "any of `%s`, or `all` or `none`", key->words); break;
    case KEY_SPECIES_LIST: fputs("names of species, or `all` or `none`", out); break;
    case KEY_CHECKPOINT_GAP: fputs("a whole number, or a time in `s`, `min`, `h` or `d`", out); break;
    case KEY_FIELD_FORMULA: fprintf(out, "%s, in `x y z r theta t`", UNIT_KINDS[key->quantity].name); break;
    case KEY_FILE: fputs("a path", out); break;
    case KEY_NAME: fputs("a name", out); break;
    case KEY_SPREAD: fprintf(out, "a share, as in `1%%`, or %s", UNIT_KINDS[key->quantity].name); break;
    }
}

static void print_key(FILE *out, const Key *key)
{
    fprintf(out, "| `%s` | ", key->name);
    print_values(out, key);
    if (key->fallback)
        fprintf(out, " | `%s`", key->fallback);
    else if (key->rival)
        fprintf(out, " | give this or `%s`", key->rival);
    else
        fprintf(out, " | %s", key->derived ? key->derived : "required");
    static const char *const WITH_FILE[] = {"", "; optional with a file", "; not with a file",
                                            "; only with a file"};
    fputs(WITH_FILE[key->with_file], out);
    fprintf(out, " | %s | %s |\n", key->resumable ? "yes" : "", key->help);
}

static void print_section(FILE *out, const SectionInfo *section)
{
    fputs("\n## ", out);
    if (section->plain)
        fprintf(out, "`[%s]`%s", section->name, section->named ? " and " : "");
    if (section->named)
        fprintf(out, "`[%s.NAME]`", section->name);
    fprintf(out, "\n\n%s\n", section->help);
    if (section->keys->name)
        fputs("\n| Key | Values | Default | Resume | Meaning |\n|---|---|---|---|---|\n", out);
    for (const Key *key = section->keys; key->name; key++)
        print_key(out, key);
}

static void print_limits(FILE *out)
{
    fputs("\n## Limits\n\n| Of | At most |\n|---|---|\n", out);
    fprintf(out, "| A deck | %d bytes, and %d overrides |\n", MAX_DECK_BYTES, MAX_OVERRIDES);
    fprintf(out, "| A value | %d bytes, nested %d deep |\n", MAX_VALUE_LENGTH, MAX_EXPRESSION_DEPTH);
    fprintf(out, "| A name | %d letters, digits or underscores |\n", MAX_NAME_LENGTH);
    fprintf(out, "| Constants, lasers, species with beams | %d, %d, %d |\n", MAX_CONSTANTS, MAX_LASERS,
            MAX_SPECIES);
    fprintf(out, "| `nz` × `nr` | %d |\n", MAX_GRID_CELLS);
    fprintf(out, "| `ppc_z` × `ppc_r` × `ppc_theta` | %d |\n", MAX_PARTICLES_PER_CELL);
    fprintf(out, "| A table, or a list of ids | %d bytes, and %d values |\n", MAX_TEXT_TABLE_BYTES,
            MAX_TABLE_VALUES);
    fputs("| Memory | The machine's, the container's, or what `ulimit -v` or `-d` allows |\n\n"
          "A deck past a limit is refused before any work, with exit status 2, or 3 for memory.\n"
          "`fd-init --check` prints the memory that a run needs.\n",
          out);
}

void deck_print_reference(FILE *out)
{
    fputs(INTRODUCTION, out);
    units_print(out);
    fputs("| Functions |", out);
    for (const Function *function = FUNCTIONS; function->name; function++)
        fprintf(out, " `%s`", function->name);
    fputs(" |\n", out);
    fputs(FUNCTION_NOTES, out);
    for (int kind = 0; kind < SECTION_KIND_COUNT; kind++)
        print_section(out, &SECTIONS[kind]);
    print_limits(out);
}
