// An input is a deck. After a line "--set", each further line is an override.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/base/text.h"
#include "common/deck/parse.h"
#include "common/deck/resume.h"
#include "common/formula/expression.h"
#include "tests/fuzz/trial.h"

enum { MOST_OVERRIDES = 8 };

static const char NAME[] = "fuzz.ini", MARK[] = "\n--set\n";

static const uint8_t *find_mark(const uint8_t *bytes, size_t size)
{
    return memmem(bytes, size, MARK, strlen(MARK));
}

static void evaluate(const Deck *deck, const Formula *formula, VariableSet variables)
{
    if (!formula->text)
        return;
    Expression *expression = expression_compile(&deck->constants, formula, variables);
    static const double POINTS[][VARIABLE_COUNT] = {{0}, {1e-6, -2e-6, 3e-5, 2.2e-6, -1.1, 1, 2, 3, 4, 5}};
    for (size_t p = 0; p < sizeof POINTS / sizeof *POINTS; p++)
        expression_evaluate(expression, POINTS[p]);
    expression_free(expression);
}

// A state keeps the text, so it must give the same deck again.
static void check_stored_text(const Deck *deck)
{
    Deck *again = deck_parse(deck->name, deck->text, (int64_t)strlen(deck->text), deck->overrides,
                             deck->override_count);
    if (strcmp(again->text, deck->text) != 0 || again->run.steps != deck->run.steps ||
        again->species_count != deck->species_count)
        abort();
    deck_free(again);
}

static void use(Deck *deck)
{
    for (int s = 0; s < deck->species_count; s++) {
        evaluate(deck, &deck->species[s].profile, POSITION_VARIABLES);
        evaluate(deck, &deck->species[s].uz, POSITION_VARIABLES);
    }
    evaluate(deck, &deck->outputs[0].select, PARTICLE_VARIABLES);
    check_stored_text(deck);
    deck_free(deck);
}

static void parse(const uint8_t *bytes, size_t size)
{
    use(deck_parse(NAME, (const char *)bytes, (int64_t)size, NULL, 0));
}

static void parse_and_resume(const uint8_t *bytes, size_t size)
{
    size_t deck_size = (size_t)(find_mark(bytes, size) - bytes), start = deck_size + strlen(MARK);
    char *lines = text_format("%.*s", (int)(size - start), (const char *)bytes + start), *rest = lines;
    char *overrides[MOST_OVERRIDES];
    int count = 0;
    while (rest && *rest && count < MOST_OVERRIDES)
        overrides[count++] = strsep(&rest, "\n");
    Deck *deck = deck_parse(NAME, (const char *)bytes, (int64_t)deck_size, overrides, count / 2);
    use(deck_resume(deck, overrides + count / 2, count - count / 2));
    deck_free(deck);
    free(lines);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    if (find_mark(bytes, size))
        run_trial(parse_and_resume, bytes, size, ""); // a message names either the file or --set
    else
        run_trial(parse, bytes, size, NAME);
    return 0;
}
