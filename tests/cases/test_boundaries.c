/* Open boundaries and sources, against what theory says of them. */
#include "support/runs.h"

#include <criterion/criterion.h>
#include <math.h>

static double run(const char *text, const char *key)
{
    cli_write("case.yaml", text);
    run_plainly("case.yaml");
    return cli_summary("out", key);
}

#define CHANNEL "gravity: 1\nmesh: {interval: [0, 1], cells: 50}\n"
#define SQUARE "gravity: 1\nmesh: {rectangle: [[0, 1], [0, 1]], cells: [5, 5]}\n"
#define ERROR "errors.surface.linf"

Test(boundaries, a_wave_comes_in_as_given_and_its_echo_leaves)
{
    const char *text =
        CHANNEL "initial: {surface: 1}\n"
                "boundary: {left: {type: wave, surface: '1 + 1e-5*exp(-(10*(t - 0.5))^2)'}}\n"
                "exact: {surface: '1 + 1e-5*exp(-(10*(t - x - 0.5))^2)'}\n";
    cr_assert_lt(run(cli_text("%stime: {end: 1}\n", text), ERROR), 1e-7);
    cr_assert_lt(run(cli_text("%stime: {end: 3.2}\n", text), ERROR), 1e-8);
}

Test(boundaries, outflow_lets_a_pulse_leave_over_a_slope_and_the_lake_stays)
{
    for (int degree = 0; degree <= 2; degree++) {
        const double left =
            run(cli_text("gravity: 1\nmesh: {interval: [0, 1], cells: 20}\n"
                         "bottom: 0.4 + 0.4*sin(7*x)\nscheme: {degree: %d}\n"
                         "initial: {surface: '1 + 1e-6*exp(-(10*(x - 0.5))^2)'}\n"
                         "boundary: outflow\ntime: {end: 100}\nexact: {surface: 1}\n",
                         degree),
                ERROR);
        cr_assert_lt(left, 1e-7, "degree %d: %g", degree, left);
    }
}

Test(boundaries, a_supercritical_state_fills_the_channel_and_a_level_lets_it_leave)
{
    cr_assert_lt(run(CHANNEL "initial: {depth: 0}\n"
                             "boundary: {left: {type: state, depth: 1, u: 5, theta: 2},\n"
                             "           right: {type: level, surface: 2}}\n"
                             "time: {end: 5}\nexact: {depth: 1, u: 5, theta: 2}\n",
                     "errors.htheta.linf"),
                 1e-10);
}

Test(boundaries, a_discharge_brings_exactly_its_water_and_heat_onto_a_dry_bank)
{
    const char *text = SQUARE "bottom: 0.3*y\ninitial: {surface: 0.1}\n"
                              "boundary: {left: {type: discharge, q: 0.02*t, theta: 3}}\n"
                              "time: {end: 2}\n";
    cr_assert_float_eq(run(text, "mass.inflow"), 0.04, 1e-9);
    cr_assert_float_eq(cli_summary("out", "heat.inflow"), 0.12, 3e-9);
    cr_assert_leq(cli_summary("out", "theta.max"), 3 + 1e-8);
}

Test(boundaries, a_level_and_a_calm_wave_keep_a_lake_on_a_partly_dry_side)
{
    const double speed =
        run(SQUARE "bottom: 0.3*y + 0.05*x\ninitial: {surface: 0.2, theta: 2}\n"
                   "boundary: {left: {type: level, surface: 0.2},\n"
                   "  right: {type: wave, surface: 0.2}, bottom: {type: discharge, q: 0}}\n"
                   "scheme: {skip_still: false}\ntime: {end: 20}\n",
            "max_speed");
    cr_assert_lt(speed, 1e-11, "%g", speed);
}

Test(boundaries, a_slow_tide_floods_a_dry_beach_to_its_level)
{
    const double mass =
        run(CHANNEL "bottom: 0.2*x\ninitial: {depth: 0}\n"
                    "boundary: {left: {type: level, surface: 'min(0.1, 0.004*t - 0.01)'}}\n"
                    "sources: [{name: manning, n: 0.3}]\ntime: {end: 100}\n",
            "mass.final");
    cr_assert_float_eq(mass, 0.1 * 0.5 / 2, 5e-4, "%g", mass);
}

