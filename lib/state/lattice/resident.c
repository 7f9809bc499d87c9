#include "state/lattice/resident.h"

#include <sched.h>

/* Only readers that arrive together ever wait, and for one pass over the state. */
void todai_resident_lock(todai_resident *resident)
{
    while (atomic_exchange_explicit(&resident->is_locked, true, memory_order_acquire))
        sched_yield();
}

void todai_resident_unlock(todai_resident *resident)
{
    atomic_store_explicit(&resident->is_locked, false, memory_order_release);
}

void todai_resident_publish(todai_resident *resident)
{
    todai_resident_lock(resident);
    if (!todai_resident_is_published(resident)) {
        resident->publish(resident);
        atomic_store_explicit(&resident->is_ahead, false, memory_order_release);
    }
    todai_resident_unlock(resident);
}

todai_resident *todai_resident_share(todai_resident *resident)
{
    atomic_fetch_add(&resident->owners, 1);
    return resident;
}

void todai_resident_release(todai_resident *resident)
{
    if (resident && atomic_fetch_sub(&resident->owners, 1) == 1)
        resident->destroy(resident);
}
