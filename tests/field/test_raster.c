#include "rig.h"
#include "support/samples.h"

#include <math.h>
#include <netcdf.h>
#include <string.h>

TestSuite(raster, .fini = rig_release);

static double plane(double x, double y)
{
    return 0.1 * x - 0.3 * y + 1e-9;
}

enum { SIGNED = 2, REAL = 3 };

/* 4 by 3 pixels, in this machine's byte order. A second band is alpha. */
static void write_pixels(const char *path, uint16_t bands, uint16_t bits, uint16_t kind,
                         const void *pixels)
{
    enum { TAGS = 10, DATA = 144 };
    const uint16_t bytes = (uint16_t)(12 * bands * bits / 8);
    const uint16_t tags[TAGS][2] = {{256, 4},    {257, 3},     {258, bits},  {259, 1}, {262, 1},
                                    {273, DATA}, {277, bands}, {279, bytes}, {338, 2}, {339, kind}};
    uint16_t head[DATA / 2] = {0x4949, 42, 8, 0, 0};
    for (size_t i = 0; i < TAGS; i++)
        if (tags[i][0] != 338 || bands == 2)
            memcpy(head + 5 + 6 * (size_t)head[4]++,
                   (uint16_t[]){tags[i][0], 3, 1, 0, tags[i][1], 0}, 12);
    FILE *file = fopen(cli_text("%s/%s", cli_folder(), path), "wb");
    cr_assert(file && fwrite(head, sizeof head, 1, file) && fwrite(pixels, bytes, 1, file) &&
              fclose(file) == 0);
}

/* The plane, if the top left corner is (10, 26). */
static void write_tiff(const char *path)
{
    double pixels[3][4];
    for (int j = 0; j < 3; j++)
        for (int i = 0; i < 4; i++)
            pixels[j][i] = plane(10.5 + i, 25 - 2 * j);
    write_pixels(path, 1, 64, REAL, pixels);
}

Test(raster, reads_a_window_of_a_tiff_and_needs_to_know_where_it_lies)
{
    rig_require("raster");
    write_tiff("a.tif");
    rig_rectangle(12, 14, 20, 22.5);
    RIG_REFUSES("does not say where it lies", "a.tif", NULL);
    cli_write("a.tfw", "1\n0\n0\n-2\n10.5\n25\n");
    RIG_OPEN("a.tif", NULL);
    cr_expect_lt(rig_misfit(plane, 12, 13.5, 21, 22.5), 1e-13);
    RIG_REFUSES("no band 2", "a.tif", "band=2");
    cr_assert_eq(cli_shell("head -c 156 a.tif > b.tif; cp a.tfw b.tfw").status, 0);
    RIG_REFUSES("cannot read", "b.tif", NULL);
    cli_write("a.tfw", "1\n0.1\n0.1\n-2\n10.5\n25\n");
    RIG_REFUSES("rotated", "a.tif", NULL);
    cli_write("a.tfw", "1\n1e-15\n-1e-15\n-2\n10.5\n25\n");
    RIG_OPEN("a.tif", NULL);
}

Test(raster, reads_signed_bytes_and_an_alpha_band_of_floats)
{
    rig_require("raster");
    cli_write("a.tfw", "1\n0\n0\n-1\n0.5\n2.5\n");
    rig_rectangle(0, 2, 2, 3);
    write_pixels("a.tif", 1, 8, SIGNED, (int8_t[12]){-20, 100});
    RIG_OPEN("a.tif", NULL);
    cr_expect(rig_at(0.5, 2.5) == -20 && rig_at(1.5, 2.5) == 100);
    write_pixels("a.tif", 2, 32, REAL, (float[24]){-20, 255, 0, 0});
    RIG_REFUSES("1 value is missing under the mesh, the first at (1.5, 2.5)", "a.tif", NULL);
    RIG_OPEN("a.tif", "fill=7");
    cr_expect(rig_at(0.5, 2.5) == -20 && rig_at(1.5, 2.5) == 7);
}

Test(raster, refuses_a_format_that_could_point_elsewhere)
{
    rig_require("raster");
    write_tiff("a.tif");
    rig_rectangle(0, 1, 0, 1);
    cli_write("b.tif", "<VRTDataset rasterXSize='4' rasterYSize='3'>"
                       "<GeoTransform>0,1,0,3,0,-1</GeoTransform><VRTRasterBand band='1'>"
                       "<SimpleSource><SourceFilename>a.tif</SourceFilename></SimpleSource>"
                       "</VRTRasterBand></VRTDataset>");
    RIG_REFUSES("no plugin", "b.tif", NULL);
    RIG_REFUSES("cannot read as GeoTIFF", "b.tif", "name=raster");
    cli_write("a.tfw", "1\n0\n0\n-1\n0.5\n2.5\n");
    write_tiff("a.tif.msk");
    RIG_OPEN("a.tif", NULL);
    cli_write("a.tif.msk", cli_read("b.tif"));
    RIG_REFUSES("'a.tif.msk' beside it is no TIFF", "a.tif", NULL);
}

