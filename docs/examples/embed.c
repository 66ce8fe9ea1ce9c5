/* Runs the dam break inside another program, and prints the water at one point as time goes on.
 *
 *     cc embed.c $(pkg-config --cflags --libs libripa) -o embed && ./embed
 */
#include <ripa/ripa.h>
#include <stdio.h>

static ripa_status watch(ripa_simulation *simulation, ripa_error *error)
{
    const double x = 0.1, end = ripa_simulation_get(simulation, RIPA_GET_END_TIME);
    const double times[] = {0, 0.04, 0.08, end};
    printf("time,surface,u,theta\n");
    for (size_t i = 0; i < sizeof times / sizeof *times; i++) {
        double water[RIPA_SAMPLE_COLUMNS];
        RIPA_TRY(ripa_simulation_advance(simulation, times[i], error));
        RIPA_TRY(ripa_simulation_sample(simulation, 1, &x, NULL, water, error));
        printf("%g,%.17g,%.17g,%.17g\n", times[i], water[RIPA_SAMPLE_SURFACE], water[RIPA_SAMPLE_U],
               water[RIPA_SAMPLE_THETA]);
    }
    return RIPA_OK;
}

int main(void)
{
    const char *const settings[] = {"mesh.cells=100", NULL};
    const ripa_simulation_options options = {.size = sizeof options, .settings = settings};
    ripa_simulation *simulation = NULL;
    ripa_error error;
    ripa_status status = ripa_simulation_open("dam-break", &options, &simulation, &error);
    if (status == RIPA_OK)
        status = watch(simulation, &error);
    if (status != RIPA_OK)
        fprintf(stderr, "%s\n", error.message);
    ripa_simulation_close(simulation);
    return status;
}
