#include "../../../plugins/output/png/trace.h"

#include <criterion/criterion.h>

Test(trace, a_long_series_stays_small_and_keeps_its_spikes_in_place)
{
    enum { COUNT = 1000000, EVERY = 99991 };
    ripa_trace trace = {0};
    for (int i = 0; i < COUNT; i++)
        ripa_trace_add(&trace, i, i % EVERY == 5 ? (i % 2 ? 9 : -9) : sin(1e-4 * i));
    cr_assert_leq(trace.capacity, RIPA_TRACE_POINTS);
    int spikes = 0;
    for (size_t i = 0; i < trace.count; i++) {
        const ripa_point point = trace.point[i];
        const double gap = i > 0 ? point.x - trace.point[i - 1].x : 0;
        cr_assert(gap >= 0 && gap < COUNT / 500.0);
        if (fabs(point.y) > 1)
            spikes += (int)point.x % EVERY == 5 && gap > 0;
        else
            cr_assert_float_eq(point.y, sin(1e-4 * point.x), 1e-12);
    }
    cr_expect_eq(spikes, COUNT / EVERY + 1);
    ripa_trace_release(&trace);
}

Test(trace, a_wide_gap_survives_thinning)
{
    ripa_trace trace = {0};
    for (int i = 0; i < 100000; i++)
        ripa_trace_add(&trace, i, i > 40000 && i < 41000 ? NAN : 1);
    bool broken = false;
    for (size_t i = 0; i < trace.count; i++) {
        const bool inside = trace.point[i].x > 40000 && trace.point[i].x < 41000;
        cr_assert_eq(!!isnan(trace.point[i].y), inside);
        broken = broken || inside;
    }
    cr_expect(broken);
    ripa_trace_release(&trace);
}
