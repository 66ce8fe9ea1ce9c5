/* Other people's files, which are kept beside the project and not in it. */
#ifndef RIPA_TESTS_SAMPLES_H
#define RIPA_TESTS_SAMPLES_H

#include "support/cli.h"

#include <criterion/criterion.h>
#include <stdlib.h>

/* The path of a file or folder under ../shared/data. Skips the test if it is not there. */
static inline const char *sample_path(const char *name)
{
    const char *source = getenv("RIPA_SOURCE_DIR");
    const char *path = cli_text("%s/../shared/data/%s", source ? source : ".", name);
    if (!source || !cli_exists(path))
        cr_skip_test("%s is not there", path);
    return path;
}

#endif
