/* Rasters through GDAL: GeoTIFF, NetCDF and ESRI's ASCII grid, in double precision, and only the
 * window under the mesh.
 *
 * Only these drivers are allowed, for a mask beside the file too, because other
 * formats, such as VRT, can send GDAL to any file or server. */
#include "raster.h"

#include <cpl_string.h>
#include <math.h>
#include <ogr_srs_api.h>
#include <string.h>

static bool is_netcdf(const char *start)
{
    return (strncmp(start, "CDF", 3) == 0 && start[3] <= 5) || strncmp(start, "\x89HDF", 4) == 0;
}

static int32_t recognise(const char *start, size_t length)
{
    const bool is_tiff =
        length >= 4 && (memcmp(start, "II*", 4) == 0 || memcmp(start, "II+", 4) == 0 ||
                        memcmp(start, "MM\0*", 4) == 0 || memcmp(start, "MM\0+", 4) == 0);
    return is_tiff || is_netcdf(start) ? RIPA_MY_FORMAT : RIPA_NOT_MY_FORMAT;
}

static void check_units(survey *data, GDALDatasetH file)
{
    OGRSpatialReferenceH system = GDALGetSpatialRef(file);
    data->is_in_degrees = system && OSRIsGeographic(system);
    char *unit = NULL;
    if (system && OSRIsProjected(system) && OSRGetLinearUnits(system, &unit) != 1)
        ripa_survey_note(data, "the coordinates are in the unit '%s', and are not converted", unit);
}

void ripa_raster_note_unit(const survey *data, const char *unit)
{
    const bool is_other = EQUAL(unit, "ft") || EQUAL(unit, "cm") || EQUAL(unit, "mm") ||
                          strstr(unit, "foot") || strstr(unit, "feet");
    if (is_other && fabs(data->values[SCALE]->number) == 1)
        ripa_survey_note(
            data, "the values are in the unit '%s', and are not converted; `scale` does that",
            unit);
}

/* The second of two bands, if it only says where the first has values; or null. */
static GDALRasterBandH alpha_band(GDALDatasetH file)
{
    GDALRasterBandH band = GDALGetRasterCount(file) == 2 ? GDALGetRasterBand(file, 2) : NULL;
    return band && GDALGetRasterColorInterpretation(band) == GCI_AlphaBand ? band : NULL;
}

/* Pixels that a mask or an alpha band hides are missing too. GDAL's own mask passes over an alpha
 * band of floats, as gdalwarp -dstalpha gives a bed. */
static bool apply_mask(survey *data, GDALRasterBandH band, const int corner[2])
{
    GDALRasterBandH mask = GDALGetMaskFlags(band) & (GMF_ALL_VALID | GMF_NODATA)
                               ? alpha_band(GDALGetBandDataset(band))
                               : GDALGetMaskBand(band);
    if (!mask || mask == band)
        return true;
    const int nx = (int)data->axis[0].count, ny = (int)data->axis[1].count;
    const size_t samples = (size_t)nx * (size_t)ny;
    unsigned char *shown = data->host->allocate(samples, 1);
    const bool done = shown && GDALRasterIO(mask, GF_Read, corner[0], corner[1], nx, ny, shown, nx,
                                            ny, GDT_Byte, 0, 0) == CE_None;
    for (size_t i = 0; done && i < samples; i++)
        data->value[i] = shown[i] ? data->value[i] : NAN;
    data->host->release(shown);
    return done;
}

static packing packing_of(GDALRasterBandH band)
{
    int has_nodata = 0;
    double nodata = GDALGetRasterNoDataValue(band, &has_nodata);
    const char *kind = GDALGetMetadataItem(band, "PIXELTYPE", "IMAGE_STRUCTURE");
    const bool is_signed_byte = kind && EQUAL(kind, "SIGNEDBYTE");
    if (has_nodata && is_signed_byte)
        nodata = nodata > 127 ? nodata - 256 : nodata;
    else if (has_nodata)
        nodata = GDALAdjustValueToDataType(GDALGetRasterDataType(band), nodata, NULL, NULL);
    return (packing){
        {has_nodata ? nodata : NAN, NAN}, -INFINITY,     INFINITY, GDALGetRasterScale(band, NULL),
        GDALGetRasterOffset(band, NULL),  is_signed_byte};
}

