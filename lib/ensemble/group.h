/* Steps a group of neighbouring members, on one thread, towards their next samples. */
#ifndef TODAI_ENSEMBLE_GROUP_H
#define TODAI_ENSEMBLE_GROUP_H

#include "ensemble/members.h"
#include "steppers/driver/driver.h"

/* One call on an ensemble. */
typedef struct todai_call {
    toda_ensemble *ensemble;
    todai_request request;
    toda_ensemble_observer observer;
    todai_watch watch; /* what each member's own starts as */
    double deadline;   /* on todai_wall_seconds(), when members must pause; or infinite */
} todai_call;

double todai_wall_seconds(void);

bool todai_call_is_late(const todai_call *call);

/* Checks the call's observer, and sets up its watch. */
toda_status todai_call_read_observer(todai_call *call, const toda_ensemble_observer *observer,
                                     toda_error *error);

static inline bool todai_member_has_work(const todai_member *member)
{
    return !member->remaining.is_done && !member->status.has_sample;
}

/* Goes on until no member has work, or until the deadline, but for one batch at least. Returns how
 * many member steps it took in shared lanes. */
uint64_t todai_group_advance(const todai_call *call, todai_member *members, size_t count,
                             double *work);

#endif
