/* A gauge reads one quantity at chosen indices. Any number of threads may use one at once, and what
 * is costly to find, such as a chain's modes, is found once for them all. */
#ifndef TODAI_MEASURE_GAUGE_H
#define TODAI_MEASURE_GAUGE_H

#include "measure/quantity.h"

typedef struct todai_gauge {
    const todai_quantity *quantity;
    todai_range indices; /* {0, 1} for a total; a read writes `count` values */
} todai_gauge;

/* What settles the meaning of a name. All zeros will do. */
typedef struct todai_naming {
    const char *definitions; /* as in toda_measurement: "w=2;m2=sum(n^2*e)/sum(e)" */
    todai_range sites;       /* for quantities by site or bond; a count of 0 means all */
    toda_view view;          /* the one that "state" stands for */
} todai_naming;

/* Takes the quantity over, even if it fails. A count of 0 stands for the usual indices. */
toda_status todai_gauge_new(todai_gauge **gauge, const todai_quantity *quantity,
                            todai_range indices, todai_probe at, toda_error *error);

/* The most gauges that one name stands for. "state" and "amplitudes" stand for two. */
enum { TODAI_MOST_GAUGES = 2 };

/* Makes the gauges of a name such as "energy", "modes:3" or one of the definitions. It checks the
 * indices, but reads nothing: read once to learn whether the chain has the quantity. Only heat
 * needs the probe's stepper here. */
toda_status todai_gauges_new(todai_gauge *gauges[TODAI_MOST_GAUGES], size_t *count,
                             const char *name, const todai_naming *naming, todai_probe at,
                             toda_error *error);

/* For an event: the gauge whose last value is a column such as "q_5", "mode_2" or "entropy". */
toda_status todai_gauge_of_column(todai_gauge **gauge, const char *column,
                                  const todai_naming *naming, const toda_lattice *lattice,
                                  toda_error *error);

/* A gauge serves the chain that it was made for. This gives a member its own reference, which is to
 * the same gauge unless the member's chain differs. */
toda_status todai_gauge_for(todai_gauge **own, todai_gauge *gauge, const toda_lattice *lattice,
                            toda_error *error);

/* Swaps `own` for a reference to `offered`, if that reads the same. Either may be NULL. */
void todai_gauge_adopt(todai_gauge **own, todai_gauge *offered);

/* Drops a reference; NULL is fine. */
void todai_gauge_release(todai_gauge *gauge);

/* A first read may be long. It reports to the lattice's progress function, which can stop it. */
toda_status todai_gauge_read(todai_gauge *gauge, todai_probe at, double *values, toda_error *error);

/* The site, bond, bath's site or number of a value; 0 for a total. */
int64_t todai_gauge_index(const todai_gauge *gauge, size_t value);

typedef struct todai_column_name {
    char text[96];
} todai_column_name;

todai_column_name todai_gauge_column(const todai_gauge *gauge, size_t value);

#endif
