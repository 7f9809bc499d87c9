/* How an ensemble is stored. */
#ifndef TODAI_ENSEMBLE_MEMBERS_H
#define TODAI_ENSEMBLE_MEMBERS_H

#include <toda/ensemble.h>

#include "steppers/driver/stepper.h"

/* Where a member stands. A checkpoint keeps this, and an edit of the lattice voids it. */
typedef struct todai_member_status {
    toda_status code;
    char *message;       /* of a failure; NULL if there was no memory for it */
    bool is_under_way;   /* its last call was stopped, or has not returned */
    bool has_sample;     /* it waits for `observe` */
    toda_lattice *aside; /* the sample, if that is not the member's own state */
    double shown;        /* the last sample's time if the lattice has not passed it, or NaN */
} todai_member_status;

/* What is left of the present call. */
typedef struct todai_remaining_work {
    bool is_done;
    uint64_t steps;    /* if the call counts them */
    double step_end;   /* where an adaptive method's present step of dt ends, or NaN */
    double start, end; /* of the whole call */
    double fraction;   /* that is done */
} todai_remaining_work;

typedef struct todai_member {
    toda_stepper *stepper;
    uint64_t revision; /* of the lattice, when `status` was true */
    todai_member_status status;
    todai_remaining_work remaining;
    uint64_t most_steps; /* in a batch between two looks at the clock; 0 until it is known */
} todai_member;

struct toda_ensemble {
    size_t count;
    todai_member *members;
    bool owns_steppers, owns_lattices;
    bool is_running, is_showing, keeps_samples;

    int threads;
    size_t group_size; /* neighbours that one thread steps together */
    size_t work_length;
    double *work; /* work_length numbers for each thread */

    double poll_seconds;  /* between two polls */
    double round_seconds; /* the work that led to the last samples */
    uint64_t lane_steps;  /* member steps taken in shared lanes, which tests read */
};

/* Makes an ensemble whose members have no steppers yet. */
toda_status todai_ensemble_begin(toda_ensemble **made, size_t count, int threads,
                                 toda_error *error);

/* Hands `made` over once it has its steppers, or frees it if `status` or a last check says so. */
toda_status todai_ensemble_finish(toda_ensemble **ensemble, toda_ensemble *made, toda_status status,
                                  toda_error *error);

/* The member's status, or a clean one if its lattice has been edited since. */
todai_member_status todai_member_status_of(const todai_member *member);

/* Stores that status. */
void todai_member_catch_up(todai_member *member);

/* For an `observe` that is about to stop the run before it has used its samples: the next call, or
 * a checkpoint saved meanwhile, shows them again. */
static inline void todai_ensemble_keep_samples(toda_ensemble *ensemble)
{
    ensemble->keeps_samples = true;
}

void todai_member_drop_sample(todai_member *member);

void todai_member_set_status(todai_member *member, toda_status status, const char *message);

#endif
