/* Quantities that the stepper adds up by itself: the engine's sums and the baths' heat. They join
 * the open block only at its end, so that its bits do not depend on how a run is split. */
#ifndef TODAI_MEASURE_FLOWS_H
#define TODAI_MEASURE_FLOWS_H

#include "measure/statistics/state.h"

/* Whether the plan is one that the engine could sum. */
bool todai_flow_suits_engine(const toda_measurement *plan, const toda_lattice *lattice);

/* Starts a flow now if the plan has one, and returns the measurement's source. */
todai_feed todai_flow_start(todai_measurement *self);

/* The steps in its first blocks. */
uint64_t todai_flow_first_length(const todai_measurement *self);

/* These do nothing for the other sources. */

/* Settles the flow, and lets the engine stop summing if no other measurement needs it. */
void todai_flow_stop(todai_measurement *self);

/* Moves what has flowed into the open block. */
void todai_flow_settle(todai_measurement *self);

/* Notes the tallies at the end of a call, since an edit of the lattice would zero them. */
void todai_flow_note(todai_measurement *self);

/* Adds what has flowed to a copy of the open block. Returns false if memory runs out. */
bool todai_flow_peek(const todai_measurement *self, todai_time_block *copy);

#endif