static double unpacked(const packing *stored, double raw)
{
    raw = stored->is_signed_byte && raw > 127 ? raw - 256 : raw;
    const bool is_missing = raw == stored->nodata[0] || raw == stored->nodata[1] ||
                            raw < stored->least || raw > stored->most;
    return is_missing ? NAN : stored->scale * raw + stored->offset;
}

static ripa_status pick_band(const survey *data, GDALDatasetH file, GDALRasterBandH *band,
                             ripa_error *error)
{
    const int bands = GDALGetRasterCount(file), wanted = (int)data->values[BAND]->number;
    if (wanted > bands)
        return ripa_survey_refuse(data, error, "there is no band %d; the file has %d", wanted,
                                  bands);
    if (wanted == 0 && bands != 1 && !alpha_band(file))
        return ripa_survey_refuse(data, error, "the file has %d bands; choose one with `band: N`",
                                  bands);
    *band = GDALGetRasterBand(file, wanted > 0 ? wanted : 1);
    return RIPA_OK;
}

/* GDAL finds a mask beside the file in any letter case, and opens it with any driver. */
static ripa_status check_mask_file(const survey *data, ripa_error *error)
{
    const char *path = data->request->path;
    char name[300];
    (void)snprintf(name, sizeof name, "%s.msk", strrchr(path, '/') + 1);
    char **entries = VSIReadDir(CPLGetPath(path));
    ripa_status status = RIPA_OK;
    for (char **entry = entries; entry && *entry && status == RIPA_OK; entry++)
        if (EQUAL(*entry, name) &&
            !GDALIdentifyDriverEx(CPLFormFilename(CPLGetPath(path), *entry, NULL), GDAL_OF_RASTER,
                                  (const char *const[]){"GTiff", NULL}, NULL))
            status = ripa_survey_refuse(data, error,
                                        "'%s' beside it is no TIFF; remove or convert it", *entry);
    CSLDestroy(entries);
    return status;
}

static ripa_status read_image(survey *data, GDALDatasetH file, packing *stored, ripa_error *error)
{
    RIPA_TRY(check_mask_file(data, error));
    GDALRasterBandH band = NULL;
    RIPA_TRY(pick_band(data, file, &band, error));
    double transform[6];
    if (GDALGetGeoTransform(file, transform) != CE_None)
        return ripa_survey_refuse(data, error,
                                  "the file does not say where it lies; give it coordinates "
                                  "(gdal_translate -a_ullr)");
    /* A fit to control points leaves round-off in the terms of rotation. */
    if (fabs(transform[2]) > 1e-12 * fabs(transform[1]) ||
        fabs(transform[4]) > 1e-12 * fabs(transform[5]))
        return ripa_survey_refuse(data, error,
                                  "the raster is rotated; turn it north up (gdalwarp)");
    check_units(data, file);
    ripa_raster_note_unit(data, GDALGetRasterUnitType(band));
    const size_t size[] = {(size_t)GDALGetRasterXSize(file), (size_t)GDALGetRasterYSize(file)};
    const double edge[] = {transform[0], transform[3]}, step[] = {transform[1], transform[5]};
    for (int d = 0; d < 2; d++) {
        const double lowest = edge[d] + step[d] * (step[d] > 0 ? 0.5 : (double)size[d] - 0.5);
        RIPA_TRY(ripa_lattice_even_axis(data, d, size[d], lowest, fabs(step[d]), error));
    }
    size_t first[2];
    RIPA_TRY(ripa_lattice_window(data, first, error));
    int corner[2];
    for (int d = 0; d < 2; d++)
        corner[d] = (int)(step[d] > 0 ? first[d] : size[d] - first[d] - data->axis[d].count);
    const int nx = (int)data->axis[0].count, ny = (int)data->axis[1].count;
    if (GDALRasterIO(band, GF_Read, corner[0], corner[1], nx, ny, data->value, nx, ny, GDT_Float64,
                     0, 0) != CE_None ||
        !apply_mask(data, band, corner))
        return ripa_survey_refuse(data, error, "cannot read: %s", CPLGetLastErrorMsg());
    for (int d = 0; d < 2; d++)
        if (step[d] < 0)
            ripa_lattice_flip(data, d);
    *stored = packing_of(band);
    return RIPA_OK;
}

