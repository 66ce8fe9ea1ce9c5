/* MPI lives in a module of its own, so that a run on one process never loads it. */
#ifndef RIPA_BASE_MPI_MODULE_H
#define RIPA_BASE_MPI_MODULE_H

#include "base/transport.h"

typedef struct ripa_mpi_module {
    /* Also counts the ranks on this machine. Null if MPI cannot serve a program with threads. */
    const ripa_transport *(*start)(int *ranks_here);
    void (*stop)(void);
} ripa_mpi_module;

#define RIPA_MPI_SYMBOL "ripa_mpi"
extern __attribute__((visibility("default"))) const ripa_mpi_module ripa_mpi;

#endif
