/* A copy of a lattice's state that an engine keeps between calls, in its own layout.
 *
 * Stepping leaves the lattice's planes behind, and the first reader publishes the copy to them.
 * The lattice and the stepper both own it, since either may be freed first, on any thread. */
#ifndef TODAI_LATTICE_RESIDENT_H
#define TODAI_LATTICE_RESIDENT_H

#include <stdatomic.h>
#include <stdbool.h>

typedef struct todai_resident {
    atomic_bool is_ahead, is_locked;
    atomic_int owners;
    void (*publish)(struct todai_resident *resident);
    void (*destroy)(struct todai_resident *resident);
} todai_resident;

static inline bool todai_resident_is_published(todai_resident *resident)
{
    return !atomic_load_explicit(&resident->is_ahead, memory_order_acquire);
}

/* After a step, when no other thread may be reading. */
static inline void todai_resident_mark_ahead(todai_resident *resident)
{
    atomic_store_explicit(&resident->is_ahead, true, memory_order_relaxed);
}

/* Returns once the planes are up to date, whichever thread did the work. */
void todai_resident_publish(todai_resident *resident);

/* Keeps `publish` from running meanwhile. */
void todai_resident_lock(todai_resident *resident);
void todai_resident_unlock(todai_resident *resident);

todai_resident *todai_resident_share(todai_resident *resident);

/* NULL is fine. */
void todai_resident_release(todai_resident *resident);

#endif
