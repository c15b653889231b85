// Values and dimensions of expressions.
#include <muParserDLL.h>

#include "common/base/text.h"
#include "common/formula/expression.h"
#include "common/formula/terms.h"
#include "tests/unit/deck_fixture.h"

static const double POINT[VARIABLE_COUNT] = {3e-6, 4e-6, 20e-6, 5e-6, 0.9, 0.25, -1.5, 2, 3, 1e4};
static Deck *deck;

static int set_up(void **unused)
{
    (void)unused;
    deck = parse_text(
        EMPTY_BOX "[const]\nw0 = 10 um\nzero = 0\nbare = 30\nZ = 7\ngamma = 2\nn0 = 1e18/cm^3\n", NULL, 0);
    return 0;
}

static int tear_down(void **unused)
{
    (void)unused;
    deck_free(deck);
    return 0;
}

static double value_of(char *text)
{
    Expression *expression =
        expression_compile(&deck->constants, &(Formula){.text = text, .place = "here"}, PARTICLE_VARIABLES);
    double value = expression_evaluate(expression, POINT);
    expression_free(expression);
    return value;
}

static void evaluates_known_values(void **unused)
{
    (void)unused;
    const struct {
        char *text;
        double value;
    } cases[] = {
        {"1 + 2*3 - 8/4/2", 6},
        {"4.5D18 cm-3 / n0", 4.5},
        {"(4.5d+18 1/cm3 + 2e18/cm3 - 1e18*cm-3) / n0", 5.5},
        {"4.5x10^{18} cm^{-3} / 10^18 per cc", 4.5},
        {"2e18 electrons/cm3 / 1e24 [m-3]", 2},
        {"(30 microns + 2 millimetres) / 1 meter", 2.03e-3},
        {"z/um-3", 17},
        {"z/2 um-3*2", 4},
        {"(5 um-3 um) / 1 um", 2},
        {"1e18 cm-3*(z/um-3)/(r/um-3) / n0", 8.5},
        {"-2^2", -4},
        {"2^3^2", 512},
        {"2**-1", 0.5},
        {"1 - -1", 2},
        {".5 + 5. + 1E+1", 15.5},
        {"z / 2 um", 10},
        {"(r/10 um)^2", 0.25},
        {"r^2 / 5 um^2", 5},
        {"exp(-(z/10 um)^2)", exp(-4)},
        {"800 nm == 0.8 um", 1},
        {"1 µm / 1 μm", 1},
        {"30*um / (1+2) um", 10},
        {"45 deg", M_PI / 4},
        {"90°", M_PI / 2},
        {"4e18 cm^-3 / n0", 4},
        {"4*10^18 cm^(-3) / n0", 4},
        {"4×10¹⁸ cm⁻³ / n0", 4},
        {"1e24 m^-3 / N0", 1},
        {"(4e18/cc) / n0", 4},
        {"1keV / 1eV", 1000},
        {"1 J / 1e19eV", 1 / 1.602176634},
        {"100 TW * 30fs / 1 J", 3},
        {"c * 1 ns / 1 m", 0.299792458},
        {"n0^(1/3) * 1 um", 100},
        {"sqrt(x^2 + y^2) / r", 1},
        {"hypot(x, y)/w0", 0.5},
        {"atan2(y, x)", atan2(4, 3)},
        {"log(exp(2))", 2},
        {"mod(-z, 3 um) / 1 um", 1},
        {"sign(-z)", -1},
        {"max(0, z, w0) / min(r, w0)", 4},
        {"uz > 1 && r < 6 um", 1},
        {"uz > 3 || z <= 0", 0},
        {"0.5 && 0.5", 1},
        {"z > zero", 1},
        {"z > -0*bare", 1},
        {"z < 0 ? 1 : z < w0 ? 2 : 3", 3},
        {"(z > w0 ? r : 0) / w0", 0.5},
        {"Z + z/w0", 9},
        {"THETA * w", 9000},
        {"interp(z, 30 um, 5, 70 um, 1)", 5},
        {"interp(z, 0, 0, w0, 2)", 2},
        {"interp(z, 0, 9, w0, 0, 5*w0, 2)", 0.5},
        {"interp(z, 0, 0, 20 um, 1, 20 um, 7, 1 m, 7)", 7},
        {"r / interp(z, 0, 0, 40 um, w0)", 1},
    };
    for (size_t i = 0; i < COUNT(cases); i++)
        if (!(fabs(value_of(cases[i].text) - cases[i].value) <= 1e-14 * fabs(cases[i].value)))
            fail_msg("%s is %.17g, not %.17g", cases[i].text, value_of(cases[i].text), cases[i].value);
    assert_true(isnan(value_of("max(0, sqrt(uy))")) && isnan(value_of("interp(sqrt(uy), 0, 1, 1, 1)")));
}

