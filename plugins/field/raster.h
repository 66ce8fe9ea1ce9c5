/* What the plugin `raster` shares with its reader of NetCDF. */
#ifndef RIPA_FIELD_RASTER_H
#define RIPA_FIELD_RASTER_H

#include "survey.h"

#include <gdal.h>

enum { BAND = SURVEY_PARAM_COUNT, VARIABLE };

/* How a file stores its values. */
typedef struct packing {
    double nodata[2];   /* NaN for none */
    double least, most; /* values beyond these are missing too */
    double scale, offset;
    bool is_signed_byte; /* which GDAL before 3.7 gives as unsigned */
} packing;

/* Notes a unit of the values that is a length, but not metres. */
void ripa_raster_note_unit(const survey *data, const char *unit);

/* Refuses a NetCDF file that is damaged or cut short. */
ripa_status ripa_check_netcdf(const survey *data, ripa_error *error);

/* Sets the axes and reads the window. */
ripa_status ripa_read_netcdf(survey *data, GDALDatasetH file, packing *stored, ripa_error *error);

#endif
