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

/* A TIFF of doubles, 4 by 3 and in this machine's byte order, whose top left corner is (10, 26). */
static void write_tiff(const char *path)
{
    enum { TAGS = 9, DATA = 128 };
    const uint16_t tags[TAGS][2] = {{256, 4},    {257, 3}, {258, 64}, {259, 1}, {262, 1},
                                    {273, DATA}, {277, 1}, {279, 96}, {339, 3}};
    uint16_t head[DATA / 2] = {0x4949, 42, 8, 0, TAGS};
    for (size_t i = 0; i < TAGS; i++)
        memcpy(head + 5 + 6 * i, (uint16_t[]){tags[i][0], 3, 1, 0, tags[i][1], 0}, 12);
    double pixels[3][4];
    for (int j = 0; j < 3; j++)
        for (int i = 0; i < 4; i++)
            pixels[j][i] = plane(10.5 + i, 25 - 2 * j);
    FILE *file = fopen(cli_text("%s/%s", cli_folder(), path), "wb");
    cr_assert(file && fwrite(head, sizeof head, 1, file) &&
              fwrite(pixels, sizeof pixels, 1, file) && fclose(file) == 0);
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
    cr_assert_eq(cli_shell("head -c 140 a.tif > b.tif; cp a.tfw b.tfw").status, 0);
    RIG_REFUSES("cannot read", "b.tif", NULL);
    cli_write("a.tfw", "1\n0.1\n0.1\n-2\n10.5\n25\n");
    RIG_REFUSES("rotated", "a.tif", NULL);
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