static void refuses_mistakes(void **unused)
{
    (void)unused;
    static char *const cases[][2] = {
        {"z > 30", "here = z > 30: > mixes a length with a pure number"},
        {"z > bare", "is a unit missing?"},
        {"z > 30 fs", "a length with a time"},
        {"interp(z, 30, 0, 70, 1)", "interp mixes"},
        {"interp(z, 0, 0, 70, 1)", "interp mixes"},
        {"exp(-z^2)", "exp needs a pure number"},
        {"z > 1 m ? z - 3 : 0", "- mixes"},
        {"1 + 1e-30*z", "+ mixes"},
        {"z", "must be a pure number"},
        {"z^uz", "varying power"},
        {"2^z", "an exponent"},
        {"z && 1", "needs a pure number"},
        {"0 < z < w0", "do not chain"},
        {"uz = 1", "expected an operator"},
        {"uz > 1 and r < w0", "write &&"},
        {"interp(z, 0, 0, w0)", "pairs"},
        {"interp(z, w0, 0, 0, 1)", "rising order"},
        {"sin(1, 2)", "one argument"},
        {"rnd()", "unknown function"},
        {"w00", "nearest defined so far is w0"},
        {"2 w0", "write * before w0"},
        {"z > 3 UM", "unknown unit \"UM\""},
        {"gamma", "both a variable and a constant"},
        {"(0,5)", "comma"},
        {"(1", "expected ) at the end"},
        {"1 2", "expected an operator"},
        {"1e999", "finite"},
        {"sqrt(-1)", "not finite"},
    };
    for (size_t i = 0; i < COUNT(cases); i++)
        EXPECT_FAILURE(STATUS_BAD_INPUT, cases[i][1], value_of(cases[i][0]));
}

static void lets_a_deck_replace_c(void **unused)
{
    (void)unused;
    Deck *shadowed = parse_text(EMPTY_BOX "seed = c + pi\n[const]\nc = 4\npi = 3\n", NULL, 0);
    assert_int_equal(shadowed->run.seed, 7);
    deck_free(shadowed);
}

static void knows_its_variables(void **unused)
{
    (void)unused;
    Expression *expression = expression_compile(
        &deck->constants, &(Formula){.text = "z/w0 + theta", .place = "here"}, POSITION_VARIABLES);
    for (int v = 0; v < VARIABLE_COUNT; v++)
        assert_int_equal(expression_uses(expression, v), v == VAR_Z || v == VAR_THETA);
    for (int i = 1; i < 4; i++)
        assert_close(expression_evaluate(expression, (double[VARIABLE_COUNT]){[VAR_Z] = i * 1e-5}), i, 1e-15);
    expression_free(expression);
}

typedef struct {
    char *text;
    double value;
} Sample;

// A random expression with its value in C. Its numbers have few bits, so any order of operations is exact.
static Sample random_sample(unsigned *seed, int depth)
{
    static const Sample leaves[] = {{"ux", 0.25}, {"uy", -1.5}, {"uz", 2}, {"0", 0}, {"0.5", 0.5}, {"3", 3}};
    if (depth == 0 || draw(seed, 5) == 0) {
        Sample leaf = leaves[draw(seed, COUNT(leaves))];
        return (Sample){text_copy(leaf.text), leaf.value};
    }
    Sample a = random_sample(seed, depth - 1), b = random_sample(seed, depth - 1);
    double x = a.value, y = b.value;
    const struct {
        const char *before, *between, *after;
        double value;
    } forms[] = {{"(", "+", ")", x + y},
                 {"(", "-", ")", x - y},
                 {"(", "*", ")", x * y},
                 {"(-", "/4+", ")", -x / 4 + y},
                 {"(", "^2-", ")", x * x - y},
                 {"(", "<", ")", x < y},
                 {"(", "&&", ")", x != 0 && y != 0},
                 {"(", "||", ")", x != 0 || y != 0},
                 {"(", "?", ":2)", x != 0 ? y : 2},
                 {"max(", ",", ")", fmax(x, y)}};
    int f = draw(seed, COUNT(forms));
    char *text = text_format("%s%s%s%s%s", forms[f].before, a.text, forms[f].between, b.text, forms[f].after);
    free(a.text);
    free(b.text);
    return (Sample){text, forms[f].value};
}

