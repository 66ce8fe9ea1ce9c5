/* Sources act one after the other. A batch is one volume point of every cell in a block. */
#include "solver/forcing.h"

#include "solver/sampling.h"

#include <math.h>
#include <ripa/simd.h>
#include <ripa/source.h>
#include <string.h>

/* A thread's scratch rows. The first RIPA_AT_ROWS are a field's input. */
enum {
    STATE = RIPA_AT_ROWS,
    PREDICTED = STATE + RIPA_COMPONENTS,
    MEAN = PREDICTED + RIPA_UNKNOWNS,
    RATE = MEAN + RIPA_UNKNOWNS,
    SHRINK = RATE + RIPA_UNKNOWNS * RIPA_MAX_VOLUME_POINTS,
    CORNER,
    FIELDS = CORNER + 2
};

static const uint64_t IN_SPACE = 1U << RIPA_AT_X | 1U << RIPA_AT_Y | 1U << RIPA_AT_B;
static const uint64_t IN_TIME = 1U << RIPA_AT_T;

typedef struct source_field {
    const ripa_field *field;
    const ripa_param *param;
    double *kept; /* a cell array with a row for each point, if it varies in space alone */
} source_field;

struct ripa_forcing {
    size_t fields, first_field[RIPA_MAX_SOURCES + 1];
    source_field *field;
    bool varies;
    bool *is_sampled; /* [block] */
    double *scratch;  /* FIELDS + fields rows for each thread */
};

typedef struct visit {
    const ripa_solver *solver;
    size_t block, lanes;
    double *scratch;
} visit;

static double *row_of(const visit *v, size_t row)
{
    return v->scratch + row * RIPA_STRIDE;
}

static void list_fields(ripa_solver *solver, const ripa_choice *choice,
                        struct ripa_forcing *forcing)
{
    forcing->varies |= !(choice->module->plugin.claims & RIPA_IGNORES_TIME);
    for (size_t i = 0; i < choice->module->params; i++) {
        const ripa_param *param = choice->module->plugin.params[i];
        if (param->type != RIPA_PARAM_FIELD)
            continue;
        source_field *entry = &forcing->field[forcing->fields++];
        *entry = (source_field){choice->values[i]->field, param, NULL};
        if (entry->field->uses & IN_TIME)
            forcing->varies = true;
        else if (entry->field->uses)
            entry->kept =
                ripa_cell_array(solver->grid, &solver->pool, (size_t)solver->basis->volume_points);
    }
}

struct ripa_forcing *ripa_forcing_create(ripa_solver *solver)
{
    const ripa_problem *problem = solver->problem;
    ripa_pool *pool = &solver->pool;
    size_t params = 0;
    for (size_t k = 0; k < problem->sources; k++)
        params += problem->source[k].module->params;
    struct ripa_forcing *forcing = RIPA_NEW(pool, struct ripa_forcing, 1);
    source_field *fields = RIPA_NEW(pool, source_field, params);
    if (pool->failed)
        return NULL;
    forcing->field = fields;
    for (size_t k = 0; k < problem->sources; k++) {
        list_fields(solver, &problem->source[k], forcing);
        forcing->first_field[k + 1] = forcing->fields;
    }
    const ripa_mesh *mesh = &solver->grid->view;
    forcing->is_sampled = RIPA_NEW(pool, bool, mesh->owned_blocks);
    forcing->scratch =
        RIPA_NEW(pool, double, ripa_block_offset(FIELDS + forcing->fields, (size_t)mesh->threads));
    return pool->failed ? NULL : forcing;
}

bool ripa_forcing_varies(const ripa_solver *solver)
{
    return solver->forcing->varies;
}

void ripa_forcing_forget(const ripa_solver *solver, size_t block)
{
    solver->forcing->is_sampled[block] = false;
}

