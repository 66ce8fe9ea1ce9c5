/* Zeroed, 64-byte aligned memory. */
#ifndef RIPA_BASE_MEMORY_H
#define RIPA_BASE_MEMORY_H

#include <ripa/status.h>
#include <stdbool.h>
#include <stddef.h>

/* Null only when memory has run out, even for a count of zero. Release with free(). */
void *ripa_allocate(size_t count, size_t item_size);

/* Allocations that are released together. Start from {0}, allocate several, then test `failed`. */
typedef struct ripa_pool {
    struct ripa_pool_item *items;
    bool failed;
} ripa_pool;

void *ripa_pool_allocate(ripa_pool *pool, size_t count, size_t item_size);
char *ripa_pool_copy_text(ripa_pool *pool, const char *text);
void ripa_pool_release(ripa_pool *pool);

#define RIPA_NEW(pool, type, count) ((type *)ripa_pool_allocate(pool, count, sizeof(type)))

static inline ripa_status ripa_out_of_memory(ripa_error *error)
{
    (void)ripa_fail(error, RIPA_FAILED, "out of memory");
    return RIPA_FAILED;
}

#endif
