/* What follows from the vertices' positions. Only differences within one cell are taken, so
 * periodic sides need no shift. */
#include "mesh/halo.h"

#include <math.h>

typedef struct point {
    double x, y;
} point;

static point from_to(const ripa_grid *grid, size_t from_side, size_t to_side)
{
    const double *from = grid->position + 2 * (size_t)grid->vertex[from_side];
    const double *to = grid->position + 2 * (size_t)grid->vertex[to_side];
    return (point){to[0] - from[0], to[1] - from[1]};
}

static double dot(point a, point b)
{
    return a.x * b.x + a.y * b.y;
}

static void measure_interval(const ripa_grid *grid, size_t cell, double *row)
{
    const double length = from_to(grid, 2 * cell, 2 * cell + 1).x;
    row[RIPA_UX] = row[RIPA_MEASURE] = row[RIPA_DIAMETER] = length;
    row[RIPA_VY] = 1;
    for (size_t f = 0; f < 2; f++) {
        const int32_t beyond = grid->neighbour[2 * cell + f];
        const size_t side = beyond >= 0 ? (size_t)beyond : 2 * cell + 1 - f;
        row[RIPA_FAR + 2 * f] = (double)f + from_to(grid, side, side ^ 1U).x / length;
    }
}

/* The neighbour's far corner, from the end of face f. */
static point far_corner(const ripa_grid *grid, size_t cell, size_t f, const point edge[3])
{
    const int32_t beyond = grid->neighbour[3 * cell + f];
    if (beyond >= 0)
        return from_to(grid, (size_t)beyond, (size_t)(beyond % 3 == 0 ? beyond + 2 : beyond - 1));
    const point own = edge[(f + 1) % 3];
    const double along = 2 * dot(own, edge[f]) / dot(edge[f], edge[f]);
    return (point){along * edge[f].x - own.x, along * edge[f].y - own.y};
}

static void measure_triangle(const ripa_grid *grid, size_t cell, double *row)
{
    point edge[3];
    double perimeter = 0;
    for (size_t f = 0; f < 3; f++) {
        edge[f] = from_to(grid, 3 * cell + f, 3 * cell + (f + 1) % 3);
        perimeter += sqrt(dot(edge[f], edge[f]));
    }
    const point u = edge[0], v = {-edge[2].x, -edge[2].y};
    const double determinant = u.x * v.y - u.y * v.x, inverse = 1 / determinant;
    row[RIPA_UX] = u.x;
    row[RIPA_UY] = u.y;
    row[RIPA_VX] = v.x;
    row[RIPA_VY] = v.y;
    row[RIPA_MEASURE] = determinant / 2;
    row[RIPA_DIAMETER] = 2 * determinant / perimeter;
    for (size_t f = 0; f < 3; f++) {
        const point far = far_corner(grid, cell, f, edge);
        row[RIPA_FAR + 2 * f] = (f == 0) + (far.x * v.y - far.y * v.x) * inverse;
        row[RIPA_FAR + 2 * f + 1] = (f == 1) + (u.x * far.y - u.y * far.x) * inverse;
    }
}

static void measure_block(void *context, size_t block, int32_t thread)
{
    (void)thread;
    ripa_grid *grid = context;
    double *geometry = grid->geometry + ripa_block_offset(RIPA_GEOMETRY_ROWS, block);
    for (size_t i = 0; i < RIPA_BLOCK; i++) {
        double row[RIPA_GEOMETRY_ROWS] = {0};
        if (grid->view.dim == 1)
            measure_interval(grid, block * RIPA_BLOCK + i, row);
        else
            measure_triangle(grid, block * RIPA_BLOCK + i, row);
        for (size_t r = 0; r < RIPA_GEOMETRY_ROWS; r++)
            geometry[r * RIPA_STRIDE + i] = row[r];
    }
}

void ripa_grid_measure(ripa_grid *grid)
{
    ripa_parallel_for(grid->view.threads, grid->view.owned_blocks, measure_block, grid);
    /* A ghost's own neighbours may be unknown here. */
    ripa_exchange_cells(grid, RIPA_GEOMETRY_ROWS, grid->geometry);
}

void ripa_grid_point(const ripa_grid *grid, size_t cell, double r, double s, double at[2])
{
    const double *corner =
        grid->position + 2 * (size_t)grid->vertex[cell * (size_t)grid->view.corners];
    for (size_t d = 0; d < 2; d++) {
        const double v = grid->view.dim == 1 ? 0 : ripa_geometry_of(grid, cell, RIPA_VX + d);
        at[d] = grid->view.origin[d] +
                (corner[d] + r * ripa_geometry_of(grid, cell, RIPA_UX + d) + s * v);
    }
}

double ripa_grid_face(const ripa_grid *grid, size_t side, double normal[2])
{
    if (grid->view.dim == 1) {
        normal[0] = side % 2 == 0 ? -1 : 1;
        normal[1] = 0;
        return 1;
    }
    const point edge = from_to(grid, side, side % 3 == 2 ? side - 2 : side + 1);
    const double length = sqrt(dot(edge, edge));
    normal[0] = edge.y / length;
    normal[1] = -edge.x / length;
    return length;
}
