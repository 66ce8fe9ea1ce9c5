/* Seeded random numbers that are the same on every machine. */
#ifndef RIPA_TESTS_RANDOM_H
#define RIPA_TESTS_RANDOM_H

#include <stdint.h>

/* Uniform in [low, high); advances the seed. */
double random_between(uint64_t *seed, double low, double high);

#endif
