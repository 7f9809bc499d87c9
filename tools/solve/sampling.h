/* When a run is sampled, and the event that samples or ends it. */
#ifndef TOOLS_SAMPLING_H
#define TOOLS_SAMPLING_H

#include "solve/series.h"

typedef struct sampling {
    toda_observer rule; /* Its times and flags, with no functions yet. */
    series watched;     /* The event is that the last column of this crosses `level`; or empty. */
    double level;
} sampling;

/* Reads --until, and for a series one of --every, --times and --event. */
sampling sampling_from_flags(bool has_series, probe at);

bool sampling_is_by_events(const sampling *samples);

/* The event's function, as toda_event_fn gives it. */
int sampling_event(const sampling *samples, const toda_lattice *lattice, double *value);

#endif
