/* The extension "ripa.state/1": what a plugin remembers from one step to the next.
 *
 * A plugin that returns this table from its `extension` has the arrays that it lists saved in every
 * snapshot. To resume, the host creates the plugin as usual, overwrites the arrays, fills their
 * ghosts and calls `restored`; the number of ranks may have changed. Scratch space and whatever
 * follows from the mesh and the parameters need not be listed. */
#ifndef RIPA_STATE_H
#define RIPA_STATE_H

#include <ripa/plugin.h>

#define RIPA_STATE_EXTENSION "ripa.state/1"

enum {
    RIPA_STATE_GLOBAL,  /* `width` doubles, alike on every rank */
    RIPA_STATE_CELLS,   /* a cell array of `width` rows */
    RIPA_STATE_VERTICES /* [vertex][width] */
};

/* The host passes it zeroed, with `size` set. */
typedef struct ripa_state_item {
    size_t size;
    const char *name; /* letters, digits and _; lives as long as the instance */
    int32_t place;
    size_t width; /* fixed for the life of the instance */
    double *data;
} ripa_state_item;

typedef struct ripa_state {
    size_t size;
    /* Describes item 0, 1, ... and returns 1; returns 0 past the last. An item that a snapshot
     * lacks keeps the values that `create` gave it. */
    int32_t (*item)(void *self, size_t index, ripa_state_item *item);
    /* Optional. */
    ripa_status (*restored)(void *self, ripa_error *error);
} ripa_state;

#endif
