#include "dg/quadrature.h"

#include <math.h>

static void add_point(ripa_rule *rule, double weight, double r, double s)
{
    rule->point[rule->points][0] = r;
    rule->point[rule->points][1] = s;
    rule->weight[rule->points++] = weight;
}

/* Newton's method on the Legendre polynomial, with spare digits. */
static ripa_rule gauss(int points)
{
    ripa_rule rule = {0};
    for (int i = 0; i < points; i++) {
        long double x = -cos(M_PI * (i + 0.75) / (points + 0.5)), slope = 1;
        for (int iteration = 0; iteration < 8; iteration++) {
            long double value = 1, before = 0;
            for (int n = 1; n <= points; n++) {
                const long double next = ((2 * n - 1) * x * value - (n - 1) * before) / n;
                before = value;
                value = next;
            }
            slope = points * (x * value - before) / (x * x - 1);
            x -= value / slope;
        }
        add_point(&rule, (double)(1 / ((1 - x * x) * slope * slope)), (double)((1 + x) / 2), 0);
    }
    return rule;
}

/* The three rotations of the barycentric point (a, b, 1 - a - b). */
static void add_rotations(ripa_rule *rule, double weight, double a, double b)
{
    add_point(rule, weight, a, b);
    add_point(rule, weight, b, 1 - a - b);
    add_point(rule, weight, 1 - a - b, a);
}

static void add_on_medians(ripa_rule *rule, double weight, double a)
{
    add_rotations(rule, weight, a, a);
}

ripa_rule ripa_rule_with(int dim, int points)
{
    if (dim == 1)
        return gauss(points);
    ripa_rule rule = {0};
    if (points == 1) {
        add_point(&rule, 1, 1.0 / 3, 1.0 / 3);
    } else if (points == 3) {
        add_on_medians(&rule, 1.0 / 3, 1.0 / 6);
    } else if (points == 7) {
        add_point(&rule, 0.225, 1.0 / 3, 1.0 / 3);
        add_on_medians(&rule, 0.13239415278850618, 0.47014206410511509);
        add_on_medians(&rule, 0.12593918054482715, 0.10128650732345634);
    } else {
        const double weight = 0.027230314174434994;
        const double a = 0.0083947774099576053, b = 0.26311282963463811;
        add_point(&rule, 0.14431560767778717, 1.0 / 3, 1.0 / 3);
        add_on_medians(&rule, 0.095091634267284625, 0.45929258829272316);
        add_on_medians(&rule, 0.10321737053471825, 0.17056930775176021);
        add_on_medians(&rule, 0.03245849762319808, 0.050547228317030975);
        add_rotations(&rule, weight, a, b);
        add_rotations(&rule, weight, b, a);
    }
    return rule;
}