Test(boundaries, a_dry_start_does_not_step_over_a_later_flood_or_shower)
{
    const char *dry =
        "mesh: {interval: [0, 100], cells: 20}\ninitial: {depth: 0}\ntime: {end: 100}\n";
    const char *pulse = "'max(0, 1 - abs(t - 20)/10)'";
    cr_assert_float_eq(
        run(cli_text("%sboundary: {left: {type: discharge, q: %s}}\n", dry, pulse), "mass.final"),
        10, 0.01);
    cr_assert_float_eq(
        run(cli_text("%ssources: [{name: rain, rate: %s}]\n", dry, pulse), "mass.final"), 1000, 1);
}

Test(boundaries, a_storm_brings_its_water_however_long_the_dry_spell)
{
    const char *land = "mesh: {interval: [0, 10000], cells: 10}\ninitial: {depth: 0}\n";
    cli_write("storm.csv", "t,rate\n0,0\n39900,0\n40200,1e-5\n40500,0\n1e6,0\n");
    const char *const storms[] = {
        "sources: [{name: rain, rate: {file: storm.csv}}]\n",
        "sources: [{name: rain, rate: 't > 40010 && t < 40310 ? 1e-5 : 0'}]\n",
        "boundary: {default: {type: discharge, q: 't > 40010 && t < 40310 ? 0.05 : 0'}}\n"};
    for (int k = 0; k < 3; k++)
        for (int end = 600000; end <= 900000; end += 150000)
            cr_expect_float_eq(
                run(cli_text("%s%stime: {end: %d}\n", land, storms[k], end), "mass.final"), 30,
                0.15, "storm %d, to %d", k, end);
}

Test(boundaries, waves_that_leave_over_a_slope_do_not_drain_the_sea)
{
    const char *sea =
        "bottom: -1 - 0.002*x\ninitial: {surface: '0.5*exp(-((x - 300)/100)^2)'}\n"
        "boundary: {right: outflow, default: wall}\nexact: {surface: 0}\ntime: {end: 1500}\n";
    cr_expect_lt(run(cli_text("mesh: {interval: [0, 1000], cells: 30}\n%s", sea), ERROR), 1e-3);
    cr_expect_lt(
        run(cli_text("mesh: {rectangle: [[0, 1000], [0, 100]], cells: [10, 1]}\n%s", sea), ERROR),
        1e-3);
}

Test(boundaries, outflow_does_not_dam_a_river_whose_bed_tilts_across)
{
    cr_assert_lt(run("mesh: {rectangle: [[0, 1000], [0, 40]], cells: [10, 1]}\n"
                     "constants: {k: sqrt(0.001)/0.03}\n"
                     "bottom: -0.001*x + y/100\n"
                     "initial: &a {surface: 1 - 0.001*x, u: 'k*(1 - y/100)^(2/3)'}\nexact: *a\n"
                     "boundary: {left: {type: discharge, q: 'k*(1 - y/100)^(5/3)'}, right: "
                     "outflow, default: wall}\n"
                     "sources: [{name: manning, n: 0.03}]\ntime: {end: 2000}\n",
                     ERROR),
                 1e-4);
}

Test(boundaries, outflow_keeps_a_lake_that_is_given_by_its_depth)
{
    cr_assert_lt(
        run(CHANNEL
            "bottom: 0.3*sin(14*x)\ninitial: {depth: 1 - 0.3*sin(14*x)}\nboundary: outflow\n"
            "scheme: {skip_still: false}\ntime: {end: 3}\n",
            "max_speed"),
        1e-12);
}

Test(boundaries, a_level_of_lighter_water_leaves_a_lake_at_rest)
{
    cr_assert_lt(run(CHANNEL
                     "initial: {surface: 1}\ntime: {end: 3}\n"
                     "boundary: {left: {type: level, surface: 1, theta: 0.8}, right: wall}\n",
                     "max_speed"),
                 1e-12);
}

