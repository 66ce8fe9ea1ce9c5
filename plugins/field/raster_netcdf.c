/* NetCDF through GDAL's arrays. Its view of them as images would need CF's attributes, even
 * spacing and y before x, which files from users' own scripts often lack. */
#include "raster.h"

#include <cpl_string.h>
#include <math.h>
#include <netcdf.h>
#include <string.h>

enum { MOST_DIMENSIONS = 8 };

typedef struct map {
    GDALMDArrayH array;
    size_t rank;
    GDALDimensionH *dimensions;
    size_t place[2]; /* of x and y among the dimensions */
    GUInt64 size[2];
    bool falls[2];
} map;

static bool has_attribute(GDALMDArrayH array, const char *name, const char *text)
{
    GDALAttributeH attribute = GDALMDArrayGetAttribute(array, name);
    if (!attribute)
        return false;
    const char *found = GDALAttributeReadAsString(attribute);
    const bool is_same = found && EQUAL(found, text);
    GDALAttributeRelease(attribute);
    return is_same;
}

/* Such as the longitude of each point of a projected map. */
static bool is_coordinate(const char *name)
{
    return EQUAL(name, "x") || EQUAL(name, "y") || EQUAL(name, "lon") || EQUAL(name, "lat") ||
           EQUAL(name, "longitude") || EQUAL(name, "latitude");
}

static ripa_status pick_variable(const survey *data, GDALGroupH root, map *chosen,
                                 ripa_error *error)
{
    const char *wanted = data->values[VARIABLE]->text;
    const bool is_auto = strcmp(wanted, "auto") == 0;
    char **names = GDALGroupGetMDArrayNames(root, NULL), list[300] = "";
    size_t fitting = 0;
    for (char **name = names; name && *name; name++) {
        GDALMDArrayH array = GDALGroupOpenMDArray(root, *name, NULL);
        const size_t rank = array ? GDALMDArrayGetDimensionCount(array) : 0, used = strlen(list);
        const bool is_map = rank >= 2 && rank <= MOST_DIMENSIONS && !strstr(*name, "_bnds") &&
                            !strstr(*name, "_bounds");
        if (is_map)
            (void)snprintf(list + used, sizeof list - used, "%s'%s'", used ? ", " : "", *name);
        if (is_map && (is_auto ? !is_coordinate(*name) : strcmp(wanted, *name) == 0) &&
            fitting++ == 0)
            chosen->array = array;
        else if (array)
            GDALMDArrayRelease(array);
    }
    CSLDestroy(names);
    if (fitting == 1)
        return RIPA_OK;
    if (!*list)
        return ripa_survey_refuse(
            data, error,
            "no variable has two dimensions; one in a group is given as `variable: GROUP/NAME`");
    return ripa_survey_refuse(data, error, "%s; choose with `variable: NAME` among %s",
                              is_auto ? "there are several maps" : "no map has the name given",
                              list);
}

static ripa_status pick_from_group(const survey *data, GDALGroupH root, map *chosen,
                                   ripa_error *error)
{
    const char *wanted = data->values[VARIABLE]->text;
    chosen->array =
        GDALGroupOpenMDArrayFromFullname(root, CPLSPrintf("/%s", wanted + (*wanted == '/')), NULL);
    const size_t rank = chosen->array ? GDALMDArrayGetDimensionCount(chosen->array) : 0;
    if (rank >= 2 && rank <= MOST_DIMENSIONS)
        return RIPA_OK;
    return ripa_survey_refuse(data, error, "no map has the name '%s'", wanted);
}

/* Such as x, xc, nx, x_utm and grid_x, but not "year" or "day". */
static bool is_named_after(const char *name, char letter)
{
    const size_t length = strlen(name);
    const bool starts = length > 0 && (name[0] | 0x20) == letter;
    const bool ends = length > 1 && (name[length - 1] | 0x20) == letter;
    return (starts && (length < 3 || name[1] == '_' || STARTS_WITH_CI(name + 1, "coord"))) ||
           (ends && (length == 2 || name[length - 2] == '_'));
}

/* 0 for x, 1 for y, and -1 if the name does not tell. */
static int direction_named(const char *name)
{
    if (is_named_after(name, 'x') || STARTS_WITH_CI(name, "lon") || STARTS_WITH_CI(name, "east"))
        return 0;
    if (is_named_after(name, 'y') || STARTS_WITH_CI(name, "lat") || STARTS_WITH_CI(name, "north"))
        return 1;
    return -1;
}

/* The same, by the attributes and name of its coordinates, or else by its own name. */
static int direction_of(GDALDimensionH dimension)
{
    const char *type = GDALDimensionGetType(dimension);
    if (STARTS_WITH(type, "HORIZONTAL_"))
        return EQUAL(type, "HORIZONTAL_Y");
    int direction = -1;
    GDALMDArrayH variable = GDALDimensionGetIndexingVariable(dimension);
    if (variable) {
        direction = has_attribute(variable, "axis", "X") ? 0
                    : has_attribute(variable, "axis", "Y")
                        ? 1
                        : direction_named(GDALMDArrayGetName(variable));
        GDALMDArrayRelease(variable);
    }
    return direction >= 0 ? direction : direction_named(GDALDimensionGetName(dimension));
}

