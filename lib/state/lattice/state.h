/* How a lattice is stored. */
#ifndef TODAI_LATTICE_STATE_H
#define TODAI_LATTICE_STATE_H

#include <stdbool.h>
#include <toda/lattice.h>

#include "core/progress.h"
#include "core/span.h"
#include "core/warnings.h"
#include "model/model.h"
#include "state/lattice/resident.h"

enum {
    /* Entries before and after each plane that kernels may read: zeros, or a ring's images. */
    TODAI_PAD = 128,
    /* The window of the infinite lattice starts and ends on multiples of this. */
    TODAI_WINDOW_ALIGNMENT = 8
};

/* Strains fix q only up to a shift. This holds the rest, in terms that stepping leaves constant. */
typedef struct todai_anchor {
    double left;   /* q of entry 0, if `pinned` or the ends are fixed or infinite */
    double beyond; /* q of the right wall; on a ring, the sum of the strains */
    /* A free chain's or a ring's centre of mass is at centre + velocity (t - since). */
    double centre, velocity, since;
    bool pinned;       /* edited since the last step: `left` rules, and the centre is stale */
    bool beyond_stale; /* strains were written: `beyond` must be summed again */
} todai_anchor;

/* Where a run with an event function last left the lattice. */
typedef struct todai_event_mark {
    double time;
    double miss; /* the size of the function there, if that was an event */
    bool is_event;
} todai_event_mark;

struct toda_lattice {
    const todai_model *model;

    /* The entries in use are the sites [first, first + count); fixed ends include wall 0. */
    int64_t first;
    size_t count;

    /* A plane holds the sites [origin, origin + capacity), and is zero outside those in use. */
    int64_t origin;
    size_t capacity;
    toda_view form; /* what x and y hold: any view but TODA_VIEW_QP */
    int pad;        /* 0 or TODAI_PAD; it is 0 on a short chain until a stepper needs more */
    double *x, *y;
    double *next_x,
        *next_y; /* where a step goes until it is known to be good; see todai_lattice_make_room() */
    double *short_planes; /* one allocation for three of those without a pad; or NULL */
    bool q_cached;        /* next_x holds q exactly as it was written, or as an engine holds it */

    /* Planes; both NULL unless the chain has masses or springs. */
    double *inverse_masses, *springs;

    todai_anchor anchor;
    double time;
    uint64_t steps;
    uint64_t revision;       /* rises with every change, so that a stepper sees others' */
    uint64_t clock_revision; /* the revision at which the clock was last set */
    bool busy;               /* a stepper is at work, so its callbacks must not write */
    todai_event_mark event_mark;

    todai_resident *resident; /* may hold a newer x, y and anchor; or NULL */
    todai_listener listener;  /* hears of long calls; not cloned */
    /* Points to `own_warnings`, so that a const lattice and a copy by value can add to the list. */
    toda_warnings *warnings;
    toda_warnings own_warnings;
};

/* Brings x, y and the anchor up to date, and the history of the stepper that last ran. Whoever
 * touches those directly calls this first. Any number of threads may call it at once. */
static inline void todai_lattice_refresh(const toda_lattice *lattice)
{
    if (lattice->resident && !todai_resident_is_published(lattice->resident))
        todai_resident_publish(lattice->resident);
}

/* Where the entries in use start within a plane. */
static inline ptrdiff_t todai_lattice_offset(const toda_lattice *lattice)
{
    return (ptrdiff_t)(lattice->first - lattice->origin);
}

/* Which of the entries in use are real bonds, and which real particles. */
todai_span todai_lattice_live_bonds(const toda_lattice *lattice);
todai_span todai_lattice_live_particles(const toda_lattice *lattice);

/* A zeroed, padded plane; NULL on failure. */
double *todai_plane_new(size_t capacity);
void todai_plane_free(double *plane);

/* The same with a pad of one's own choice, a multiple of TODAI_WINDOW_ALIGNMENT. */
double *todai_padded_plane_new(size_t capacity, ptrdiff_t pad);
void todai_padded_plane_free(double *plane, ptrdiff_t pad);

void todai_lattice_free_planes(toda_lattice *lattice);

/* A short chain starts without next_y and pads, which the engine does not need. This gives it
 * next_y, and the pads too if they are wanted. */
toda_status todai_lattice_make_room(toda_lattice *lattice, bool padded, toda_error *error);

/* Fills `depth` entries on each side of a ring's `count` with its images. */
void todai_plane_wrap(double *plane, size_t count, ptrdiff_t depth);

/* Zeroes what the sites [first, first + count) leave out of a lattice's entries in use. */
void todai_plane_trim(double *plane, const toda_lattice *lattice, int64_t first, size_t count);

static inline int64_t todai_align_down(int64_t site)
{
    return site - (int64_t)((uint64_t)site % TODAI_WINDOW_ALIGNMENT);
}

static inline int64_t todai_align_up(int64_t site)
{
    return todai_align_down(site + TODAI_WINDOW_ALIGNMENT - 1);
}

toda_status todai_lattice_check_idle(const toda_lattice *lattice, toda_error *error);

/* Makes the infinite lattice use at least the sites [first, first + count). */
toda_status todai_lattice_cover(toda_lattice *lattice, int64_t first, size_t count,
                                toda_error *error);

/* Makes it use exactly these sites, whose ends are aligned; the rest becomes background. */
toda_status todai_lattice_set_window(toda_lattice *lattice, int64_t first, size_t count,
                                     toda_error *error);

/* Stores the state in another form. It fails, changing nothing, if that form cannot hold it. */
toda_status todai_lattice_convert(toda_lattice *lattice, toda_view form, toda_error *error);

/* The standard Toda potential with unit masses and springs. */
bool todai_lattice_is_standard_toda(const toda_lattice *lattice);

#endif
