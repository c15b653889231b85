// Decks as people save them, and damaged ones.
#include <iconv.h>

#include "common/base/text.h"
#include "tests/unit/deck_fixture.h"

static void assert_reads_clean(const char *bytes, size_t size)
{
    Deck *deck = deck_parse("t.ini", bytes, (int64_t)size, NULL, 0);
    Deck *again = parse_text(deck->text, NULL, 0);
    assert_string_equal(again->text, deck->text);
    assert_true(deck->grid.z_min == -10e-6 && deck->grid.z_max == 30e-6 && deck->grid.r_max == 20e-6);
    assert_true(deck->grid.nz == 800 && deck->grid.nr == 50 && deck->run.steps == 10);
    deck_free(deck);
    deck_free(again);
}

static void reads_each_encoding(void **unused)
{
    (void)unused;
    const char *encodings[] = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE", "LATIN1"};
    char text[] =
        "\uFEFF[grid]\r\nz_min = -10 µm # Müller\r\nz_max = 30\u00A0µm\r\nnz = 800\r\nr_max = 20µm\r\n"
        "nr = 50\r\n[run]\r\nsteps = 10";
    for (size_t e = 0; e < COUNT(encodings); e++) {
        for (int marked = strstr(encodings[e], "32") != NULL; marked <= (encodings[e][0] == 'U'); marked++) {
            char bytes[4 * sizeof text], *in = text + (marked ? 0 : 3), *out = bytes;
            size_t left = strlen(in), room = sizeof bytes;
            iconv_t converter = iconv_open(encodings[e], "UTF-8");
            assert_int_equal(iconv(converter, &in, &left, &out, &room), 0);
            iconv_close(converter);
            assert_reads_clean(bytes, (size_t)(out - bytes));
        }
    }
    EXPECT_FAILURE(STATUS_BAD_INPUT, "t.ini is not a text file",
                   deck_parse("t.ini", "\xFF\xFE[\0g", 5, NULL, 0));
    EXPECT_FAILURE(STATUS_BAD_INPUT, "t.ini is not a text file",
                   deck_parse("t.ini", EMPTY_BOX "\0x", sizeof EMPTY_BOX + 1, NULL, 0));
}

static void reads_untidy_text(void **unused)
{
    (void)unused;
    char *text = text_format(
        " [ GRID ] ; box\r\tZ_MIN\t=\t\u221210 \u03BCm;back\r    z_max=30 \xB5m#front\r\r"
        "  nz = 8%300s* 100\r  r_max = 20 µm\r  Nr = 50 # %50000s.\r[Solver]\r[run]\r steps = \"1e1\"",
        "", "");
    assert_reads_clean(text, strlen(text));
    free(text);
    EXPECT_FAILURE(STATUS_BAD_INPUT, "t.ini:4: unknown key",
                   parse_text("[grid]\r\n\r\rzmin = 0\r\n", NULL, 0));
}

// Whatever the damage, a deck is either refused as bad input, naming the file, or obeys the limits.
static void survives_random_damage(void **unused)
{
    (void)unused;
    static const char clean[] = FULL_DECK "profile = z > a ? interp(z, 0, 0, 2*a, 1) : exp(-(r/a)^2)\n"
                                          "[const]\na = 3 um\n[output]\nfields = E, J\nselect = uz > 1\n";
    static const char damage[] = "[]=.,;#()^-+*/?:e019 \n\r\t\xB5\xFF\xE2";
    unsigned seed = 1;
    int accepted = 0;
    for (int trial = 0; trial < 500; trial++) {
        char bytes[sizeof clean];
        memcpy(bytes, clean, sizeof clean);
        for (int edits = 1 + draw(&seed, 2); edits > 0; edits--)
            bytes[draw(&seed, sizeof clean - 1)] = damage[draw(&seed, sizeof damage)];
        static Deck *deck;
        deck = NULL;
        CATCH_FAILURE(deck = deck_parse("t.ini", bytes, sizeof clean - 1, NULL, 0));
        if (deck) {
            assert_true(deck->grid.nz >= 4 && deck->grid.z_max > deck->grid.z_min &&
                        isfinite(deck->lasers[0].a0));
            deck_free(deck);
            accepted++;
        } else {
            assert_int_equal(caught_failure.status, STATUS_BAD_INPUT);
            assert_memory_equal(caught_failure.message, "t.ini", 5);
        }
    }
    assert_in_range(accepted, 5, 250);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reads_each_encoding),
        cmocka_unit_test(reads_untidy_text),
        cmocka_unit_test(survives_random_damage),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