static ripa_status sample(const visit *v, const source_field *entry, size_t count, double *value,
                          ripa_error *error)
{
    const ripa_param *param = entry->param;
    const bool is_bounded = param->min != 0 || param->max != 0;
    entry->field->evaluate(entry->field->self, count, RIPA_STRIDE, v->scratch, value);
    for (size_t i = 0; i < count; i++) {
        if (isfinite(value[i]) &&
            (!is_bounded || (value[i] >= param->min && value[i] <= param->max)))
            continue;
        char expected[80] = "it must be finite";
        if (isfinite(value[i]))
            (void)snprintf(expected, sizeof expected, "it must be at %s %g",
                           value[i] < param->min ? "least" : "most",
                           value[i] < param->min ? param->min : param->max);
        return ripa_refuse_value(entry->field, value[i], v->solver->basis->dim,
                                 row_of(v, RIPA_AT_X)[i], row_of(v, RIPA_AT_Y)[i],
                                 v->solver->flow.time, expected, error);
    }
    for (size_t i = count; i < v->lanes; i++)
        value[i] = value[0];
    return RIPA_OK;
}

static ripa_status sample_fields(const visit *v, size_t source, int p, ripa_error *error)
{
    const struct ripa_forcing *forcing = v->solver->forcing;
    const size_t points = (size_t)v->solver->basis->volume_points;
    for (size_t k = forcing->first_field[source]; k < forcing->first_field[source + 1]; k++) {
        const source_field *entry = &forcing->field[k];
        const bool in_space = (entry->field->uses & IN_SPACE) != 0;
        double *row = row_of(v, FIELDS + k);
        if (entry->kept) {
            double *kept =
                entry->kept + ripa_block_offset(points, v->block) + (size_t)p * RIPA_STRIDE;
            if (!forcing->is_sampled[v->block])
                RIPA_TRY(sample(v, entry, v->lanes, kept, error));
            memcpy(row, kept, v->lanes * sizeof *row);
        } else if (in_space || p == 0) {
            RIPA_TRY(sample(v, entry, in_space ? v->lanes : 1, row, error));
        }
    }
    return RIPA_OK;
}

/* The factor on the predicted state's higher modes: 1, or 0 in a cell that is dry or nearly so at
 * some point, where theta and velocity mean nothing before the limiters have run. */
RIPA_INLINE void find_shrink(int dim, int degree, const visit *v, const double *predicted)
{
    const int modes = RIPA_MODES(dim, degree);
    const double *value = v->solver->basis->volume_value;
    for (size_t i = 0; i < v->lanes; i += RIPA_LANES) {
        ripa_vec dip = {0};
        RIPA_FOR (p, 0, RIPA_VOLUME_POINTS(dim, degree)) {
            ripa_vec below = {0};
            RIPA_FOR (j, 1, modes)
                below -= value[p * modes + j] * ripa_load(predicted + (size_t)j * RIPA_STRIDE + i);
            dip = ripa_vmax(dip, below);
        }
        const ripa_vec room = 0.9 * ripa_load(predicted + i) - 1e4 * v->solver->flow.dry_depth;
        ripa_store(row_of(v, SHRINK) + i, ripa_select(dip < room, ripa_splat(1), ripa_splat(0)));
    }
    RIPA_FOR (c, 0, RIPA_UNKNOWNS)
        memcpy(row_of(v, MEAN + c), predicted + (size_t)(c * modes) * RIPA_STRIDE,
               v->lanes * sizeof(double));
}

RIPA_INLINE ripa_vec higher_modes_at(int modes, const double *value, const double *first)
{
    ripa_vec sum = {0};
    RIPA_FOR (j, 1, modes)
        sum += value[j] * ripa_load(first + (size_t)j * RIPA_STRIDE);
    return sum;
}

