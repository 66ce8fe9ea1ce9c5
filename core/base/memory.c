#include "base/memory.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum { ALIGNMENT = 64, HUGE_PAGE = 2 << 20 };

/* Heads each allocation of a pool, and takes one alignment unit. */
struct ripa_pool_item {
    struct ripa_pool_item *next;
};

void *ripa_allocate(size_t count, size_t item_size)
{
    if (item_size != 0 && count > SIZE_MAX / 2 / item_size)
        return NULL;
    void *memory = NULL;
    const size_t bytes = count * item_size;
    if (posix_memalign(&memory, bytes >= HUGE_PAGE ? HUGE_PAGE : ALIGNMENT,
                       bytes > 0 ? bytes : 1) != 0)
        return NULL;
#ifdef MADV_HUGEPAGE
    /* A block's rows span more small pages than the processor can keep track of. */
    if (bytes >= HUGE_PAGE)
        (void)madvise(memory, bytes / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
#endif
    return memset(memory, 0, bytes);
}

void *ripa_pool_allocate(ripa_pool *pool, size_t count, size_t item_size)
{
    const bool fits = item_size == 0 || count <= SIZE_MAX / 2 / item_size;
    struct ripa_pool_item *item = fits ? ripa_allocate(ALIGNMENT + count * item_size, 1) : NULL;
    if (!item) {
        pool->failed = true;
        return NULL;
    }
    item->next = pool->items;
    pool->items = item;
    return (char *)item + ALIGNMENT;
}

char *ripa_pool_copy_text(ripa_pool *pool, const char *text)
{
    const size_t bytes = strlen(text) + 1;
    char *copy = ripa_pool_allocate(pool, bytes, 1);
    return copy ? memcpy(copy, text, bytes) : NULL;
}

void ripa_pool_release(ripa_pool *pool)
{
    for (struct ripa_pool_item *item = pool->items, *next = NULL; item; item = next) {
        next = item->next;
        free(item);
    }
    *pool = (ripa_pool){0};
}
