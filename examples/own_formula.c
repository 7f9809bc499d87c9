/* A chain that is written as formulas: pendulums joined by springs, with weaker springs to the
 * second neighbours. All start at rest at one angle, so they swing as a single pendulum does. */
#include <stdio.h>
#include <toda/toda.h>

int main(void)
{
    const toda_chain chain = {.size = sizeof chain,
                              .potential_formula = "r^2/2 + r^6/6",
                              .onsite_formula = "1 - cos(q)",
                              .coupling_formula = "2:k*r^2/2",
                              .let = "k=0.3",
                              .ends = TODA_ENDS_PERIODIC,
                              .particles = 32};
    const double half_period = 3.708149354602744; /* 2 K(1/2), from a right angle */
    toda_lattice *lattice = NULL;
    toda_stepper *stepper = NULL;
    toda_error error;
    double q, p;
    const int failed = toda_lattice_new(&lattice, &chain, &error) ||
                       toda_lattice_set_formula(lattice, "q = pi/2; p = 0", 0, &error) ||
                       toda_stepper_new_named(&stepper, lattice, "taylor", NULL, &error) ||
                       toda_stepper_advance(stepper, half_period, 0, NULL, &error) ||
                       toda_lattice_get(lattice, TODA_VIEW_QP, 1, 1, &q, &p, &error);
    if (failed)
        fprintf(stderr, "%s\n", error.message);
    else
        printf("after half a period, q = %.9f\n", q);
    toda_stepper_free(stepper);
    toda_lattice_free(lattice);
    return failed;
}
