/* The order of the scheme on fixed meshes, against spectral solutions. */
#include "support/runs.h"

#include <criterion/criterion.h>
#include <math.h>

static double error_against(const char *reference, const char *arguments)
{
    run_plainly(arguments);
    return surface_error_up_to(INFINITY, reference);
}

/* The time stepper has order 3, so its error is kept small beside that of degree 3. */
Test(orders, the_default_scheme_has_order_degree_plus_one_on_intervals)
{
    for (int degree = 1; degree <= 3; degree++) {
        double error[2];
        for (int k = 0; k < 2; k++)
            error[k] = error_against(
                "example-4.2",
                cli_text("smooth-1d -s 'scheme={degree: %d}' -s time.cfl=0.03 -s mesh.cells=%d",
                         degree, 40 << k));
        cr_assert_gt(log2(error[0] / error[1]), degree + 0.8, "P%d: %g, %g", degree, error[0],
                     error[1]);
    }
}

Test(orders, the_default_scheme_has_order_degree_plus_one_on_triangles)
{
    for (int degree = 1; degree <= 3; degree++) {
        double error[2];
        for (int k = 0; k < 2; k++)
            error[k] = error_against(
                "smooth-2d", cli_text("smooth-2d -s 'scheme={degree: %d}' -s 'mesh.cells=[%d,%d]'",
                                      degree, 11 << k, 11 << k));
        cr_assert_gt(log2(error[0] / error[1]), degree + 0.6, "P%d: %g, %g", degree, error[0],
                     error[1]);
    }
}

Test(orders, a_step_in_the_bottom_loses_water_only_with_the_printed_flux)
{
    cli_write("step.yaml", "gravity: 1\nmesh: {interval: [-1, 1], cells: 100}\nbottom: 'x > 0'\n"
                           "initial: {surface: 'x < 0 ? 4 : 2', theta: 'x < 0 ? 3 : 5'}\n"
                           "time: {end: 0.2}\noutput: {formats: []}\n");
    cli_ok("run step.yaml -o sound");
    cli_ok("run step.yaml -o printed -s scheme.flux.correction=printed");
    cr_assert_float_eq(cli_summary("sound", "mass.final"), 5, 1e-13);
    cr_assert_lt(cli_summary("printed", "mass.final"), 0.98 * 5);
}

Test(orders, an_unstable_run_fails_with_the_time_and_place)
{
    const cli_result result =
        cli_run("run riemann-wet -o out -s 'scheme.limiters=[]' -s time.cfl=3 -s time.end=5");
    cli_expect_failure(result, 1, "at t = ");
    cli_expect_failure(result, 1, "at x = ");
    cr_assert_str_eq(cli_summary_text("out", "status"), "failed");
}
