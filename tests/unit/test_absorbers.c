// Waves sent squarely into each absorber. They are set by hand, as no laser travels radially or backward.
#include "common/base/text.h"
#include "common/init/initial_state.h"
#include "common/step/step.h"
#include "tests/unit/deck_fixture.h"

typedef enum { ALONG_Z, OUTWARD } Heading;

static const double BOX = 16, WAVENUMBER = 2 * M_PI / 0.8;

// The box is 8 cells a wavelength along the wave. With a scalar, its model has no pulse of its own.
static State *empty_box(Heading direction, const char *model)
{
    char *text =
        text_format("[grid]\nz_min = 0 um\nz_max = %s\nr_max = 16 um\nnr = %d\nmodes = 2\n"
                    "[solver]\ncfl = 1\n[run]\nsteps = 1\n"
                    "[laser]\nmodel = %s\na0 = 0\nwaist = 1 um\nlength = 1 um\nz = 0 um\n",
                    direction == ALONG_Z ? "16 um\nnz = 160" : "0.4 um\nnz = 4\nz_boundary = periodic",
                    direction == ALONG_Z ? 8 : 160, model);
    State *state = initial_state(parse_text(text, NULL, 0));
    free(text);
    return state;
}

// A standing packet in the middle of the box. It splits, and both halves meet an absorber squarely: along z
// one each, and radially the wall, the second after passing the axis.
static void set_packet(State *state, Heading direction, FieldArray *array, int slot)
{
    for (int k = 0; k < state->grid.nr; k++)
        for (int i = 0; i < array->columns; i++) {
            double r = state->grid.r[k],
                   place = (direction == ALONG_Z ? state_column_z(state, i) : r) - BOX / 2;
            double across = direction == ALONG_Z
                                ? pow(r, slot == 0 && array == state_field(state, Q_ET)) * exp(-r * r / 36)
                                : 1;
            field_row(array, slot, k)[i] = across * exp(-place * place / 2) * cos(WAVENUMBER * place);
        }
    exchange_guard_cells(array, state->grid.periodic);
}

static double square_in_box(const State *state, const FieldArray *array, int count)
{
    const Grid *grid = &state->grid;
    double sum = 0;
    for (int p = 0; p < count; p++)
        for (int row = 0; row < array[p].slots * grid->rows; row++)
            for (int i = 0; i < grid->nz && row % grid->rows < grid->nr; i++)
                sum +=
                    grid->volume[row % grid->rows] * pow(field_row(&array[p], 0, row)[grid->z_layer + i], 2);
    return sum;
}

// The most that is in the box from when the packet has left, while any reflection would be crossing it.
static void assert_little_returns(State *state, Heading direction, const FieldArray *array, int count,
                                  const char *name)
{
    Simulation *sim = simulation_create(state);
    double sent = square_in_box(state, array, count), returned = 0, seconds[STAGE_COUNT] = {0};
    double gone = (direction == ALONG_Z ? 0.5 : 1.5) * BOX + 5;
    while (clock_time(&state->clock) < gone + BOX) {
        run_step(sim, seconds);
        if (clock_time(&state->clock) > gone && state->clock.step % 10 == 0)
            returned = fmax(returned, square_in_box(state, array, count));
    }
    print_message("# %s, %s: %.1e returns\n", name, direction == ALONG_Z ? "ends" : "wall", returned / sent);
    assert_true(sent > 0 && returned < 1e-4 * sent);
    simulation_free(sim);
}

static void maxwell_ends_absorb(void **unused)
{
    (void)unused;
    State *state = empty_box(ALONG_Z, "field");
    set_packet(state, ALONG_Z, state_field(state, Q_ET), 0);
    assert_little_returns(state, ALONG_Z, state_field(state, Q_ER), FIELD_COUNT, "E and B");
}

static void maxwell_wall_absorbs(void **unused)
{
    (void)unused;
    for (int n = 0; n < 2; n++) { // one polarization in mode 0, and the other in mode 1
        State *state = empty_box(OUTWARD, "field");
        set_packet(state, OUTWARD, state_field(state, n % 2 ? Q_BZ : Q_EZ), n);
        assert_little_returns(state, OUTWARD, state_field(state, Q_ER), FIELD_COUNT, "E and B");
    }
}

static void scalar_is_absorbed(void **unused)
{
    (void)unused;
    for (Heading direction = ALONG_Z; direction <= OUTWARD; direction++) {
        State *state = empty_box(direction, "potential");
        set_packet(state, direction, state_field(state, Q_ENVELOPE), 0);
        assert_little_returns(state, direction, state_field(state, Q_ENVELOPE), 2, "potential");
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(maxwell_ends_absorb),
        cmocka_unit_test(maxwell_wall_absorbs),
        cmocka_unit_test(scalar_is_absorbed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
