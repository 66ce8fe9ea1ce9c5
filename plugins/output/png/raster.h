/* A 2D snapshot's polynomials at the pixels of a window. The cost is one pass over the cells, and
 * the size of a picture does not grow with the mesh. */
#ifndef RIPA_PNG_RASTER_H
#define RIPA_PNG_RASTER_H

#include "axes.h"
#include "scene.h"

/* Rows run from the top. A pixel outside the mesh is NaN in every layer. */
typedef struct ripa_raster {
    int width, height;
    double *layers; /* one for each of the scene's fields, NaN on land; then the terrain */
} ripa_raster;

/* Set the width and height first. Free `layers` after a failure too. */
ripa_status ripa_rasterise(ripa_scene *scene, const ripa_view *view, ripa_raster *raster,
                           ripa_error *error);

/* Colours a layer over the axes, with the scene's contours. */
void ripa_paint_layer(const ripa_scene *scene, const ripa_raster *raster, size_t layer,
                      const ripa_axis *colours, const ripa_page *page, const ripa_axes *axes);

#endif
