#include "cli/job.h"

#include "base/clock.h"
#include "base/ranks.h"
#include "cli/crash.h"
#include "cli/progress.h"
#include "cli/signals.h"
#include "store/recorder.h"

#include <string.h>

/* What a resumed run checks. The state cannot follow a change of a binding key. */
static const ripa_setting watched[] = {{"mesh", NULL, false},
                                       {"scheme.degree", NULL, true},
                                       {"output.gauges", NULL, true},
                                       {"gravity", NULL, true},
                                       {"bottom", NULL, true},
                                       {"initial", NULL, true},
                                       {"constants", NULL, false},
                                       {"boundary", NULL, false},
                                       {"sources", NULL, false},
                                       {"time.cfl", NULL, false},
                                       {"scheme.flux", NULL, false},
                                       {"scheme.limiters", NULL, false},
                                       {"scheme.monitor", NULL, false},
                                       {"scheme.remap", NULL, false},
                                       {"scheme.motion", NULL, false},
                                       {"scheme.dry", NULL, true},
                                       {"output.arrival_depth", NULL, true},
                                       {"output.gauge_every", NULL, false}};
enum { WATCHED = sizeof watched / sizeof *watched };

static void list_settings(ripa_case *loaded, ripa_setting settings[WATCHED])
{
    for (size_t i = 0; i < WATCHED; i++) {
        const char *value = ripa_case_value(loaded, watched[i].key);
        settings[i] = watched[i];
        settings[i].value = value ? value : "none";
        /* Data may move with the run to another machine; their checksums are watched too. */
        if (strstr(settings[i].value, "{file: ") && strcmp(watched[i].key, "output.gauges") != 0)
            settings[i].is_binding = false;
    }
}

static ripa_recording recording_of(const ripa_job *job, const ripa_case *loaded,
                                   const ripa_setting settings[WATCHED])
{
    return (ripa_recording){.folder = job->folder,
                            .name = loaded->name,
                            .mode = job->mode,
                            .title = loaded->title,
                            .case_text = loaded->resolved,
                            .settings = settings,
                            .setting_count = WATCHED,
                            .origins = {.problem = &loaded->problem,
                                        .formats = loaded->formats,
                                        .format_count = loaded->format_count,
                                        .inputs = loaded->inputs,
                                        .input_count = loaded->input_count},
                            .times = loaded->times,
                            .time_count = loaded->time_count,
                            .gauges = loaded->gauges,
                            .gauge_count = loaded->gauge_count,
                            .gauge_every = loaded->gauge_every,
                            .arrival_depth = loaded->arrival_depth,
                            .checkpoint_every = loaded->checkpoint_every,
                            .wall_at_start = job->wall_at_start,
                            .cpu_at_start = job->cpu_at_start};
}

static ripa_status march(const ripa_job *job, const ripa_case *loaded, ripa_solver *solver,
                         ripa_recorder *recorder, ripa_outcome *outcome, ripa_error *error)
{
    const ripa_progress *progress = ripa_solver_progress(solver);
    const bool speaks = !job->is_quiet && ripa_rank() == 0;
    ripa_meter meter = speaks ? ripa_meter_start(solver, loaded->end_time) : (ripa_meter){0};
    if (speaks && !job->is_one_of_many)
        ripa_print_opening(loaded, solver, ripa_recorder_folder(recorder));
    const double start = ripa_wall_seconds();
    ripa_status status = ripa_recorder_begin(recorder, &outcome->cause);
    ripa_record_crashes_in(status == RIPA_OK ? ripa_recorder_folder(recorder) : NULL);
    int signal = 0;
    while (status == RIPA_OK && signal == 0 && progress->time < loaded->end_time) {
        status = ripa_solver_step(solver, ripa_recorder_next_stop(recorder), &outcome->cause);
        signal = ripa_noted_signal();
        if (status == RIPA_OK)
            status = ripa_recorder_step(recorder, &signal, &outcome->cause);
        ripa_meter_update(&meter);
    }
    outcome->solve = ripa_wall_seconds() - start;
    ripa_meter_stop(&meter);
    outcome->ending = status != RIPA_OK                   ? RIPA_BROKE_DOWN
                      : progress->time < loaded->end_time ? RIPA_INTERRUPTED
                                                          : RIPA_FINISHED;
    ripa_recorder_end(recorder, outcome);
    ripa_record_crashes_in(NULL);
    if (speaks && !job->is_one_of_many)
        ripa_print_outcome(outcome);
    if (outcome->ending == RIPA_BROKE_DOWN)
        return ripa_fail(error, RIPA_FAILED, "the run failed: %.800s%s%s", outcome->cause.message,
                         outcome->is_kept ? "\nits last good state is the newest snapshot in " : "",
                         outcome->is_kept ? outcome->folder.text : "");
    if (outcome->ending == RIPA_INTERRUPTED)
        return ripa_fail(error, 128 + signal,
                         "interrupted at t = %g; to go on: ripa run %s --resume", progress->time,
                         ripa_shell_word(outcome->folder.text).text);
    return RIPA_OK;
}

ripa_status ripa_job_run(const ripa_job *job, ripa_case *loaded, ripa_outcome *outcome,
                         ripa_error *error)
{
    *outcome = (ripa_outcome){.ending = RIPA_BROKE_DOWN};
    ripa_solver *solver = NULL;
    RIPA_TRY(ripa_solver_create(&loaded->problem, job->threads, &solver, error));
    ripa_case_drop_layout(loaded);
    ripa_setting settings[WATCHED];
    list_settings(loaded, settings);
    const ripa_recording plan = recording_of(job, loaded, settings);
    ripa_recorder *recorder = NULL;
    ripa_on_signal(RIPA_NOTE_SIGNAL);
    ripa_status status = ripa_recorder_create(&plan, solver, &recorder, error);
    if (status == RIPA_OK)
        status = march(job, loaded, solver, recorder, outcome, error);
    ripa_recorder_destroy(recorder);
    ripa_solver_destroy(solver);
    return status;
}