static void agrees_with_c_on_random_expressions(void **unused)
{
    (void)unused;
    unsigned seed = 1;
    for (int trial = 0; trial < 2000; trial++) {
        Sample sample = random_sample(&seed, 3);
        if (value_of(sample.text) != sample.value)
            fail_msg("%s is %.17g, not %.17g", sample.text, value_of(sample.text), sample.value);
        free(sample.text);
    }
}

// Text that muparser reads too. Operators mostly go without brackets, so that their order is tested.
static char *random_text(unsigned *seed, int depth)
{
    static const char *const leaves[] = {"ux", "uy", "uz", "theta", "2", "3", "4", "0.375", "1.5"};
    static const char *const forms[][3] = {{"", "+", ""},
                                           {"", "-", ""},
                                           {"", "*", ""},
                                           {"", "/", ""},
                                           {"", "^", ""},
                                           {"(", "+", ")"},
                                           {"(-", "-", ")"},
                                           {"(", "<", ")"},
                                           {"(", ">=", ")"},
                                           {"(", "==", ")"},
                                           {"(", ">1 && ux<", ")"},
                                           {"(", "<1 || uz!=", " && uy>0)"},
                                           {"(", ">1 ? ", " : ux)"},
                                           {"sin(", ")*cos(", ")"},
                                           {"tan(", ")-atan(", ")"},
                                           {"exp(", ")+ln(", ")"},
                                           {"sqrt(abs(", "))/tanh(", ")"},
                                           {"atan2(", ",", ")"},
                                           {"asin(", ")+acos(", ")"},
                                           {"sinh(", ")/cosh(", ")"}};
    if (depth == 0 || draw(seed, 5) == 0)
        return text_copy(leaves[draw(seed, COUNT(leaves))]);
    char *a = random_text(seed, depth - 1), *b = random_text(seed, depth - 1);
    const char *const *form = forms[draw(seed, COUNT(forms))];
    char *text = text_format("%s%s%s%s%s", form[0], a, form[1], b, form[2]);
    free(a);
    free(b);
    return text;
}

static void agrees_with_muparser_in_every_bit(void **unused)
{
    (void)unused;
    // As constants, for it regroups the arithmetic of its variables.
    muParserHandle_t parser = mupCreate(muBASETYPE_FLOAT);
    for (int v = VAR_THETA; v <= VAR_UZ; v++)
        mupDefineConst(parser, VARIABLE_NAMES[v], POINT[v]);
    unsigned seed = 2;
    int finite = 0;
    for (int trial = 0; trial < 3000; trial++) {
        // The variable lets it be infinite, which a constant may not.
        char *part = random_text(&seed, 3), *text = text_format("%s+ux", part);
        mupSetExpr(parser, text);
        double expected = mupEval(parser), value = value_of(text);
        if (mupError(parser) || !(value == expected || (isnan(value) && isnan(expected))))
            fail_msg("%s is %.17g, not %.17g", text, value, expected);
        finite += isfinite(value) != 0;
        free(part);
        free(text);
    }
    assert_true(finite > 1500);
    mupRelease(parser);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(evaluates_known_values),
        cmocka_unit_test(refuses_mistakes),
        cmocka_unit_test(lets_a_deck_replace_c),
        cmocka_unit_test(knows_its_variables),
        cmocka_unit_test(agrees_with_c_on_random_expressions),
        cmocka_unit_test(agrees_with_muparser_in_every_bit),
    };
    return cmocka_run_group_tests(tests, set_up, tear_down);
}
