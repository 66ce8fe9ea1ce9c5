/* Loading a shared library of plugins. It stays loaded until the process ends. */
#ifndef RIPA_REGISTRY_LIBRARY_H
#define RIPA_REGISTRY_LIBRARY_H

#include "registry/descriptor.h"

typedef struct ripa_library {
    const ripa_entry *entry; /* set even if its version or a descriptor is then refused */
    size_t count;
    ripa_module *modules;
} ripa_library;

/* `path` is absolute, and outlives `pool`'s content or is part of it. */
ripa_status ripa_library_load(const char *path, ripa_pool *pool, ripa_library *library,
                              ripa_error *error);

/* Refuses another major version or a newer minor one, naming both. */
ripa_status ripa_check_abi(const char *path, uint32_t major, uint32_t minor, ripa_error *error);

#endif
