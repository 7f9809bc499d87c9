/* Every scored site lies left of -T/2 + 50, and what moves left on the right half of the lattice
 * does so at about the speed of sound. So sites that can no longer reach a scored one by the
 * paper's last time are dropped, which halves the work. The cuts are the same whatever times are
 * asked for, so that any command can take up the states of any other. */
#include <math.h>

#include "reproduce/reproduce.h"

#define TIME_BETWEEN_CUTS 20.0
#define FAR_LEFT (-1000000)

/* A little over the speed of sound; and a margin of over ten times the width of a front. */
#define CONE_SPEED 1.03
#define CONE_END (-PAPER_LAST_TIME / 2 + 50 + 275)

static double cone_edge(double time)
{
    return CONE_END + CONE_SPEED * (PAPER_LAST_TIME - time);
}

bool step_divides(double dt, double time)
{
    return fabs(time / dt - round(time / dt)) <= 1e-15 * time / dt;
}

double cone_cost(double time, double dt)
{
    double widest = cone_edge(0), widening = fmin(time, widest / 2);
    return (widening * widening + widest * (time - widening) + 200 * time) / dt;
}

/* A crop changes how the next step rounds, so there is none until it would drop something. */
static toda_status cut(toda_stepper *stepper, const toda_lattice *lattice, double time,
                       toda_error *error)
{
    int64_t first;
    size_t count, kept = (size_t)(cone_edge(time) - FAR_LEFT);
    toda_lattice_range(lattice, &first, &count);
    if (first + (int64_t)count <= FAR_LEFT + (int64_t)kept)
        return TODA_OK;
    return toda_stepper_crop(stepper, FAR_LEFT, kept, error);
}

toda_status cone_advance(toda_stepper *stepper, const toda_lattice *lattice, double time, double dt,
                         const toda_observer *observer, toda_error *error)
{
    if (!step_divides(dt, TIME_BETWEEN_CUTS))
        return toda_stepper_advance(stepper, time, dt, observer, error);
    double steps_between_cuts = round(TIME_BETWEEN_CUTS / dt);
    toda_status status = TODA_OK;
    for (double stop = 0; status == TODA_OK && stop < time;) {
        double cuts = (double)toda_lattice_steps(lattice) / steps_between_cuts;
        if (cuts == floor(cuts))
            status = cut(stepper, lattice, cuts * TIME_BETWEEN_CUTS, error);
        stop = fmin((floor(cuts) + 1) * TIME_BETWEEN_CUTS, time);
        if (status == TODA_OK)
            status = toda_stepper_advance(stepper, stop, dt, observer, error);
    }
    return status;
}