RIPA_INLINE void evaluate_at(int dim, int degree, const visit *v, int p, const double *state,
                             const double *predicted)
{
    const int modes = RIPA_MODES(dim, degree);
    const ripa_solver *solver = v->solver;
    const double *terrain = solver->terrain + ripa_block_offset((size_t)modes, v->block);
    const double *geometry =
        solver->grid->geometry + ripa_block_offset(RIPA_GEOMETRY_ROWS, v->block);
    const double *point = solver->basis->volume_point + 2 * (size_t)p;
    double value[RIPA_MAX_MODES], *scratch = v->scratch;
    memcpy(value, solver->basis->volume_value + (size_t)(p * modes), (size_t)modes * sizeof *value);
    if (p == 0)
        find_shrink(dim, degree, v, predicted);
    for (size_t i = 0, lanes = v->lanes; i < lanes; i += RIPA_LANES) {
        double *out = scratch + i;
        RIPA_FOR (d, 0, dim) {
            ripa_vec x = ripa_load(out + (size_t)(CORNER + d) * RIPA_STRIDE);
            RIPA_FOR (k, 0, dim)
                x += point[k] *
                     ripa_load(geometry + (size_t)(RIPA_UX + 2 * k + d) * RIPA_STRIDE + i);
            ripa_store(out + (size_t)d * RIPA_STRIDE, x);
        }
        ripa_store(out + (size_t)RIPA_AT_B * RIPA_STRIDE,
                   ripa_load(terrain + i) + higher_modes_at(modes, value, terrain + i));
        const ripa_vec shrink = ripa_load(out + (size_t)SHRINK * RIPA_STRIDE);
        RIPA_FOR (c, 0, RIPA_COMPONENTS) {
            const size_t first = (size_t)(c * modes) * RIPA_STRIDE + i;
            ripa_store(out + (size_t)(STATE + c) * RIPA_STRIDE,
                       ripa_load(state + first) + higher_modes_at(modes, value, state + first));
            if (c < RIPA_UNKNOWNS)
                ripa_store(out + (size_t)(PREDICTED + c) * RIPA_STRIDE,
                           ripa_load(predicted + first) +
                               shrink * higher_modes_at(modes, value, predicted + first));
        }
    }
}

RIPA_KERNEL static void evaluate(const visit *v, int p, const double *state,
                                 const double *predicted)
{
    RIPA_SPECIALISE(v->solver->basis, evaluate_at, v, p, state, predicted);
}

/* Projects the rates at all points and adds them to the result. */
RIPA_INLINE void add_rates(int dim, int degree, const visit *v, const ripa_update *update,
                           ripa_forcing_report *report)
{
    const int modes = RIPA_MODES(dim, degree), points = RIPA_VOLUME_POINTS(dim, degree);
    const ripa_solver *solver = v->solver;
    const size_t first = ripa_block_offset(solver->rows, v->block);
    const double *geometry =
        solver->grid->geometry + ripa_block_offset(RIPA_GEOMETRY_ROWS, v->block);
    const double *h = update->state + first, *eta = h + (size_t)(RIPA_HTHETA * modes) * RIPA_STRIDE;
    const double cells = (double)ripa_block_cells(&solver->grid->view, v->block), dt = update->dt;
    double weighted[RIPA_MAX_VOLUME_POINTS * RIPA_MAX_MODES];
    for (int k = 0; k < points * modes; k++)
        weighted[k] = solver->basis->volume_weight[k / modes] * solver->basis->volume_value[k];
    for (int c = 0; c < RIPA_UNKNOWNS; c++) {
        const bool is_momentum = c == RIPA_HU || c == RIPA_HV;
        const double round_off = is_momentum ? 1e-15 * solver->flow.gravity : 0;
        double *result = update->result + first + (size_t)(c * modes) * RIPA_STRIDE;
        const double *rates = row_of(v, RATE + (size_t)c);
        ripa_vec total = {0};
        for (size_t i = 0, lanes = v->lanes; i < lanes; i += RIPA_LANES) {
            ripa_vec rate[RIPA_MAX_VOLUME_POINTS], size = {0};
            RIPA_FOR (p, 0, points) {
                rate[p] = ripa_load(rates + (size_t)p * RIPA_UNKNOWNS * RIPA_STRIDE + i);
                size += ripa_vabs(rate[p]);
            }
            if (!ripa_any(size != 0))
                continue;
            size *= ripa_load(geometry + (size_t)RIPA_DIAMETER * RIPA_STRIDE + i);
            report->acted |= ripa_any(~(size <= round_off * ripa_load(h + i) * ripa_load(eta + i)));
            RIPA_FOR (j, 0, modes) {
                ripa_vec mode = {0};
                RIPA_FOR (p, 0, points)
                    mode += weighted[p * modes + j] * rate[p];
                double *at = result + (size_t)j * RIPA_STRIDE + i;
                ripa_store(at, ripa_load(at) + dt * mode);
                if (j == 0)
                    total += ripa_select((ripa_vec){0, 1, 2, 3} < cells - (double)i, mode,
                                         ripa_splat(0)) *
                             ripa_load(geometry + (size_t)RIPA_MEASURE * RIPA_STRIDE + i);
            }
        }
        if (!is_momentum)
            report->inflow[c == RIPA_HTHETA] += (total[0] + total[1]) + (total[2] + total[3]);
    }
}

