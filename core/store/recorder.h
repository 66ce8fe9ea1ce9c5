/* Everything that a run writes, and when. All calls are collective; only rank 0 touches files.
 *
 * A snapshot is written only after the series have been flushed, so whatever the newest good one
 * is, a resumed run finds every row up to its time. */
#ifndef RIPA_STORE_RECORDER_H
#define RIPA_STORE_RECORDER_H

#include "store/checkpoint.h"
#include "store/summary.h"

/* All of it must outlive the recorder. */
typedef struct ripa_recording {
    const char *folder; /* null for one under runs/, named after: */
    const char *name;
    ripa_folder_mode mode;

    const char *title, *case_text;
    const ripa_setting *settings;
    size_t setting_count;
    ripa_origins origins;

    const double *times; /* of the snapshots: ascending, from 0 to the end */
    size_t time_count;
    const ripa_gauge *gauges;
    size_t gauge_count;
    double gauge_every;      /* 0 for every step */
    double arrival_depth;    /* 0 for one that suits the flow */
    double checkpoint_every; /* seconds of wall time */

    double wall_at_start, cpu_at_start; /* the clocks when the run was asked for */
} ripa_recording;

typedef struct ripa_recorder ripa_recorder;

/* Checks all that can be checked, locks the folder and, to resume, restores the solver. No earlier
 * result is touched yet. Destroy the recorder after a failure too. */
ripa_status ripa_recorder_create(const ripa_recording *plan, ripa_solver *solver,
                                 ripa_recorder **recorder, ripa_error *error);
void ripa_recorder_destroy(ripa_recorder *recorder);

/* Writes the case and the start of the run. */
ripa_status ripa_recorder_begin(ripa_recorder *recorder, ripa_error *error);

/* The time that the next step must not pass. */
double ripa_recorder_next_stop(const ripa_recorder *recorder);

/* After each step. `signal` is replaced by its maximum over the ranks. */
ripa_status ripa_recorder_step(ripa_recorder *recorder, int *signal, ripa_error *error);

/* Once begun, however the run ends: keeps the last state, draws and writes the summary. The caller
 * sets `ending`, `cause`, and `solve` to the time since before the beginning, from which the
 * output's is then taken. A failure here changes the first two. */
void ripa_recorder_end(ripa_recorder *recorder, ripa_outcome *outcome);

/* Of rank 0; empty on the others. */
const char *ripa_recorder_folder(const ripa_recorder *recorder);

#endif
