/* Lets the solver link in a build that has no mesh mover. */
#include "solver/rezone.h"

__attribute__((weak)) ripa_status ripa_rezoner_create(ripa_solver *solver, ripa_rezoner **rezoner,
                                                      ripa_error *error)
{
    (void)solver, (void)rezoner;
    return ripa_fail(error, RIPA_BAD_INPUT, "this build has no mesh mover");
}

__attribute__((weak)) void ripa_rezoner_destroy(ripa_rezoner *rezoner)
{
    (void)rezoner;
}

__attribute__((weak)) ripa_status ripa_rezone(ripa_solver *solver, ripa_error *error)
{
    return ripa_rezoner_create(solver, NULL, error);
}

__attribute__((weak)) size_t ripa_rezoner_memories(ripa_rezoner *rezoner, ripa_memory *memories)
{
    (void)rezoner, (void)memories;
    return 0;
}
