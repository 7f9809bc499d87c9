/* When a run is sampled, and the event that samples or ends it. */
#ifndef TODAI_STUDY_SAMPLING_H
#define TODAI_STUDY_SAMPLING_H

#include "study/series.h"

typedef struct todai_sampling {
    toda_observer rule;        /* its times and flags, with no functions yet */
    todai_observables watched; /* the event is that its last value crosses `level`; or empty */
    double level;
} todai_sampling;

/* Reads "until", and for a series one of "every", "times" and "event". */
todai_sampling todai_read_sampling(todai_settings *settings, bool has_series,
                                   const toda_lattice *lattice);

/* The event's function, as toda_event_fn gives it. `own` is as in todai_observables_read(). */
int todai_sampling_event(const todai_sampling *samples, todai_gauge *const *own,
                         const toda_lattice *lattice, double *value);

#endif
