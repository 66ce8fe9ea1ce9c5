#include "../../support/cli.h"

#include <criterion/criterion.h>
#include <math.h>
#include <string.h>

/* Polynomials of degree 2 at most, which the first snapshot holds exactly. */
static void run_quadratic(const char *mesh, const char *formats)
{
    cli_write(
        "case.yaml",
        cli_text(
            "mesh: %s\nbottom: \"0.1*x\"\ninitial: {depth: \"2 + x*x\", hu: \"x\", theta: 3}\n"
            "time: {end: 0.002}\nscheme: {limiters: []}\noutput: {times: [0.001], formats: %s}\n",
            mesh, formats));
    cli_ok("run case.yaml -o out -q");
}

Test(csv, rows_hold_the_exact_cell_means)
{
    run_quadratic("{interval: [0, 1], cells: 4}", "[csv]");
    const cli_table table = cli_csv(cli_read("out/snapshot-0000.csv"));
    cr_assert_eq(table.rows, 4);
    for (size_t row = 0; row < table.rows; row++) {
        const double x = 0.125 + 0.25 * (double)row, h = 2 + x * x + 0.25 * 0.25 / 12;
        cr_expect_eq(cli_number(table, row, "x"), x);
        cr_expect_float_eq(cli_number(table, row, "h"), h, 1e-14);
        cr_expect_float_eq(cli_number(table, row, "surface"), h + 0.1 * x, 1e-14);
        cr_expect_float_eq(cli_number(table, row, "theta"), 3, 1e-14);
        cr_expect_eq(cli_number(table, row, "size"), 0.25);
    }
    cr_expect(cli_exists("out/snapshot-0002.csv"));
}

Test(csv, nodes_lie_on_the_polynomials)
{
    run_quadratic("{rectangle: [[0, 1], [0, 1]], cells: [2, 1]}", "[{name: csv, values: nodes}]");
    const cli_table table = cli_csv(cli_read("out/snapshot-0000.csv"));
    cr_assert_eq(table.rows, 8 * 6);
    for (size_t row = 0; row < table.rows; row++) {
        const double x = cli_number(table, row, "x");
        cr_expect_float_eq(cli_number(table, row, "h"), 2 + x * x, 1e-13);
        cr_expect_float_eq(cli_number(table, row, "u"), x / (2 + x * x), 1e-13);
    }
}

Test(vtk, the_collection_lists_every_grid_after_a_resume)
{
    run_quadratic("{interval: [0, 1], cells: 4}", "[vtk]");
    cli_ok("run case.yaml -o out -q --resume -s time.end=0.004");
    const char *collection = cli_read("out/snapshots.pvd");
    for (int number = 0; number < 4; number++) {
        const char *name = cli_text("snapshot-%04d.vtu", number);
        cr_expect(cli_exists(cli_text("out/%s", name)));
        collection = strstr(collection, name);
        cr_assert_not_null(collection, "%s is not listed in order", name);
    }
}

Test(exports, made_afterwards_are_those_of_the_run)
{
    run_quadratic("{rectangle: [[0, 1], [0, 1]], cells: [20, 20]}", "[vtk, csv]");
    cli_ok("plot out --export vtk -o later");
    cli_ok("plot out --export csv -o later");
    cr_expect_eq(cli_shell("for f in later/*; do cmp $f out/${f#*/} || exit 1; done").status, 0);
    cr_expect(cli_exists("later/snapshots.pvd") && cli_exists("later/snapshot-0002.csv"));
}

Test(exports, go_when_the_run_is_overwritten)
{
    run_quadratic("{interval: [0, 1], cells: 4}", "[vtk, csv]");
    cli_write("out/notes.csv", "mine");
    cli_ok("run case.yaml -o out -q --overwrite -s output.formats=[]");
    cr_expect_not(cli_exists("out/snapshot-0001.vtu") || cli_exists("out/snapshot-0001.csv"));
    cr_expect_str_eq(cli_read("out/notes.csv"), "mine");
}
