/* A race on a static variable shows only now and then. That the variable was written always shows:
 * the library's writable segments have changed. */
#include "cli/conformance/build_options.h"
#include "cli/conformance/check.h"

#include <link.h>
#include <string.h>

typedef struct segments {
    const char *path;
    uint64_t hash;
} segments;

/* AddressSanitizer would object to reading the gaps that it leaves between variables. */
__attribute__((no_sanitize("address"))) static int hash_segments(struct dl_phdr_info *library,
                                                                 size_t size, void *context)
{
    (void)size;
    segments *found = context;
    for (size_t i = 0; strcmp(library->dlpi_name, found->path) == 0 && i < library->dlpi_phnum;
         i++) {
        const ElfW(Phdr) *segment = &library->dlpi_phdr[i];
        if (segment->p_type != PT_LOAD || !(segment->p_flags & PF_W))
            continue;
        /* NOLINTNEXTLINE(performance-no-int-to-ptr): the loader gives addresses as integers */
        const unsigned char *byte = (const unsigned char *)(library->dlpi_addr + segment->p_vaddr);
        for (size_t k = 0; k < segment->p_memsz; k++)
            found->hash = (found->hash ^ byte[k]) * UINT64_C(0x100000001b3);
    }
    return 0;
}

static uint64_t hash_globals(const ripa_trial *trial)
{
    segments found = {trial->subject->choice.module->path, 1};
    (void)dl_iterate_phdr(hash_segments, &found);
    return found.hash;
}

static double nothing(const ripa_scene *scene)
{
    (void)scene;
    return 0;
}

/* The first runs let it fill tables that never change again. */
static ripa_status measure_globals(const ripa_check *check, const ripa_trial *trial, double *figure,
                                   ripa_error *error)
{
    if (RIPA_COUNTS_COVERAGE)
        return ripa_fail(error, RIPA_BAD_INPUT, "a build for coverage counts in global variables");
    ripa_trial other = *trial;
    other.water = RIPA_WATER_SMOOTH;
    RIPA_TRY(ripa_measure_once(check, trial, figure, error));
    RIPA_TRY(ripa_measure_once(check, &other, figure, error));
    const uint64_t before = hash_globals(trial);
    RIPA_TRY(ripa_measure_once(check, trial, figure, error));
    *figure = hash_globals(trial) != before;
    return RIPA_OK;
}

const ripa_check ripa_check_globals = {.name = "globals",
                                       .figure = "1 if it keeps writing to a static variable",
                                       .waters = RIPA_ON(ROUGH),
                                       .measure = measure_globals,
                                       .inspect = nothing};
