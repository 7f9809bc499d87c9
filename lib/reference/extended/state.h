/* How the double-double reference is stored. */
#ifndef TODAI_EXTENDED_STATE_H
#define TODAI_EXTENDED_STATE_H

#include <toda/extended.h>

#include "reference/extended/tile.h"

/* The answer, and the rougher run that measures its error. */
enum { TODAI_ANSWER, TODAI_WITNESS, TODAI_RUNS };

/* The witness usually errs by 1e4 times the answer's last terms, and no step lets it err by more
 * than this many times. In a chain that has come to rest, steps would otherwise grow until it is
 * unstable. */
#define TODAI_WITNESS_MARGIN 1e8

typedef struct todai_extended_site {
    dd r[TODAI_RUNS], p[TODAI_RUNS];
    dd q[TODAI_RUNS]; /* on a finite chain */
} todai_extended_site;

/* Site numbers from `first` up to but not including `end`. */
typedef struct todai_sites {
    int64_t first, end;
} todai_sites;

typedef struct todai_extended_state {
    todai_extended_site *sites; /* entry 0 is site `origin` */
    int64_t origin;
    size_t capacity;
    todai_sites used;  /* all others are background */
    double amplitude;  /* the largest strain or momentum so far */
    double distance;   /* the largest between the two runs so far */
    double q_distance; /* the same for q, which may drift far past the amplitude */
} todai_extended_state;

typedef struct todai_material {
    dd property[TODAI_PROPERTIES];
} todai_material;

/* One thread's room, and what its tiles have reported. */
typedef struct todai_workplace {
    void *room; /* a todai_toda_tile, or the rows of the system */
    todai_step_report report;
} todai_workplace;

struct toda_extended {
    toda_extended_options options;
    toda_ends ends;
    todai_sites particles, bonds; /* of a finite chain */
    /* Of a Toda chain, for each site used; the infinite lattice has one for all. Any other model
     * has the system instead. */
    todai_material *materials;
    todai_system system;
    double left; /* q far to the left on the infinite lattice */

    todai_extended_state now, next;
    dd time;
    uint64_t steps;
    double proposal, longest; /* lengths of the next step and of the longest so far */
    double divisor;           /* of the last attempt's report */

    todai_tile_step_fn *step_tile;
    todai_workplace *workplaces; /* one for each thread */
    double done;                 /* the share of the running call */
};

static inline bool todai_sites_hold(todai_sites sites, int64_t site)
{
    return site >= sites.first && site < sites.end;
}

/* The entry of `now` that stands for any site, a ring's images included; -1 for background. */
static inline ptrdiff_t todai_extended_entry(const toda_extended *extended, int64_t site)
{
    const todai_sites used = extended->now.used;
    if (!todai_sites_hold(used, site)) {
        if (extended->ends != TODA_ENDS_PERIODIC)
            return -1;
        const int64_t count = used.end - used.first;
        site = used.first + ((site - used.first) % count + count) % count;
    }
    return (ptrdiff_t)(site - extended->now.origin);
}

/* Makes room for these sites, and uses them. Their values are undefined. */
toda_status todai_extended_reserve(todai_extended_state *state, todai_sites sites,
                                   toda_error *error);

/* Fills `materials` or `system`, or refuses the chain. */
toda_status todai_extended_read_model(toda_extended *extended, const todai_model *model,
                                      toda_error *error);

/* Fills `now` from the lattice. */
toda_status todai_extended_load(toda_extended *extended, const toda_lattice *lattice,
                                toda_error *error);

/* Fills `next` with a step of h from `now`. */
toda_status todai_extended_sweep(toda_extended *extended, dd h, todai_step_report *report,
                                 toda_error *error);

#endif
