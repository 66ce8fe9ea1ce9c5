/* What the files of the moving mesh share. All calls are collective. */
#ifndef RIPA_SOLVER_REZONE_PARTS_H
#define RIPA_SOLVER_REZONE_PARTS_H

#include "mesh/mover.h"
#include "solver/internal.h"
#include "solver/rezone.h"

/* Places in ripa_motion_params. */
enum {
    RIPA_MOTION_REFINEMENT,
    RIPA_MOTION_SMOOTHING,
    RIPA_MOTION_SWEEPS,
    RIPA_MOTION_EVERY,
    RIPA_MOTION_PASSES,
    RIPA_MOTION_BOTTOM,
    RIPA_MOTION_PIN
};
enum { RIPA_BOTTOM_RESTORED, RIPA_BOTTOM_REMAPPED };

struct ripa_rezoner {
    ripa_solver *solver;
    ripa_mover mover;
    int sweeps;
    /* In steps. Doubles only, for checkpoints. */
    struct {
        double waited, interval;
    } rhythm;

    bool *is_held;   /* [inner vertex]: at the shore of still water */
    double *shore;   /* [vertex]: a ripa_shore, as a double so that it can be exchanged */
    bool *has_moved; /* [cell slot] */
    double *partial; /* [owned block] */
    ripa_pool pool;
};

typedef enum ripa_shore { RIPA_NO_SHORE, RIPA_RUNNING_SHORE, RIPA_STILL_SHORE } ripa_shore;

static inline const ripa_value *ripa_motion(const ripa_rezoner *rezoner, int place)
{
    return rezoner->solver->problem->motion[place];
}

/* Fixes the user's pins, brings vertices onto the bottom's jumps and keeps them there. */
ripa_status ripa_pin_vertices(ripa_rezoner *rezoner, ripa_error *error);

/* Sets `shore` and `is_held` from the state, whose ghosts must be filled. */
void ripa_find_shores(ripa_rezoner *rezoner);

/* Sets `has_moved` from the mover's target. */
void ripa_note_moved_cells(ripa_rezoner *rezoner);

/* After a remap, on the new mesh: brings `terrain` and the state's bottom together again. */
ripa_status ripa_restore_bottom(ripa_rezoner *rezoner, ripa_error *error);

#endif
