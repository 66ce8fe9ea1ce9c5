#include "mesh/partition.h"

#include "mesh/mesh.h"

/* Blocks follow a space-filling curve, so equal runs of them are compact too. */
static void cut_the_curve(size_t blocks, size_t ranks, int32_t *owner)
{
    for (size_t block = 0; block < blocks; block++)
        owner[block] = (int32_t)(blocks < ranks ? block : block * ranks / blocks);
}

#ifdef RIPA_HAVE_METIS
#include <metis.h>

/* With fewer blocks a rank, METIS leaves some ranks with twice the work of others, or with none. */
enum { FEWEST_BLOCKS_A_RANK = 4 };

/* Blocks, joined by edges that weigh as many faces as the two share. */
typedef struct block_graph {
    idx_t blocks, *start, *other, *faces;
} block_graph;

static void add_face(block_graph *graph, size_t block, idx_t other)
{
    idx_t edge = graph->start[block];
    while (edge < graph->start[block + 1] && graph->other[edge] != other)
        edge++;
    if (edge == graph->start[block + 1])
        graph->other[graph->start[block + 1]++] = other;
    graph->faces[edge]++;
}

static bool build_graph(const ripa_topology *whole, ripa_pool *pool, block_graph *graph)
{
    const int32_t *neighbour = whole->neighbour;
    const size_t sides = whole->cells * whole->corners;
    const size_t block_sides = (size_t)RIPA_BLOCK * whole->corners;
    size_t cut_faces = 0;
    for (size_t side = 0; side < sides; side++)
        cut_faces += neighbour[side] >= 0 && neighbour[side] / block_sides != side / block_sides;
    *graph = (block_graph){.blocks = (idx_t)ripa_blocks_for(whole->cells),
                           .start = RIPA_NEW(pool, idx_t, ripa_blocks_for(whole->cells) + 1),
                           .other = RIPA_NEW(pool, idx_t, cut_faces),
                           .faces = RIPA_NEW(pool, idx_t, cut_faces)};
    if (pool->failed)
        return false;
    for (size_t side = 0; side < sides; side++) {
        const size_t block = side / block_sides;
        if (side % block_sides == 0)
            graph->start[block + 1] = graph->start[block];
        if (neighbour[side] >= 0 && neighbour[side] / block_sides != block)
            add_face(graph, block, (idx_t)(neighbour[side] / block_sides));
    }
    return true;
}

static ripa_status cut_the_graph(const ripa_topology *whole, idx_t ranks, int32_t *owner,
                                 ripa_error *error)
{
    ripa_pool pool = {0};
    block_graph graph;
    idx_t *part = RIPA_NEW(&pool, idx_t, ripa_blocks_for(whole->cells)), constraints = 1, cut = 0;
    const int outcome =
        build_graph(whole, &pool, &graph)
            ? METIS_PartGraphRecursive(&graph.blocks, &constraints, graph.start, graph.other, NULL,
                                       NULL, graph.faces, &ranks, NULL, NULL, NULL, &cut, part)
            : METIS_ERROR_MEMORY;
    for (size_t block = 0; outcome == METIS_OK && block < ripa_blocks_for(whole->cells); block++)
        owner[block] = (int32_t)((part[block] - part[0] + ranks) % ranks);
    ripa_pool_release(&pool);
    if (outcome == METIS_ERROR_MEMORY)
        return ripa_out_of_memory(error);
    return outcome == METIS_OK ? RIPA_OK
                               : ripa_fail(error, RIPA_FAILED, "METIS could not share the mesh");
}
#endif

ripa_status ripa_partition(const ripa_topology *whole, int ranks, int32_t *owner, ripa_error *error)
{
#ifdef RIPA_HAVE_METIS
    /* The best parts of a line are runs. */
    if (whole->dim == 2 && ranks > 1 &&
        ripa_blocks_for(whole->cells) >= (size_t)FEWEST_BLOCKS_A_RANK * ranks)
        return cut_the_graph(whole, ranks, owner, error);
#else
    (void)error;
#endif
    cut_the_curve(ripa_blocks_for(whole->cells), (size_t)ranks, owner);
    return RIPA_OK;
}
