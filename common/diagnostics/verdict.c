#include "common/diagnostics/verdict.h"

#include <math.h>
#include <stdarg.h>

#include "common/diagnostics/scalars.h"

void tally_add(Tally *tally, const Verdict *verdict, double a, double b, size_t index)
{
    tally->count++;
    bool finite = isfinite(a) && isfinite(b);
    if (finite && a == b && !signbit(a) == !signbit(b))
        return;
    double error = !finite ? INFINITY : a == b ? 0 : fabs(a - b) / tally->scale;
    bool fails = verdict->exact || !finite || error > verdict->tolerance;
    if (error > tally->error || (fails && tally->failures == 0)) {
        tally->error = error;
        tally->a = a;
        tally->b = b;
        tally->index = index;
    }
    tally->failures += fails;
}

void verdict_add_tally(Verdict *verdict, const Tally *tally, const char *dataset, const char *place,
                       double unit_si, const char *unit)
{
    if (tally->error > verdict->largest_error) {
        verdict->largest_error = tally->error;
        snprintf(verdict->largest_in, sizeof verdict->largest_in, "%s", dataset);
    }
    if (tally->failures > 0)
        verdict_add_difference(verdict,
                               "%s: %zu of %zu values differ, by up to %.3g of the scale%s%s: "
                               "%.17g against %.17g%s%s",
                               dataset, tally->failures, tally->count, tally->error, *place ? ", at " : "",
                               place, tally->a * unit_si, tally->b * unit_si, *unit ? " " : "", unit);
}

bool verdict_require_equal(Verdict *verdict, const char *name, double a, double b)
{
    if (a == b)
        return true;
    verdict->different = true;
    fprintf(verdict->report, "%s: ", name);
    scalar_print(verdict->report, a);
    fputs(" against ", verdict->report);
    scalar_print(verdict->report, b);
    fputc('\n', verdict->report);
    return false;
}

void verdict_add_difference(Verdict *verdict, const char *format, ...)
{
    verdict->different = true;
    va_list arguments;
    va_start(arguments, format);
    vfprintf(verdict->report, format, arguments);
    va_end(arguments);
    fputc('\n', verdict->report);
}

void verdict_conclude(const Verdict *verdict)
{
    if (verdict->different)
        fputs("different", verdict->report);
    else if (verdict->exact)
        fputs("the same in every bit", verdict->report);
    else
        fprintf(verdict->report, "the same within %g", verdict->tolerance);
    if (verdict->largest_error > 0)
        fprintf(verdict->report, ": largest error %.3g, in %s", verdict->largest_error, verdict->largest_in);
    else if (!verdict->different)
        fputs(": largest error 0", verdict->report);
    fputc('\n', verdict->report);
}