static bool read_doubles(GDALMDArrayH array, const GUInt64 *start, const size_t *count,
                         const GPtrDiff_t *stride, double *values)
{
    GDALExtendedDataTypeH type = GDALExtendedDataTypeCreate(GDT_Float64);
    const bool done = GDALMDArrayRead(array, start, count, NULL, stride, type, values, NULL, 0);
    GDALExtendedDataTypeRelease(type);
    return done;
}

static ripa_status read_coordinates(survey *data, int d, GDALMDArrayH variable, map *chosen,
                                    ripa_error *error)
{
    const char *name = GDALMDArrayGetName(variable), *unit = GDALMDArrayGetUnit(variable);
    data->is_in_degrees |= STARTS_WITH_CI(unit, "degree") ||
                           (!*unit && (STARTS_WITH_CI(name, "lon") || STARTS_WITH_CI(name, "lat")));
    if (d == 0 && (EQUAL(unit, "km") || STARTS_WITH_CI(unit, "kilomet") || EQUAL(unit, "ft")))
        ripa_survey_note(data, "the coordinates are in the unit '%s', and are not converted", unit);
    const size_t count = (size_t)chosen->size[d];
    RIPA_TRY(ripa_lattice_axis(data, d, count, error));
    double *at = data->axis[d].at;
    if (GDALMDArrayGetDimensionCount(variable) != 1)
        return ripa_survey_refuse(
            data, error,
            "the coordinate '%s' has more than one dimension; save a curvilinear "
            "grid as a table of x, y and value",
            name);
    if (!read_doubles(variable, &(GUInt64){0}, &count, NULL, at))
        return ripa_survey_refuse(data, error, "cannot read '%s': %s", name, CPLGetLastErrorMsg());
    chosen->falls[d] = at[0] > at[count - 1];
    for (size_t i = 0; chosen->falls[d] && i < count / 2; i++) {
        const double kept = at[i];
        at[i] = at[count - 1 - i];
        at[count - 1 - i] = kept;
    }
    for (size_t i = 0; i < count; i++)
        if (!(fabs(at[i]) < 1e30) || (i > 0 && !(at[i] > at[i - 1])))
            return ripa_survey_refuse(data, error, "'%s' neither rises nor falls throughout", name);
    ripa_lattice_pad_extent(data, d);
    return RIPA_OK;
}

static ripa_status read_axes(survey *data, map *chosen, ripa_error *error)
{
    chosen->place[0] = chosen->rank - 1;
    chosen->place[1] = chosen->rank - 2;
    for (size_t k = 0; k < chosen->rank; k++) {
        const int d = direction_of(chosen->dimensions[k]);
        if (d >= 0 && chosen->place[!d] == k)
            chosen->place[!d] = chosen->place[d];
        if (d >= 0)
            chosen->place[d] = k;
    }
    for (int d = 0; d < 2; d++) {
        GDALDimensionH dimension = chosen->dimensions[chosen->place[d]];
        GDALMDArrayH variable = GDALDimensionGetIndexingVariable(dimension);
        if (!variable)
            return ripa_survey_refuse(data, error,
                                      "the dimension '%s' has no variable of its name to give its "
                                      "coordinates",
                                      GDALDimensionGetName(dimension));
        chosen->size[d] = GDALDimensionGetSize(dimension);
        const ripa_status status = read_coordinates(data, d, variable, chosen, error);
        GDALMDArrayRelease(variable);
        RIPA_TRY(status);
    }
    return RIPA_OK;
}

static ripa_status read_window(survey *data, const map *chosen, ripa_error *error)
{
    size_t first[2], count[MOST_DIMENSIONS];
    RIPA_TRY(ripa_lattice_window(data, first, error));
    GUInt64 start[MOST_DIMENSIONS], steps = 1;
    const GUInt64 band = (GUInt64)data->values[BAND]->number;
    GPtrDiff_t stride[MOST_DIMENSIONS];
    for (size_t k = chosen->rank; k-- > 0;) {
        const GUInt64 size = GDALDimensionGetSize(chosen->dimensions[k]);
        const int d = k == chosen->place[1];
        stride[k] = d ? (GPtrDiff_t)data->axis[0].count : 1;
        if (k == chosen->place[d]) {
            count[k] = data->axis[d].count;
            start[k] = chosen->falls[d] ? size - first[d] - count[k] : first[d];
            continue;
        }
        count[k] = 1;
        start[k] = band > 0 && size > 0 && steps > 0 ? (band - 1) / steps % size : 0;
        steps *= size;
    }
    if (band > steps || (band == 0 && steps != 1))
        return ripa_survey_refuse(data, error, "'%s' holds %llu maps; choose one with `band: N`",
                                  GDALMDArrayGetName(chosen->array), (unsigned long long)steps);
    if (!read_doubles(chosen->array, start, count, stride, data->value))
        return ripa_survey_refuse(data, error, "cannot read: %s", CPLGetLastErrorMsg());
    for (int d = 0; d < 2; d++)
        if (chosen->falls[d])
            ripa_lattice_flip(data, d);
    return RIPA_OK;
}

