/* What the plugin `raster` shares with its reader of NetCDF. */
#ifndef RIPA_FIELD_RASTER_H
#define RIPA_FIELD_RASTER_H

#include "survey.h"

#include <gdal.h>

enum { BAND = SURVEY_PARAM_COUNT, VARIABLE };

/* How a file stores its values. */
typedef struct packing {
    double nodata; /* NaN for none */
    double scale, offset;
} packing;

/* Sets the axes and reads the window. */
ripa_status ripa_read_netcdf(survey *data, GDALDatasetH file, packing *stored, ripa_error *error);

#endif
