#include "mesh/halo.h"

void ripa_exchange_cells(const ripa_grid *grid, size_t rows, double *array)
{
    (void)grid, (void)rows, (void)array;
}

void ripa_exchange_vertices(const ripa_grid *grid, size_t width, double *array)
{
    (void)grid, (void)width, (void)array;
}

void ripa_exchange_then_for_blocks(const ripa_grid *grid, size_t rows, double *array,
                                   ripa_task *task, void *context)
{
    ripa_exchange_cells(grid, rows, array);
    ripa_for_blocks(grid, task, context);
}
