/* The time steppers, and the Courant numbers at which they are stable. */
#ifndef RIPA_SOLVER_RUNGE_KUTTA_H
#define RIPA_SOLVER_RUNGE_KUTTA_H

enum { RIPA_MAX_STAGES = 4 };

/* Each stage takes an Euler step from the one before, and blends in the state at the start. */
typedef struct ripa_runge_kutta {
    int stages;
    double euler_step; /* as a part of the whole step */
    double start_weight[RIPA_MAX_STAGES];
    double time[RIPA_MAX_STAGES];   /* of each result, as a part of the whole step */
    double weight[RIPA_MAX_STAGES]; /* of each Euler step in the whole */
    /* Factors on a cell's rate: for the flow's part in it, and for a needle of a triangle. */
    double flow_weight, needle_weight;
} ripa_runge_kutta;

/* The one with the fewest stages that is stable at `cfl`, or else the most stable. */
const ripa_runge_kutta *ripa_runge_kutta_for(int dim, int degree, double cfl);

/* Both hold for any shape of cell. */
double ripa_default_cfl(int dim, int degree);
double ripa_largest_cfl(int dim, int degree);

#endif