static GDALDatasetH open_locally(const char *path, bool as_netcdf)
{
    /* Without the prefix, GDAL does not know the format CDF-5. */
    if (as_netcdf)
        return GDALOpenEx(CPLSPrintf("NETCDF:\"%s\"", path),
                          GDAL_OF_MULTIDIM_RASTER | GDAL_OF_VERBOSE_ERROR,
                          (const char *const[]){"netCDF", NULL}, NULL, NULL);
    static const char *const endings[] = {".tfw", ".tifw", ".wld", ".prj"};
    enum { ENDINGS = sizeof endings / sizeof *endings };
    char names[ENDINGS][300];
    const char *name = strrchr(path, '/') + 1, *dot = strrchr(name, '.');
    const char *siblings[ENDINGS + 2] = {name};
    for (size_t i = 0; i < ENDINGS; i++) {
        (void)snprintf(names[i], sizeof names[i], "%.*s%s", dot ? (int)(dot - name) : 255, name,
                       endings[i]);
        siblings[i + 1] = names[i];
    }
    return GDALOpenEx(path, GDAL_OF_RASTER | GDAL_OF_VERBOSE_ERROR,
                      (const char *const[]){"GTiff", "AAIGrid", NULL},
                      (const char *const[]){"@DATATYPE=Float64", NULL}, siblings);
}

static ripa_status read_raster(survey *data, ripa_error *error)
{
    const char *path = data->request->path;
    if (*path != '/' || strncmp(path, "/vsi", 4) == 0 || strstr(path, "://"))
        return ripa_survey_refuse(data, error, "only files on this machine are read");
    char start[5] = "";
    FILE *plain = fopen(path, "rbe");
    const bool as_netcdf = plain && fread(start, 1, 4, plain) == 4 && is_netcdf(start);
    if (plain)
        (void)fclose(plain);
    if (as_netcdf)
        RIPA_TRY(ripa_check_netcdf(data, error));
    GDALDatasetH file = open_locally(path, as_netcdf);
    if (!file)
        return ripa_survey_refuse(data, error, "cannot read as GeoTIFF, NetCDF or ESRI ASCII: %s",
                                  CPLGetLastErrorMsg());
    packing stored = {0};
    const ripa_status status = as_netcdf ? ripa_read_netcdf(data, file, &stored, error)
                                         : read_image(data, file, &stored, error);
    GDALClose(file);
    RIPA_TRY(status);
    for (size_t i = 0; i < data->axis[0].count * data->axis[1].count; i++)
        data->value[i] = unpacked(&stored, data->value[i]);
    return ripa_lattice_finish(data, error);
}

static ripa_status open_raster(void *self, const ripa_field_request *request, ripa_error *error)
{
    RIPA_TRY(ripa_survey_begin_map(self, request, error));
    CPLPushErrorHandler(CPLQuietErrorHandler);
    CPLErrorReset();
    GDALAllRegister();
    const ripa_status status = read_raster(self, error);
    CPLPopErrorHandler();
    return status;
}

static const ripa_param *const params[] = {
    SURVEY_PARAMS,
    RIPA_PARAM(.name = "band", .type = RIPA_PARAM_INTEGER, .fallback = "0", .min = 0, .max = 1e9,
               .help =
                   "Which band, or which step of a NetCDF variable, from 1; 0 for the only one."),
    RIPA_PARAM(.name = "variable", .type = RIPA_PARAM_TEXT, .fallback = "auto",
               .help = "Which NetCDF variable; auto takes the only one that is a map."),
    NULL};

static const ripa_field_reader vtable = {.size = sizeof vtable,
                                         .recognise = recognise,
                                         .open = open_raster,
                                         .evaluate = ripa_survey_evaluate};

static const ripa_plugin plugin = {
    .size = sizeof plugin,
    .kind = "field",
    .name = "raster",
    .summary = "A GeoTIFF, NetCDF or ESRI ASCII raster, through GDAL",
    .citation = "GDAL/OGR contributors, Open Source Geospatial Foundation",
    .params = params,
    .create = ripa_survey_create,
    .destroy = ripa_survey_destroy,
    .vtable = &vtable,
    .reads = "tif|tiff|nc",
};

RIPA_EXPORT(&plugin);
