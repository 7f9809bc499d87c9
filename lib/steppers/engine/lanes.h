/* Steps several short chains at once, one in each vector lane. */
#ifndef TODAI_STEPPERS_ENGINE_LANES_H
#define TODAI_STEPPERS_ENGINE_LANES_H

#include "steppers/driver/driver.h"

enum { TODAI_MAX_LANES = 8 };

/* How many numbers of working memory a group led by this stepper needs; 0 if it can join none. The
 * calls below are for steppers that can. */
size_t todai_lanes_work(const toda_stepper *stepper);

/* The most members of a group, and how many steps take it about 10 ms. */
size_t todai_lanes_width(const toda_stepper *stepper);
uint64_t todai_lanes_batch(const toda_stepper *stepper);

bool todai_lanes_match(const toda_stepper *leader, const toda_stepper *other);

/* Takes `steps` steps of dt on each of `count` matching, prepared steppers, with the bits that each
 * gets alone. `taken` gets each one's steps: none for one that may have blown up, and none for any
 * if they are as fast alone. */
void todai_lanes_run(toda_stepper *const *steppers, size_t count, double dt, uint64_t steps,
                     double *work, uint64_t *taken);

#endif
