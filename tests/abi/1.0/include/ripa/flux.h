/* The plugin kind "flux": what crosses a face, given the states on its two sides.
 *
 * Required: consistency; equal mass and heat fluxes on both sides; no flux of either when both
 * sides are dry; finite results for any depth down to zero or round-off below it.
 * <ripa/physics.h> does the hydrostatic reconstruction that makes a flux well balanced. */
#ifndef RIPA_FLUX_H
#define RIPA_FLUX_H

#include <ripa/plugin.h>

/* Items are points on faces. Outputs overlap nothing. */
typedef struct ripa_flux_batch {
    size_t size;
    size_t count, stride;
    const ripa_flow *flow;
    const double *left, *right; /* RIPA_COMPONENTS rows each */
    const double *normal;       /* 2 rows: the unit vector from left to right */
    /* Out, RIPA_UNKNOWNS rows each: the flux along the normal that each side feels. They differ
     * by the force of a step in the bottom. */
    double *left_flux, *right_flux;
    double *speed; /* out, 1 row: the fastest signal, which sets the time step */
} ripa_flux_batch;

typedef struct ripa_flux {
    size_t size;
    void (*evaluate)(const void *self, const ripa_flux_batch *batch); /* [any thread] */
} ripa_flux;

#endif
