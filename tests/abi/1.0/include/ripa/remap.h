/* The plugin kind "remap": carries the state from the mesh to a moved copy of it.
 *
 * No vertex leaves the cells around it, no cell folds on the straight path, and the domain keeps
 * its outline. Required: every component's integral and every constant are kept, and all
 * components are treated by one linear map, which keeps a lake at rest. */
#ifndef RIPA_REMAP_H
#define RIPA_REMAP_H

#include <ripa/plugin.h>

typedef struct ripa_remap_request {
    size_t size;
    const ripa_flow *flow;
    const ripa_basis *basis;
    const ripa_mesh *mesh;  /* before the move */
    const double *position; /* [vertex][2]: after it */
    /* In and out: a cell array of RIPA_COMPONENTS * modes rows. Ghosts are filled on entry and
     * need not be on return. */
    double *state;
    double *spare[2]; /* two more such arrays, free to use */
    /* Applies the case's bound-keeping limiters to one owned block of such an array.
     * [any thread, each on its own block] */
    void (*keep_bounds)(void *context, double *array, size_t block, int32_t thread);
    void *context;
    /* Those of RIPA_POSITIVE and RIPA_BOUNDS_THETA that none of these limiters claims. A remap need
     * not spend time on keeping means within a bound that the polynomials break. */
    uint64_t unkept;
} ripa_remap_request;

typedef struct ripa_remap {
    size_t size;
    /* After RIPA_RETRY, which every rank must return alike, `state` is as it was on entry. */
    ripa_status (*remap)(void *self, const ripa_remap_request *request, ripa_error *error);
} ripa_remap;

#endif
