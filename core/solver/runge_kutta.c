/* Strong-stability-preserving Runge-Kutta methods of third order. With E(U) = U + k R(U):
 *
 *     three stages, k = dt (Shu and Osher 1988):
 *         U1 = E(U),  U2 = 3/4 U + 1/4 E(U1),  U = 1/3 U + 2/3 E(U2);
 *     four stages, k = dt / 2 (Kraaijevanger 1991):
 *         U1 = E(U),  U2 = E(U1),  U3 = 2/3 U + 1/3 E(U2),  U = E(U3).
 *
 * Both keep any bound that E keeps. The second is stable twice as far along the negative axis,
 * where a flux's damping on triangles has its largest eigenvalues, and there allows 1.7 times the
 * step. For pure advection, and for needles, which act like intervals, it allows only 1.5 times:
 * hence its two weights. */
#include "solver/runge_kutta.h"

#include <ripa/space.h>

static const ripa_runge_kutta THREE_STAGES = {.stages = 3,
                                              .euler_step = 1,
                                              .start_weight = {0, 3.0 / 4, 1.0 / 3},
                                              .time = {1, 0.5, 1},
                                              .weight = {1.0 / 6, 1.0 / 6, 2.0 / 3},
                                              .flow_weight = 1,
                                              .needle_weight = 1};
static const ripa_runge_kutta FOUR_STAGES = {.stages = 4,
                                             .euler_step = 0.5,
                                             .start_weight = {0, 0, 2.0 / 3, 0},
                                             .time = {0.5, 1, 0.5, 1},
                                             .weight = {1.0 / 3, 1.0 / 3, 1.0 / 3, 1},
                                             .flow_weight = 1.15,
                                             .needle_weight = 1.17};

/* By dimension and degree. At degree 0 the limit is that of positivity, and else of stability. */
static const double CFL_OF_THREE[2][RIPA_MAX_DEGREE + 1] = {{0.8, 0.35, 0.18, 0.115},
                                                            {0.4, 0.27, 0.155, 0.1}};
static const double CFL_OF_FOUR[2][RIPA_MAX_DEGREE + 1] = {{1.6, 0.55, 0.28, 0.175},
                                                           {0.8, 0.45, 0.265, 0.17}};

const ripa_runge_kutta *ripa_runge_kutta_for(int dim, int degree, double cfl)
{
    return cfl <= CFL_OF_THREE[dim - 1][degree] ? &THREE_STAGES : &FOUR_STAGES;
}

/* On intervals the fourth stage gains little, and the longer step costs accuracy. */
double ripa_default_cfl(int dim, int degree)
{
    return dim == 1 ? CFL_OF_THREE[0][degree] : CFL_OF_FOUR[1][degree];
}

double ripa_largest_cfl(int dim, int degree)
{
    return CFL_OF_FOUR[dim - 1][degree];
}
