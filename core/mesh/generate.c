/* The built-in meshes. */
#include "mesh/layout.h"

enum { LEFT, RIGHT, BOTTOM, TOP };

static ripa_status reserve(ripa_layout *layout, ripa_error *error)
{
    static const char *const names[] = {"left", "right", "bottom", "top"};
    const size_t dim = (size_t)layout->dim;
    ripa_pool *pool = &layout->pool;
    layout->boundaries = 2 * dim;
    layout->position = RIPA_NEW(pool, double, 2 * layout->vertices);
    layout->vertex = RIPA_NEW(pool, int32_t, (dim + 1) * layout->cells);
    layout->face_vertex = RIPA_NEW(pool, int32_t, dim * layout->faces);
    layout->face_boundary = RIPA_NEW(pool, int32_t, layout->faces);
    layout->pair = RIPA_NEW(pool, int32_t, 2 * layout->pairs);
    layout->boundary_name = RIPA_NEW(pool, char *, layout->boundaries);
    for (size_t i = 0; !pool->failed && i < 2 * dim; i++)
        layout->boundary_name[i] = ripa_pool_copy_text(pool, names[i]);
    if (!pool->failed)
        return RIPA_OK;
    ripa_layout_release(layout);
    return ripa_out_of_memory(error);
}

/* Exact at both ends, and symmetric about the middle. */
static double between(const double ends[2], double steps, size_t count)
{
    const double n = (double)count;
    if (steps == 0 || steps == n)
        return ends[steps == n];
    return 0.5 * (ends[0] + ends[1]) + (ends[1] - ends[0]) * ((steps - 0.5 * n) / n);
}

ripa_status ripa_layout_interval(const double x[2], size_t cells, ripa_layout *layout,
                                 ripa_error *error)
{
    if (cells == 0 || cells > INT32_MAX / 4 || !(x[0] < x[1]))
        return ripa_fail(error, RIPA_BAD_INPUT, "cannot cut (%g, %g) into %zu cells", x[0], x[1],
                         cells);
    *layout =
        (ripa_layout){.dim = 1, .vertices = cells + 1, .cells = cells, .faces = 2, .pairs = 1};
    RIPA_TRY(reserve(layout, error));
    for (size_t i = 0; i <= cells; i++)
        layout->position[2 * i] = between(x, (double)i, cells);
    for (size_t side = 0; side < 2 * cells; side++)
        layout->vertex[side] = (int32_t)((side + 1) / 2);
    layout->face_vertex[RIGHT] = layout->pair[1] = (int32_t)cells;
    layout->face_boundary[RIGHT] = RIGHT;
    return RIPA_OK;
}

/* Lists the faces of two opposite sides, and pairs their vertices. */
static void add_sides(ripa_layout *layout, int32_t boundary, size_t faces, size_t along,
                      size_t across)
{
    for (size_t i = 0; i <= faces; i++) {
        for (size_t far = 0; far < 2; far++) {
            const size_t vertex = i * along + far * across;
            layout->pair[2 * layout->pairs + far] = (int32_t)vertex;
            if (i == faces)
                continue;
            layout->face_vertex[2 * layout->faces] = (int32_t)vertex;
            layout->face_vertex[2 * layout->faces + 1] = (int32_t)(vertex + along);
            layout->face_boundary[layout->faces++] = boundary + (int32_t)far;
        }
        layout->pairs++;
    }
}

ripa_status ripa_layout_rectangle(const double x[2], const double y[2], const size_t cells[2],
                                  ripa_layout *layout, ripa_error *error)
{
    const size_t nx = cells[0], ny = cells[1];
    if (nx == 0 || ny == 0 || nx > INT32_MAX / 16 / ny || !(x[0] < x[1] && y[0] < y[1]))
        return ripa_fail(error, RIPA_BAD_INPUT, "cannot cut (%g, %g) x (%g, %g) into %zu x %zu",
                         x[0], x[1], y[0], y[1], nx, ny);
    const size_t lattice = (nx + 1) * (ny + 1);
    *layout = (ripa_layout){.dim = 2,
                            .vertices = lattice + nx * ny,
                            .cells = 4 * nx * ny,
                            .faces = 2 * (nx + ny),
                            .pairs = nx + ny + 2};
    RIPA_TRY(reserve(layout, error));
    for (size_t v = 0; v < lattice; v++) {
        const size_t i = v % (nx + 1), j = v / (nx + 1);
        layout->position[2 * v] = between(x, (double)i, nx);
        layout->position[2 * v + 1] = between(y, (double)j, ny);
    }
    int32_t *vertex = layout->vertex;
    for (size_t box = 0; box < nx * ny; box++) {
        const size_t i = box % nx, j = box / nx, centre = lattice + box, first = box + j;
        const size_t around[] = {first, first + 1, first + nx + 2, first + nx + 1, first};
        layout->position[2 * centre] = between(x, (double)i + 0.5, nx);
        layout->position[2 * centre + 1] = between(y, (double)j + 0.5, ny);
        for (size_t k = 0; k < 4; k++) {
            *vertex++ = (int32_t)around[k];
            *vertex++ = (int32_t)around[k + 1];
            *vertex++ = (int32_t)centre;
        }
    }
    layout->faces = layout->pairs = 0;
    add_sides(layout, LEFT, ny, nx + 1, nx);
    add_sides(layout, BOTTOM, nx, 1, ny * (nx + 1));
    return RIPA_OK;
}
