/* The solution's distance from an exact one. */
#include "base/ranks.h"
#include "base/sum.h"
#include "solver/internal.h"
#include "solver/sampling.h"

#include <math.h>

typedef struct job {
    const ripa_solver *solver;
    ripa_rule rule;
    double value[RIPA_MAX_VOLUME_POINTS][RIPA_MAX_MODES];
    double *l1, *linf; /* [block][RIPA_UNKNOWNS] */
} job;

static double value_at(const job *work, const double *first_mode, int p)
{
    double sum = 0;
    for (size_t j = 0; j < (size_t)work->solver->basis->modes; j++)
        sum += work->value[p][j] * first_mode[j * RIPA_STRIDE];
    return sum;
}

static ripa_status add_cell(const job *work, size_t cell, ripa_error *error)
{
    const ripa_solver *solver = work->solver;
    const size_t modes = (size_t)solver->basis->modes, component = modes * RIPA_STRIDE;
    const double *state = solver->state + ripa_offset(solver->rows, cell);
    /* A given surface is compared over the scheme's own bottom, so a lake at rest has no error. */
    const double *bottom =
        state[RIPA_H] > solver->flow.dry_depth || !solver->problem->exact.is_depth
            ? state + RIPA_B * component
            : solver->terrain + ripa_offset(modes, cell);
    ripa_points points;
    ripa_points_in_cell(solver->grid, cell, work->rule.points, (const double *)work->rule.point,
                        solver->progress.time, &points);
    if (solver->problem->exact.is_depth)
        RIPA_TRY(ripa_sample_bottom(solver->problem, &points, error));
    else
        for (int p = 0; p < points.count; p++)
            points.at[RIPA_AT_B][p] = value_at(work, bottom, p);
    double exact[RIPA_UNKNOWNS][RIPA_MAX_SAMPLES];
    RIPA_TRY(ripa_sample_water(&solver->problem->exact, &points, exact, error));
    const double measure = ripa_geometry_of(solver->grid, cell, RIPA_MEASURE);
    for (size_t c = 0; c < RIPA_UNKNOWNS; c++) {
        const size_t at = cell / RIPA_BLOCK * RIPA_UNKNOWNS + c;
        for (int p = 0; p < points.count; p++) {
            const double step =
                c == RIPA_H ? value_at(work, bottom, p) - points.at[RIPA_AT_B][p] : 0;
            const double miss = fabs(value_at(work, state + c * component, p) - exact[c][p] + step);
            work->l1[at] += measure * work->rule.weight[p] * miss;
            work->linf[at] = fmax(work->linf[at], miss);
        }
    }
    return RIPA_OK;
}

static void add_block(void *context, size_t block, int32_t thread)
{
    const job *work = context;
    ripa_error error;
    ripa_status status = RIPA_OK;
    for (size_t i = 0; status == RIPA_OK && i < ripa_block_cells(&work->solver->grid->view, block);
         i++)
        status = add_cell(work, block * RIPA_BLOCK + i, &error);
    ripa_failures_add(&work->solver->failures, thread, block, status, &error);
}

static ripa_status measure(job *work, ripa_errors *errors, ripa_error *error)
{
    const ripa_solver *solver = work->solver;
    const size_t blocks = solver->grid->view.owned_blocks;
    work->rule = ripa_rule_with(solver->basis->dim, solver->basis->dim == 1 ? 8 : 16);
    for (int p = 0; p < work->rule.points; p++)
        solver->basis->evaluate(solver->basis, work->rule.point[p][0], work->rule.point[p][1],
                                work->value[p]);
    ripa_for_blocks(solver->grid, add_block, work);
    *errors = (ripa_errors){0};
    ripa_exact_sum(blocks, RIPA_UNKNOWNS, work->l1, errors->l1);
    for (size_t c = 0; c < RIPA_UNKNOWNS; c++) {
        errors->l1[c] /= solver->grid->view.total_measure;
        for (size_t block = 0; block < blocks; block++)
            errors->linf[c] = fmax(errors->linf[c], work->linf[block * RIPA_UNKNOWNS + c]);
    }
    ripa_ranks_max(RIPA_UNKNOWNS, errors->linf);
    return ripa_failures_take(&solver->failures, error);
}

ripa_status ripa_solver_errors(const ripa_solver *solver, ripa_errors *errors, ripa_error *error)
{
    ripa_pool pool = {0};
    const size_t count = solver->grid->view.owned_blocks * RIPA_UNKNOWNS;
    job work = {.solver = solver,
                .l1 = RIPA_NEW(&pool, double, count),
                .linf = RIPA_NEW(&pool, double, count)};
    ripa_status status = ripa_ranks_agree(pool.failed ? ripa_out_of_memory(error) : RIPA_OK, error);
    if (status == RIPA_OK)
        status = measure(&work, errors, error);
    ripa_pool_release(&pool);
    return status;
}
