/* Keeps an adaptive method from stepping over a contact, or any other kink of a force.
 *
 * In free flight every estimate of the error is zero, so the step grows until it spans the next
 * collision, which a method's stages may miss or misjudge. These tests look only at the states
 * before and after a step, and so hold for any method. */
#ifndef TODAI_STEPPERS_ADAPTIVE_CONTACTS_H
#define TODAI_STEPPERS_ADAPTIVE_CONTACTS_H

#include "steppers/adaptive/trial.h"
#include "steppers/driver/state.h"

/* What the tolerance is relative to, given the largest entry of the state. The gaps between beads
 * do not count, since they say nothing of how accurate a collision must be. */
double todai_contacts_amplitude(const toda_stepper *stepper, double largest_entry);

/* No step from a state whose entries are within this size needs a check. */
double todai_contacts_safe_amplitude(const toda_stepper *stepper);

/* Sets `fraction` to 1 if the step may stand, and otherwise to the part of it to try next. */
toda_status todai_contacts_check(const toda_stepper *stepper, const todai_trial *step,
                                 double *fraction, toda_error *error);

#endif
