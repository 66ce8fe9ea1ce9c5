/* The settings under `scheme.motion`. */
#include "solver/problem.h"

const ripa_param *const ripa_motion_params[] = {
    RIPA_PARAM(.name = "refinement", .type = RIPA_PARAM_REAL, .fallback = "auto", .min = 1,
               .max = 1000, .choices = "auto",
               .help = "How many times finer than the given mesh a cell may become."),
    RIPA_PARAM(.name = "smoothing", .type = RIPA_PARAM_INTEGER, .fallback = "3", .min = 0,
               .max = 100, .help = "Passes that average the metric over each vertex's cells."),
    RIPA_PARAM(.name = "bottom", .type = RIPA_PARAM_CHOICE, .fallback = "restored",
               .choices = "restored|remapped",
               .help = "After a move; the paper's remapped bottom erodes."),
    RIPA_PARAM(.name = "pin", .type = RIPA_PARAM_FIELD, .fallback = "0",
               .help = "Vertices of the given mesh at which this is positive never move."),
    NULL};
