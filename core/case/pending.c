/* Refuses files until their readers are linked in, which then take over. */
#include "case/file_field.h"
#include "mesh/gmsh.h"
#include "mesh/refine.h"

#pragma GCC diagnostic ignored "-Wunused-parameter"
#define WEAK __attribute__((weak))
#define REFUSE { return ripa_fail(error, RIPA_BAD_INPUT, "this build cannot read files"); }
#if !__has_include("mesh/gmsh_scan.h")
WEAK ripa_status ripa_gmsh_read(const char *path, ripa_layout *layout, ripa_error *error) REFUSE
WEAK ripa_status ripa_layout_refine(ripa_layout *layout, ripa_error *error) REFUSE
#endif
#if !__has_include("case/file_field.c")
WEAK ripa_status ripa_file_field_pick(struct ripa_registry *registry, const char *path, const ripa_module **module, ripa_error *error) REFUSE
WEAK ripa_status ripa_file_field_open(const ripa_choice *choice, const char *path, const ripa_layout *layout, double end_time, ripa_field **field, ripa_error *error) REFUSE
WEAK ripa_status ripa_height_field_open(const ripa_layout *layout, const char *origin, ripa_field **field, ripa_error *error) REFUSE
WEAK void ripa_file_field_close(ripa_field *field) {}
WEAK void ripa_height_field_close(ripa_field *field) {}
#endif
