/* The charts of a report, drawn like every other figure. */
#include "figures.h"

static ripa_status draw_chart(const ripa_chart *chart, FILE *file, ripa_error *error)
{
    ripa_graph *graph = ripa_graph_create(chart->title ? chart->title : "", 1);
    if (!graph)
        return ripa_fail(error, RIPA_FAILED, "out of memory");
    ripa_panel *panel = ripa_add_panel(graph, chart->x_label, chart->y_label);
    panel->axes.x.logarithmic = panel->axes.y.logarithmic = true;
    panel->tallness = 1.35;
    for (size_t c = 0; c < chart->curves && c < RIPA_PANEL_TRACES; c++) {
        const ripa_curve *curve = chart->curve[c];
        ripa_trace *trace = ripa_add_trace(panel, ripa_pen_of(c), curve->label);
        trace->pen.marked = trace->keeps_all = true;
        for (size_t i = 0; i < curve->count; i++)
            ripa_trace_add(trace, curve->x[i], curve->y[i]);
    }
    if (chart->curves > RIPA_PANEL_TRACES)
        (void)snprintf(panel->remark, sizeof panel->remark, "the first %d of %zu",
                       RIPA_PANEL_TRACES, chart->curves);
    ripa_page page = {.format = RIPA_SVG, .width = 240, .dpi = 150, .file = file};
    const ripa_status status = ripa_graph_draw(graph, &page, error);
    ripa_page_release(&page);
    ripa_graph_destroy(graph);
    return status;
}

static ripa_status draw_overlay(const ripa_output_request *request, FILE *file, ripa_error *error)
{
    ripa_wishes wishes = RIPA_NO_WISHES;
    wishes.title = "";
    ripa_scene scene;
    RIPA_TRY(ripa_scene_open(request, &wishes, request->results->snapshots - 1, &scene, error));
    ripa_choose_fields(&scene, true, RIPA_MAX_FIELDS);
    ripa_page page = {.format = RIPA_SVG, .width = 720, .dpi = 150, .file = file};
    const ripa_status status = ripa_draw_profiles(&scene, &page, error);
    ripa_page_release(&page);
    return status;
}

const ripa_chart_extension ripa_charts = {
    .size = sizeof ripa_charts, .chart = draw_chart, .overlay = draw_overlay};
