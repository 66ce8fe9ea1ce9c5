/* Sharing a mesh among the ranks. Whole blocks are shared, so that a block is computed alike on
 * any number of them. */
#ifndef RIPA_MESH_PARTITION_H
#define RIPA_MESH_PARTITION_H

#include "mesh/topology.h"

/* Fills owner[block]. Rank 0 owns a block; others may own none. Not collective. */
ripa_status ripa_partition(const ripa_topology *whole, int ranks, int32_t *owner,
                           ripa_error *error);

#endif
