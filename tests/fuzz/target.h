/* What libFuzzer, or replay.c in its place, calls for each input. A fault is a crash or abort(). */
#ifndef RIPA_TESTS_FUZZ_TARGET_H
#define RIPA_TESTS_FUZZ_TARGET_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

static inline void require(bool holds, const char *what)
{
    if (!holds) {
        (void)fprintf(stderr, "%s\n", what);
        abort();
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#endif
