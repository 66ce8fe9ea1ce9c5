/* A source is tried on the cells' means, with a time step that grows with the trial's degree until
 * any term is stiff. */
#include "case/formula.h"
#include "cli/conformance/check.h"

#include <math.h>
#include <ripa/source.h>

enum {
    RATE,
    /* What its batch reported, in each item. */
    COLDEST = RATE + RIPA_UNKNOWNS,
    WARMEST,
    FREQUENCY,
    POSITION,
    STATE = POSITION + 2,
    PREDICTED = STATE + RIPA_COMPONENTS,
    MEAN = PREDICTED + RIPA_UNKNOWNS,
    FIELDS = MEAN + RIPA_UNKNOWNS
};

static double time_step(const ripa_scene *scene)
{
    return 1e-4 * pow(30, scene->trial.degree);
}

/* Fields stay as they are when the problem is turned or delayed. */
static void fill_fields(const ripa_scene *scene, size_t cell)
{
    const ripa_choice *choice = &scene->trial.subject->choice;
    double at[RIPA_MAX_ROWS] = {
        [RIPA_AT_T] = 0.25, [RIPA_AT_B] = *ripa_work(scene, cell, STATE + RIPA_B)};
    for (size_t d = 0; d < (size_t)scene->trial.dim; d++)
        at[d] = *ripa_work(scene, cell, POSITION + d) = ripa_draw(scene, cell, 100 + d, 0, 1);
    for (size_t i = 0, row = FIELDS; i < choice->module->params; i++) {
        const ripa_field *field = choice->values[i]->field;
        if (field)
            field->evaluate(field->self, 1, 1, at, ripa_work(scene, cell, row++));
    }
}

static void fill_cell(const ripa_scene *scene, size_t cell)
{
    /* The fluxes may have emptied the point, or filled it. */
    const bool is_patchy = scene->trial.water == RIPA_WATER_PATCHY;
    const double growth = is_patchy ? fmax(ripa_draw(scene, cell, 102, -0.3, 2), 0) : 1;
    for (size_t c = 0; c < RIPA_COMPONENTS; c++) {
        const double mean = *ripa_given_state(scene, cell, c * scene->modes);
        *ripa_work(scene, cell, STATE + c) = mean;
        if (c == RIPA_B)
            continue;
        *ripa_work(scene, cell, RATE + c) = 0;
        *ripa_work(scene, cell, PREDICTED + c) = growth * mean;
        *ripa_work(scene, cell, MEAN + c) = 0.5 * (1 + growth) * mean;
    }
    fill_fields(scene, cell);
}

static ripa_status prepare(ripa_scene *scene, ripa_error *error)
{
    const size_t params = scene->trial.subject->choice.module->params;
    RIPA_TRY(ripa_scene_rows(scene, COLDEST, POSITION, FIELDS + params, error));
    for (size_t cell = 0; cell < ripa_scene_slots(scene); cell++)
        fill_cell(scene, cell);
    ripa_turn_rows(scene, POSITION, POSITION + 1, scene->trial.angle);
    return RIPA_OK;
}

static void kernel(const ripa_scene *scene, size_t first, size_t count, size_t stride, double *rows)
{
    (void)first;
    double report[] = {scene->flow.theta_min, scene->flow.theta_max, 0};
    const ripa_source_batch batch = {.size = sizeof batch,
                                     .count = count,
                                     .stride = stride,
                                     .flow = &scene->flow,
                                     .dt = time_step(scene),
                                     .position = rows + POSITION * stride,
                                     .state = rows + STATE * stride,
                                     .predicted = rows + PREDICTED * stride,
                                     .predicted_mean = rows + MEAN * stride,
                                     .fields = rows + FIELDS * stride,
                                     .rate = rows + RATE * stride,
                                     .theta_range = report,
                                     .frequency = &report[2]};
    ((const ripa_source *)scene->instance.plugin->vtable)->evaluate(scene->instance.self, &batch);
    for (size_t k = 0; k < sizeof report / sizeof *report; k++)
        for (size_t i = 0; i < count; i++)
            rows[(COLDEST + k) * stride + i] = report[k];
}

static void turn(ripa_scene *scene, double angle)
{
    ripa_turn_rows(scene, RATE + RIPA_HU, RATE + RIPA_HV, angle);
}

/* ---- Figures ---- */

/* After a step no longer than the source asked for. */
static double stepped(const ripa_scene *scene, size_t cell, size_t component)
{
    const double dt = fmin(time_step(scene), 1 / *ripa_work(scene, cell, FREQUENCY));
    return *ripa_work(scene, cell, PREDICTED + component) +
           dt * *ripa_work(scene, cell, RATE + component);
}

static double largest_rate(const ripa_scene *scene)
{
    double worst = 0;
    for (size_t cell = 0; cell < scene->mesh->owned_cells; cell++)
        for (size_t c = 0; c < RIPA_UNKNOWNS; c++)
            worst = ripa_worse(worst, fabs(*ripa_work(scene, cell, RATE + c)));
    return worst;
}

static double negativity(const ripa_scene *scene)
{
    double worst = 0;
    for (size_t cell = 0; cell < scene->mesh->owned_cells; cell++)
        for (size_t c = RIPA_H; c <= RIPA_HTHETA; c += RIPA_HTHETA - RIPA_H)
            worst = ripa_worse(worst, -stepped(scene, cell, c));
    return worst;
}

static double heat_out_of_range(const ripa_scene *scene)
{
    double worst = 0;
    for (size_t cell = 0; cell < scene->mesh->owned_cells; cell++) {
        const double h = stepped(scene, cell, RIPA_H), htheta = stepped(scene, cell, RIPA_HTHETA);
        worst = ripa_worse(worst, h * *ripa_work(scene, cell, COLDEST) - htheta);
        worst = ripa_worse(worst, htheta - h * *ripa_work(scene, cell, WARMEST));
    }
    return worst;
}

static void delay(ripa_trial *trial)
{
    trial->delay = 17.3;
}

static const ripa_check *const checks[] = {
    &ripa_check_finite,
    &ripa_check_options,
    RIPA_CHECK(.name = "theta range", .figure = "h theta beyond the range that it reports",
               .limit = RIPA_ROUND_OFF, .warns = true, .waters = RIPA_ON(ROUGH),
               .inspect = heat_out_of_range),
    RIPA_CHECK(.name = "lake at rest", .figure = "largest rate in a lake", .limit = RIPA_ROUND_OFF,
               .claims = RIPA_WELL_BALANCED, .waters = RIPA_ON(LAKE), .inspect = largest_rate),
    RIPA_CHECK(.name = "positivity", .figure = "h or h theta below zero after a step",
               .limit = RIPA_ROUND_OFF, .claims = RIPA_POSITIVE, .inspect = negativity),
    RIPA_CHECK(.name = "time", .figure = "change at a later time, with the same fields",
               .claims = RIPA_IGNORES_TIME, .measure = ripa_measure_change, .vary = delay),
    &ripa_check_rotation,
    &ripa_check_memory,
    &ripa_check_globals,
    &ripa_check_batches,
    &ripa_check_threads,
    &ripa_check_partition,
    NULL};

const ripa_suite ripa_source_suite = {.kind = "source",
                                      .item = "point in a cell",
                                      .waters = RIPA_ON(ROUGH) | RIPA_ON(PATCHY) | RIPA_ON(NONE) |
                                                RIPA_ON(LAKE),
                                      .prepare = prepare,
                                      .kernel = kernel,
                                      .turn = turn,
                                      .checks = checks};
