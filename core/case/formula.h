/* Formulas, as fields that any thread may evaluate. */
#ifndef RIPA_CASE_FORMULA_H
#define RIPA_CASE_FORMULA_H

#include "base/text.h"
#include "case/caps.h"

#include <ripa/plugin.h>

typedef struct ripa_constant {
    const char *name;
    double value;
    bool used; /* set when a formula names it */
} ripa_constant;

/* The names that a formula may use, beyond pi and the functions. */
typedef struct ripa_scope {
    ripa_constant *constants;
    size_t constant_count;
    const char *variables; /* "h|u|v" for the rows after RIPA_AT_ROWS, or null */
} ripa_scope;

/* Sets `uses`, and folds a formula that uses no row into a finite number. The message of a failure
 * gives the cause alone. The text and the scope are not borrowed, but `origin` is. */
ripa_status ripa_formula_open(const char *text, const ripa_scope *scope, const char *origin,
                              ripa_field **field, ripa_error *error);
void ripa_formula_close(ripa_field *field);

/* The value of a field that uses no row. */
double ripa_field_constant(const ripa_field *field);

/* ---- Its words ---- */

enum { RIPA_MAX_ROWS = 64 };

/* A name in a formula, and what it stands for. */
typedef struct ripa_symbol {
    char name[RIPA_MAX_NAME + 1];
    int row; /* of the input, or -1 for `value` */
    double value;
} ripa_symbol;

typedef struct ripa_function {
    const char *name;
    double (*unary)(double); /* both null if muparser's own is used */
    double (*binary)(double, double);
} ripa_function;

/* Ended by a null name. */
extern const ripa_function ripa_functions[];

/* Refuses unknown names and all that muparser would misread. Lists each name once, in `symbols`,
 * which has room for one more than half the text's length. */
ripa_status ripa_formula_scan(const char *text, const ripa_scope *scope, ripa_symbol *symbols,
                              size_t *count, ripa_error *error);

bool ripa_formula_mentions(const char *text, const char *name);

/* Null if a constant may have this name, else why not. */
const char *ripa_constant_name_fault(const char *name);

#endif
