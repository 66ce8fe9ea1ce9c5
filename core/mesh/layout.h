/* A whole mesh as a generator or a file gives it, before it is ordered, connected and shared out.
 */
#ifndef RIPA_MESH_LAYOUT_H
#define RIPA_MESH_LAYOUT_H

#include "base/memory.h"

typedef struct ripa_layout {
    int dim;
    size_t vertices, cells;
    double *position; /* [vertex][2], in the user's coordinates; y = 0 in 1D */
    double *height;   /* [vertex]: the z of a file's nodes, or null */
    int32_t *vertex;  /* [cell][dim + 1], in either orientation; unused vertices are allowed */

    size_t boundaries;
    char **boundary_name;     /* an empty name stands for faces that no group holds */
    int32_t *boundary_number; /* a file's number for each, which also names it; or null */
    size_t *inner_faces;      /* how many of each lie inside the domain; or null */
    /* Tagged faces, as [face][dim] vertices. Every face on the outline is listed. One inside the
     * domain is no boundary, but its vertices stay where they are. */
    size_t faces;
    int32_t *face_vertex, *face_boundary;

    /* [pair][2]: vertices that are images of each other under a translation. Two faces on
     * boundaries that the case calls periodic are joined if their vertices are paired. */
    size_t pairs;
    int32_t *pair;

    ripa_pool pool; /* owns all of the above */
} ripa_layout;

/* Equal cells, with the boundaries left and right. */
ripa_status ripa_layout_interval(const double x[2], size_t cells, ripa_layout *layout,
                                 ripa_error *error);

/* Equal rectangles, each cut in four, with the boundaries left, right, bottom and top. */
ripa_status ripa_layout_rectangle(const double x[2], const double y[2], const size_t cells[2],
                                  ripa_layout *layout, ripa_error *error);

static inline void ripa_layout_release(ripa_layout *layout)
{
    ripa_pool_release(&layout->pool);
}

#endif
