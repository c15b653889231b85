// Wall times: how they are written, and when they call for a checkpoint.
#include "tests/unit/deck_fixture.h"

#include "common/base/duration.h"
#include "common/run/schedule.h"

static bool parse_either(const char *text, double *seconds)
{
    return duration_parse(text, seconds) || duration_parse_clock(text, seconds);
}

static void reads_units_and_slurms_forms(void **unused)
{
    (void)unused;
    static const struct {
        const char *text;
        double seconds;
    } GOOD[] = {{"45s", 45},      {"90min", 5400},    {"1.5 H", 5400},        {"1h 30min", 5400},
                {"250 ms", 0.25}, {"2 days", 172800}, {"30:15", 1815},        {"01:30:00", 5400},
                {"1-12", 129600}, {"1-00:30", 88200}, {"2-01:02:03", 176523}, {"48:00:00", 172800}};
    static const char *const BAD[] = {"",   "90",  "90m", "-5min", "1,5h",    "min",     "1h30", ". s",
                                      "1:", ":30", "1-",  "-1",    "1:2:3:4", "1e999 s", "nan s"};
    double seconds = 0;
    for (size_t i = 0; i < COUNT(GOOD); i++) {
        assert_true(parse_either(GOOD[i].text, &seconds));
        assert_close(seconds, GOOD[i].seconds, 1e-15);
    }
    for (size_t i = 0; i < COUNT(BAD); i++)
        if (parse_either(BAD[i], &seconds))
            fail_msg("\"%s\" was read as %g s", BAD[i], seconds);
}

static Deck *with_gap(char *override)
{
    return parse_text(EMPTY_BOX "[const]\nh = 4\n", OVERRIDES(override));
}

static void checkpoint_every_is_steps_or_wall_time(void **unused)
{
    (void)unused;
    static const struct {
        char *override;
        int64_t steps;
        double seconds;
    } CASES[] = {{"run.seed=0", 0, 900},
                 {"run.checkpoint_every=0", 0, 0},
                 {"run.checkpoint_every=1e3", 1000, 0},
                 {"run.checkpoint_every=10-3", 7, 0},
                 {"run.checkpoint_every=min(5, 2*h)", 5, 0},
                 {"run.checkpoint_every=10 min", 0, 600},
                 {"run.checkpoint_every=2 h", 0, 7200},
                 {"run.checkpoint_every=h * 60 s", 0, 240},
                 {"run.checkpoint_every=00:10:00", 0, 600}};
    for (size_t i = 0; i < COUNT(CASES); i++) {
        Deck *deck = with_gap(CASES[i].override);
        assert_int_equal(deck->run.checkpoint_steps, CASES[i].steps);
        assert_close(deck->run.checkpoint_seconds, CASES[i].seconds, 1e-15);
        deck_free(deck);
    }
    EXPECT_FAILURE(STATUS_BAD_INPUT, "10 min", with_gap("run.checkpoint_every=10 m"));
    EXPECT_FAILURE(STATUS_BAD_INPUT, "wall time", with_gap("run.checkpoint_every=100 fs"));
    EXPECT_FAILURE(STATUS_BAD_INPUT, "whole", with_gap("run.checkpoint_every=2.5"));
    EXPECT_FAILURE(STATUS_BAD_INPUT, "from 0", with_gap("run.checkpoint_every=-1"));
}

// A made-up clock: steps that grow slower, and a dump and a checkpoint at the very end.
static void the_last_checkpoint_fits_in_the_wall_time(void **unused)
{
    (void)unused;
    unsigned seed = 1;
    for (int trial = 0; trial < 200; trial++) {
        double walltime = 3600, now = draw(&seed, 100), bytes = 1e9, step = 0.1 + draw(&seed, 60);
        bool timed = trial % 2;
        double write = 1 + draw(&seed, timed ? 100 : 20);
        Schedule schedule = schedule_begin(0, walltime, now);
        if (timed) {
            schedule_note_checkpoint(&schedule, bytes, now, now + write);
            now += write;
        }
        do {
            step += 1e-3;
            now += step;
            schedule_note_step(&schedule, step);
        } while (!schedule_is_out_of_time(&schedule, bytes, now));
        assert_true(now + 2 * write < walltime && now > 0.8 * walltime);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reads_units_and_slurms_forms),
        cmocka_unit_test(checkpoint_every_is_steps_or_wall_time),
        cmocka_unit_test(the_last_checkpoint_fits_in_the_wall_time),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