Test(boundaries, a_bad_value_is_refused_before_the_run)
{
    cli_write("bad.yaml", CHANNEL "initial: {depth: 1}\ntime: {end: 1}\n"
                                  "boundary: {left: {type: level, surface: 'log(t)'}}\n");
    cli_expect_failure(cli_run("run bad.yaml -o out"), 2, "bad.yaml:5");
    cli_expect_failure(
        cli_run("run bad.yaml -s boundary=wall -s 'sources=[{name: manning, n: x - 0.5}]'"), 2,
        "at least 0");
}

#define UNIFORM                                                                                    \
    "gravity: 1\nmesh: {interval: [0, 1], cells: 8}\nboundary: periodic\ntime: {end: 2}\n"

Test(sources, friction_slows_a_current_as_one_over_time)
{
    /* du/dt = -g n^2 u^2 / h^(4/3) */
    cr_assert_lt(run(UNIFORM "initial: {depth: 0.3, u: 1}\nsources: [{name: manning, n: 0.2}]\n"
                             "exact: {depth: 0.3, u: '1/(1 + 0.04*t/0.3^(4/3))'}\n",
                     "errors.hu.linf"),
                 1e-8);
}

Test(sources, friction_stops_the_thinnest_film_without_turning_it)
{
    const double error =
        run(UNIFORM "initial: {depth: 1.0e-9, u: 1}\nsources: [{name: manning, n: 1}]\n"
                    "output: {every: 0.2}\nexact: {depth: 1.0e-9, u: 0}\n",
            "errors.hu.linf");
    cr_assert_lt(error / 1e-9, 1e-3);
    cr_assert_geq(cli_number(cli_csv(cli_ok("sample out --line 0:1").out), 0, "hu"), 0);
}

Test(sources, rotation_turns_a_current_however_long_the_waves_would_step)
{
    cr_assert_lt(run(UNIFORM "initial: &a {depth: 1, u: 'cos(3*t)', v: '-sin(3*t)'}\nexact: *a\n"
                             "sources: [{name: coriolis, f: 3}]\n",
                     "errors.hv.linf"),
                 1e-5);
    cr_assert_lt(run(UNIFORM
                     "initial: &a {depth: 1.0e-6, u: '1e-3*cos(3*t)', v: '-1e-3*sin(3*t)'}\n"
                     "exact: *a\nsources: [{name: coriolis, f: 3}]\n",
                     "errors.hv.linf"),
                 1e-11);
}

Test(sources, rain_mixes_in_its_theta_and_a_drain_changes_neither_theta_nor_speed)
{
    run(UNIFORM "initial: &a {depth: '1 + t^2/2', hu: 1, theta: '(1 + 2*t^2)/(1 + t^2/2)'}\n"
                "exact: *a\nsources: [{name: rain, rate: t, theta: 4}]\n",
        ERROR);
    cr_assert_lt(cli_summary("out", "errors.htheta.linf") + cli_summary("out", "errors.hu.linf"),
                 1e-12);
    run(UNIFORM "initial: &a {depth: '1 - 0.4*t', u: 1, theta: 3}\n"
                "exact: *a\nsources: [{name: rain, rate: -0.4}]\n",
        ERROR);
    cr_assert_lt(cli_summary("out", "errors.htheta.linf") + cli_summary("out", "errors.hu.linf"),
                 1e-12);
}

Test(sources, relaxation_is_exponential_and_never_passes_its_target)
{
    const char *text = UNIFORM "initial: {depth: 2, theta: 1}\n"
                               "exact: {depth: 2, theta: '3 - 2*exp(-r*t)'}\n"
                               "sources: [{name: relaxation, theta: 3, rate: r}]\n";
    cr_assert_lt(run(cli_text("%sconstants: {r: 1}\n", text), "errors.htheta.linf"), 2e-6);
    cr_assert_lt(run(cli_text("%sconstants: {r: 1.0e9}\n", text), "errors.htheta.linf"), 1e-12);
    cr_assert_leq(cli_summary("out", "theta.max"), 3 + 1e-12);
}