RIPA_KERNEL static void collect(const visit *v, const ripa_update *update,
                                ripa_forcing_report *report)
{
    RIPA_SPECIALISE(v->solver->basis, add_rates, v, update, report);
}

RIPA_KERNEL static void blend(size_t count, double weight, const double *start, double *result)
{
    RIPA_SIMD
    for (size_t i = 0; i < count; i++)
        result[i] += weight * (start[i] - result[i]);
}

static visit begin(const ripa_solver *solver, size_t block, int32_t thread)
{
    const struct ripa_forcing *forcing = solver->forcing;
    const ripa_mesh *mesh = &solver->grid->view;
    const visit v = {solver, block, solver->faces.block[block].lanes,
                     forcing->scratch +
                         ripa_block_offset(FIELDS + forcing->fields, (size_t)thread)};
    for (size_t i = 0; i < v.lanes; i++) {
        const size_t corner =
            (size_t)mesh->vertex[(block * RIPA_BLOCK + i) * (size_t)mesh->corners];
        for (size_t d = 0; d < 2; d++)
            row_of(&v, CORNER + d)[i] = mesh->origin[d] + mesh->position[2 * corner + d];
        row_of(&v, RIPA_AT_T)[i] = solver->flow.time;
    }
    return v;
}

ripa_status ripa_forcing_check(const ripa_solver *solver, size_t block, int32_t thread,
                               ripa_error *error)
{
    const visit v = begin(solver, block, thread);
    const double *state = solver->state + ripa_block_offset(solver->rows, block);
    for (int p = 0; solver->forcing->fields > 0 && p < solver->basis->volume_points; p++) {
        evaluate(&v, p, state, state);
        for (size_t k = 0; k < solver->problem->sources; k++)
            RIPA_TRY(sample_fields(&v, k, p, error));
    }
    return RIPA_OK;
}

ripa_status ripa_force(const ripa_solver *solver, size_t block, int32_t thread,
                       const ripa_update *update, ripa_forcing_report *report, ripa_error *error)
{
    uint64_t clock = ripa_ticks();
    const visit v = begin(solver, block, thread);
    const size_t first = ripa_block_offset(solver->rows, block);
    ripa_source_batch batch = {.size = sizeof batch,
                               .count = v.lanes,
                               .stride = RIPA_STRIDE,
                               .flow = &solver->flow,
                               .dt = update->dt,
                               .position = row_of(&v, RIPA_AT_X),
                               .state = row_of(&v, STATE),
                               .predicted = row_of(&v, PREDICTED),
                               .predicted_mean = row_of(&v, MEAN),
                               .theta_range = report->theta_range,
                               .frequency = &report->frequency};
    for (size_t k = 0; k < solver->problem->sources; k++) {
        const ripa_instance *source = &solver->source[k];
        batch.fields = row_of(&v, FIELDS + solver->forcing->first_field[k]);
        for (int p = 0; p < solver->basis->volume_points; p++) {
            evaluate(&v, p, update->state + first, update->result + first);
            RIPA_TRY(sample_fields(&v, k, p, error));
            batch.rate = row_of(&v, RATE + (size_t)p * RIPA_UNKNOWNS);
            memset(batch.rate, 0, ripa_block_offset(RIPA_UNKNOWNS, 1) * sizeof *batch.rate);
            ripa_running_plugin = source->plugin;
            ((const ripa_source *)source->plugin->vtable)->evaluate(source->self, &batch);
            ripa_running_plugin = NULL;
        }
        collect(&v, update, report);
        clock = ripa_charge(&solver->profile, thread, RIPA_PART_SOURCE + (int)k, clock);
    }
    solver->forcing->is_sampled[block] = true;
    if (update->start_weight != 0)
        blend(ripa_block_offset(solver->rows, 1), update->start_weight, update->start + first,
              update->result + first);
    ripa_charge(&solver->profile, thread, RIPA_PART_RESIDUAL, clock);
    return RIPA_OK;
}
