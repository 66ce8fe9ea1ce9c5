#include "trace.h"

#include <stdlib.h>

/* Makes `pair` the lowest and highest of itself and a later point, in their order. */
static void absorb(ripa_point pair[2], ripa_point later)
{
    if (!isfinite(later.y))
        return;
    if (!isfinite(pair[0].y) || !isfinite(pair[1].y))
        pair[0] = pair[1] = isfinite(pair[0].y) ? pair[0] : isfinite(pair[1].y) ? pair[1] : later;
    const size_t low = pair[1].y<pair[0].y, high = pair[1].y> pair[0].y;
    if (later.y <= pair[low].y || later.y >= pair[high].y) {
        pair[0] = pair[later.y <= pair[low].y ? high : low];
        pair[1] = later;
    }
}

static void halve(ripa_trace *trace)
{
    for (size_t i = 0; i < trace->count; i += 4) {
        ripa_point pair[2] = {trace->point[i], trace->point[i + 1]};
        absorb(pair, trace->point[i + 2]);
        absorb(pair, trace->point[i + 3]);
        trace->point[i / 2] = pair[0];
        trace->point[i / 2 + 1] = pair[1];
    }
    trace->count /= 2;
    trace->halvings++;
}

static bool make_room(ripa_trace *trace)
{
    if (trace->count == RIPA_TRACE_POINTS && !trace->keeps_all)
        halve(trace);
    if (trace->count < trace->capacity)
        return true;
    const size_t capacity = trace->capacity ? 2 * trace->capacity : 256;
    ripa_point *grown = realloc(trace->point, capacity * sizeof *grown);
    if (!grown) {
        trace->out_of_memory = true;
        return false;
    }
    trace->point = grown;
    trace->capacity = capacity;
    return true;
}

void ripa_trace_add(ripa_trace *trace, double x, double y)
{
    const ripa_point point = {x, y};
    if (trace->halvings > 0 && trace->in_run < (size_t)2 << trace->halvings) {
        absorb(&trace->point[trace->count - 2], point);
        trace->in_run++;
    } else if (make_room(trace)) {
        trace->point[trace->count++] = point;
        if (trace->halvings > 0)
            trace->point[trace->count++] = point;
        trace->in_run = 1;
    }
}

void ripa_trace_release(ripa_trace *trace)
{
    free(trace->point);
    *trace = (ripa_trace){0};
}
