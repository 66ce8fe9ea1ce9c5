/* In NetCDF's classic formats, the library gives zeros for all that lies beyond the file's end, so
 * a broken download would pass for flat ground. GDAL does not tell how long the file should be. */
#include "raster.h"

#include <netcdf.h>
#include <sys/stat.h>

static double bytes_of_variable(int file, int variable)
{
    int rank = 0, dimensions[NC_MAX_VAR_DIMS];
    nc_type type = NC_NAT;
    size_t size = 0;
    if (nc_inq_varndims(file, variable, &rank) || rank > NC_MAX_VAR_DIMS ||
        nc_inq_var(file, variable, NULL, &type, NULL, dimensions, NULL) ||
        nc_inq_type(file, type, NULL, &size))
        return 0;
    double bytes = (double)size;
    for (int k = 0; k < rank; k++)
        bytes *= nc_inq_dimlen(file, dimensions[k], &size) ? 0 : (double)size;
    return bytes;
}

ripa_status ripa_check_netcdf(const survey *data, ripa_error *error)
{
    int file = 0, format = 0, variables = 0;
    const int failure = nc_open(data->request->path, NC_NOWRITE, &file);
    if (failure)
        return ripa_survey_refuse(data, error, "the file seems damaged or cut short: %s",
                                  nc_strerror(failure));
    double bytes = 0;
    if (!nc_inq_format_extended(file, &format, NULL) && format == NC_FORMATX_NC3 &&
        !nc_inq_nvars(file, &variables))
        for (int variable = 0; variable < variables; variable++)
            bytes += bytes_of_variable(file, variable);
    (void)nc_close(file);
    struct stat about;
    if (stat(data->request->path, &about) != 0 || (double)about.st_size >= bytes)
        return RIPA_OK;
    return ripa_survey_refuse(data, error,
                              "the file is cut short: it has %lld bytes, and its values need %.0f",
                              (long long)about.st_size, bytes);
}