/* With no CF attributes, x before y, uneven x and falling y: "bed" is the plane, and "packed" is
 * 2 * step + 1 in whole numbers, with a gap in its second step. */
static void write_netcdf(const char *path)
{
    const double x[] = {0, 1, 4, 5}, y[] = {9, 6, 3}, scale = 2, offset = 1;
    double bed[4][3];
    short packed[2][4][3] = {0};
    const short gap = -5;
    for (int i = 0; i < 4; i++)
        for (int j = 0; j < 3; j++) {
            bed[i][j] = plane(x[i], y[j]);
            packed[1][i][j] = (short)(i == 3 && j == 2 ? gap : 1);
        }
    int file = 0, dims[3], ids[4];
    cr_assert_not(nc_create(cli_text("%s/%s", cli_folder(), path), NC_NETCDF4, &file) ||
                  nc_def_dim(file, "step", 2, &dims[0]) || nc_def_dim(file, "x", 4, &dims[1]) ||
                  nc_def_dim(file, "y", 3, &dims[2]) ||
                  nc_def_var(file, "x", NC_DOUBLE, 1, &dims[1], &ids[0]) ||
                  nc_def_var(file, "y", NC_DOUBLE, 1, &dims[2], &ids[1]) ||
                  nc_def_var(file, "bed", NC_DOUBLE, 2, &dims[1], &ids[2]) ||
                  nc_def_var(file, "packed", NC_SHORT, 3, dims, &ids[3]) ||
                  nc_def_var_fill(file, ids[3], 0, &gap) ||
                  nc_put_att_double(file, ids[3], "scale_factor", NC_DOUBLE, 1, &scale) ||
                  nc_put_att_double(file, ids[3], "add_offset", NC_DOUBLE, 1, &offset) ||
                  nc_put_var(file, ids[0], x) || nc_put_var(file, ids[1], y) ||
                  nc_put_var(file, ids[2], bed) || nc_put_var(file, ids[3], packed) ||
                  nc_close(file));
}

Test(raster, reads_netcdf_as_a_script_would_write_it)
{
    rig_require("raster");
    write_netcdf("a.nc");
    rig_rectangle(2, 5, 3, 5);
    RIG_REFUSES("among 'bed', 'packed'", "a.nc", NULL);
    RIG_OPEN("a.nc", "variable=bed");
    cr_expect_lt(rig_misfit(plane, 2, 5, 3, 5), 1e-13);
    RIG_REFUSES("holds 2 maps", "a.nc", "variable=packed");
    RIG_REFUSES("1 value is missing under the mesh, the first at (5, 3)", "a.nc", "variable=packed",
                "band=2");
    RIG_OPEN("a.nc", "variable=packed", "band=2", "fill=0");
    cr_expect(rig_at(4, 5) == 3 && rig_at(5, 3) == 0);
}

/* Leaves open a file whose "z" has x first, and is x + 100 y for x and y from 0 to 19, but for its
 * last value, which is never written. The names are those of the dimensions, then the coordinates.
 */
static int begin_map(int format, nc_type type, const char *const names[4], int *z)
{
    enum { SIDE = 20 };
    int file = 0, dims[2], at[2];
    cr_assert_not(nc_create(cli_text("%s/a.nc", cli_folder()), format, &file));
    for (int d = 0; d < 2; d++)
        cr_assert_not(nc_def_dim(file, names[d], SIDE, &dims[d]) ||
                      nc_def_var(file, names[2 + d], NC_DOUBLE, 1, &dims[d], &at[d]));
    cr_assert_not(nc_def_var(file, "lon", NC_FLOAT, 2, dims, z) ||
                  nc_def_var(file, "z", type, 2, dims, z) || nc_enddef(file));
    for (size_t i = 0; i + 1 < (size_t)SIDE * SIDE; i++) {
        const size_t place[] = {i / SIDE, i % SIDE};
        const double x = (double)place[0], y = (double)place[1];
        cr_assert_not(nc_put_var1(file, at[0], &place[0], &x) ||
                      nc_put_var1(file, at[1], &place[1], &y) ||
                      nc_put_var1_double(file, *z, place, &(double){x + 100 * y}));
    }
    cr_assert_not(nc_redef(file));
    return file;
}

static const char *const plain_names[] = {"x", "y", "x", "y"};