static GDALDataType type_of(GDALMDArrayH array)
{
    GDALExtendedDataTypeH extended = GDALMDArrayGetDataType(array);
    const GDALDataType type = GDALExtendedDataTypeGetNumericDataType(extended);
    GDALExtendedDataTypeRelease(extended);
    return type;
}

/* Overwrites `values` if the array has an attribute of just so many numbers. */
static void read_attribute(GDALMDArrayH array, const char *name, size_t count, double *values)
{
    GDALAttributeH attribute = GDALMDArrayGetAttribute(array, name);
    if (!attribute)
        return;
    GDALExtendedDataTypeH type = GDALAttributeGetDataType(attribute);
    size_t found = 0;
    double *numbers = GDALExtendedDataTypeGetClass(type) == GEDTC_NUMERIC
                          ? GDALAttributeReadAsDoubleArray(attribute, &found)
                          : NULL;
    /* A mark is often given in more digits than the values have. */
    for (size_t i = 0; numbers && found == count && i < count; i++)
        values[i] = type_of(array) == GDT_Float32
                        ? GDALAdjustValueToDataType(GDT_Float32, numbers[i], NULL, NULL)
                        : numbers[i];
    CPLFree(numbers);
    GDALExtendedDataTypeRelease(type);
    GDALAttributeRelease(attribute);
}

/* What NetCDF holds where nothing was written. */
static double unwritten(GDALDataType type)
{
    return type == GDT_Int16 ? NC_FILL_SHORT : type == GDT_Int32 ? NC_FILL_INT : NC_FILL_DOUBLE;
}

static packing packing_of(GDALMDArrayH array)
{
    int has_nodata = 0, has_scale = 0, has_offset = 0;
    const double nodata = GDALMDArrayGetNoDataValueAsDouble(array, &has_nodata);
    const double scale = GDALMDArrayGetScale(array, &has_scale);
    const double offset = GDALMDArrayGetOffset(array, &has_offset);
    double missing = NAN, valid[] = {-INFINITY, INFINITY};
    read_attribute(array, "missing_value", 1, &missing);
    double usual_mark = NC_FILL_DOUBLE;
    /* Packed values may take up their type's whole range, and files differ on whether their valid
     * range is of the stored or the unpacked values. */
    if (!has_scale && !has_offset && !has_attribute(array, "_Unsigned", "true")) {
        usual_mark = unwritten(type_of(array));
        read_attribute(array, "valid_min", 1, &valid[0]);
        read_attribute(array, "valid_max", 1, &valid[1]);
        read_attribute(array, "valid_range", 2, valid);
    }
    return (packing){.nodata = {has_nodata ? nodata : usual_mark, missing},
                     .least = valid[0],
                     .most = valid[1],
                     .scale = has_scale ? scale : 1,
                     .offset = has_offset ? offset : 0};
}

static void note_meaning(const survey *data, GDALMDArrayH array)
{
    ripa_raster_note_unit(data, GDALMDArrayGetUnit(array));
    if (has_attribute(array, "positive", "down") && data->values[SCALE]->number > 0)
        ripa_survey_note(data, "'%s' is measured downward, so as a bottom it needs `scale: -1`",
                         GDALMDArrayGetName(array));
}

ripa_status ripa_read_netcdf(survey *data, GDALDatasetH file, packing *stored, ripa_error *error)
{
    GDALGroupH root = GDALDatasetGetRootGroup(file);
    if (!root)
        return ripa_survey_refuse(data, error, "cannot read: %s", CPLGetLastErrorMsg());
    map chosen = {0};
    ripa_status status = strchr(data->values[VARIABLE]->text, '/')
                             ? pick_from_group(data, root, &chosen, error)
                             : pick_variable(data, root, &chosen, error);
    if (status == RIPA_OK) {
        chosen.dimensions = GDALMDArrayGetDimensions(chosen.array, &chosen.rank);
        status = read_axes(data, &chosen, error);
        status = status == RIPA_OK ? read_window(data, &chosen, error) : status;
        *stored = packing_of(chosen.array);
        note_meaning(data, chosen.array);
        GDALReleaseDimensions(chosen.dimensions, chosen.rank);
    }
    if (chosen.array)
        GDALMDArrayRelease(chosen.array);
    GDALGroupRelease(root);
    return status;
}
