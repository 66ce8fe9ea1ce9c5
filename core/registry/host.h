/* The services that plugins get from the core. */
#ifndef RIPA_REGISTRY_HOST_H
#define RIPA_REGISTRY_HOST_H

#include <ripa/plugin.h>

extern const ripa_host ripa_host_services;

#endif