Test(raster, knows_x_from_y_in_netcdf_by_any_usual_name_or_by_the_axis)
{
    rig_require("raster");
    static const char *const names[][4] = {{"xc", "yc", "xc", "yc"},
                                           {"i", "j", "x", "y"},
                                           {"grid_x", "grid_y", "grid_x", "grid_y"},
                                           {"along", "across", "along", "across"}};
    rig_rectangle(0, 9, 0, 9);
    for (size_t i = 0; i < 4; i++) {
        int z = 0;
        const int file = begin_map(i == 0 ? NC_64BIT_DATA : 0, NC_DOUBLE, names[i], &z);
        cr_assert_not((i == 3 && nc_put_att_text(file, 0, "axis", 1, "X")) || nc_close(file));
        RIG_OPEN("a.nc", NULL);
        cr_expect_eq(rig_at(2, 3), 302, "%s", names[i][0]);
    }
}

Test(raster, takes_each_of_netcdf_s_marks_for_missing_values)
{
    rig_require("raster");
    int z = 0, file = begin_map(0, NC_SHORT, plain_names, &z);
    cr_assert_not(nc_close(file));
    rig_rectangle(0, 19, 0, 19);
    RIG_REFUSES("1 value is missing under the mesh, the first at (19, 19)", "a.nc", NULL);
    file = begin_map(0, NC_FLOAT, plain_names, &z);
    cr_assert_not(
        nc_put_att_float(file, z, "_FillValue", NC_FLOAT, 1, &(float){5}) ||
        nc_put_att_double(file, z, "missing_value", NC_DOUBLE, 1, &(double){7.00000001}) ||
        nc_put_att_float(file, z, "valid_range", NC_FLOAT, 2, (float[]){2, 1917}) ||
        nc_close(file));
    RIG_REFUSES("6 values are missing under the mesh, the first at (0, 0)", "a.nc", NULL);
}

Test(raster, says_when_values_count_downward_or_in_feet)
{
    rig_require("raster");
    int z = 0;
    const int file = begin_map(0, NC_DOUBLE, plain_names, &z);
    cr_assert_not(nc_put_att_text(file, z, "positive", 4, "down") ||
                  nc_put_att_text(file, z, "units", 2, "ft") || nc_close(file));
    rig_rectangle(0, 9, 0, 9);
    RIG_OPEN("a.nc", NULL);
    cr_expect(rig_noted("needs `scale: -1`") && rig_noted("the unit 'ft'"));
    RIG_OPEN("a.nc", "scale=-0.3048");
    cr_expect_not(rig_noted(""));
}

Test(raster, finds_a_variable_in_a_group)
{
    rig_require("raster");
    int z = 0, group = 0;
    const int file = begin_map(NC_NETCDF4, NC_DOUBLE, plain_names, &z);
    cr_assert_not(nc_def_grp(file, "survey", &group) ||
                  nc_def_var(group, "z", NC_DOUBLE, 2, (int[]){0, 1}, &z) ||
                  nc_put_var(group, z, (double[400]){[20] = 8}) || nc_close(file));
    rig_rectangle(0, 9, 0, 9);
    RIG_OPEN("a.nc", "variable=survey/z");
    cr_expect_eq(rig_at(1, 0), 8);
    RIG_REFUSES("no map has the name 'survey/bed'", "a.nc", "variable=survey/bed");
}

Test(raster, refuses_netcdf_that_is_cut_short)
{
    rig_require("raster");
    rig_rectangle(0, 9, 0, 9);
    for (int is_classic = 0; is_classic < 2; is_classic++) {
        int z = 0;
        cr_assert_not(nc_close(begin_map(is_classic ? 0 : NC_NETCDF4, NC_DOUBLE, plain_names, &z)));
        cr_assert_eq(cli_shell("head -c 3000 a.nc > b.nc").status, 0);
        RIG_REFUSES("cut short", "b.nc", NULL);
    }
}

Test(raster, agrees_with_the_index_of_other_programs_rasters)
{
    rig_require("raster");
    const cli_table index = cli_csv(cli_read(sample_path("rasters/INDEX.csv")));
    for (size_t row = 0; row < index.rows; row++) {
        const char *file = cli_cell(index, row, "file"), *oddity = cli_cell(index, row, "oddity");
        double at[3][2], lower[] = {INFINITY, INFINITY}, upper[] = {-INFINITY, -INFINITY};
        for (int i = 0; i < 6; i++) {
            const int k = i / 2, d = i % 2;
            at[k][d] = cli_number(index, row, cli_text("%c%d", "xy"[d], k + 1));
            lower[d] = fmin(lower[d], at[k][d]);
            upper[d] = fmax(upper[d], at[k][d]);
        }
        rig_rectangle(lower[0], upper[0], lower[1], upper[1]);
        RIG_OPEN(sample_path(cli_text("rasters/%s", file)), "fill=0");
        for (int k = 0; k < 3; k++)
            cr_expect_float_eq(rig_at(at[k][0], at[k][1]),
                               cli_number(index, row, cli_text("value%d", k + 1)), 1e-6, "%s",
                               file);
        cr_expect_eq(rig_noted("degrees"), strstr(oddity, "degrees") != NULL, "%s", file);
    }
}
