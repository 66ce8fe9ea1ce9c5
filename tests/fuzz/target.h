/* What libFuzzer, or replay.c in its place, calls for each input. A fault is a crash or abort(). */
#ifndef RIPA_TESTS_FUZZ_TARGET_H
#define RIPA_TESTS_FUZZ_TARGET_H

#include <stddef.h>
#include <stdint.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#endif
