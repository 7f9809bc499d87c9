/* One case of a study: one chain or one ensemble, on its way to a time. A study without a scan has
 * one. A case runs until it is done or due to pause, and is saved only while it rests. */
#ifndef TODAI_STUDY_CASE_H
#define TODAI_STUDY_CASE_H

#include <toda/benchmark.h>
#include <toda/ensemble.h>

#include "study/answer.h"
#include "study/recipe.h"
#include "study/sampling.h"

/* The members that run together. Where it can, an ensemble runs as several cohorts, one after the
 * other, so that memory does not grow with it. */
typedef struct todai_cohort {
    size_t first, size;      /* on all ranks, counted from the ensemble's first member */
    size_t own_first, count; /* this rank's share, which may be empty */
    toda_lattice **lattices; /* NULL if the ensemble owns them */
    toda_ensemble *ensemble; /* NULL for an empty share */
    bool *has_failed;
    /* If the members' chains differ: for each, its gauges of the series and then of the event. */
    todai_gauge **gauges;
    size_t gauges_each;
    size_t samples; /* how many have been taken */
} todai_cohort;

typedef struct todai_case {
    todai_settings settings;
    todai_ranks ranks;
    toda_warnings *warnings;
    const char *label;    /* a scan's values, as in "beta=1: "; or NULL outside a scan */
    todai_bytes *remarks; /* where a scan's toda_errors wait for the caller's thread */
    const char *history;  /* what went into it besides its options, or NULL */

    double start; /* where it was taken up */
    double time;
    double dt; /* positive, or 0 for an adaptive method that is free to choose */
    int threads;
    toda_solver solver;      /* TODA_SOLVER_AUTO for a stepping method */
    toda_kernel kernel;      /* TODA_KERNEL_AUTO if it uses none */
    double tolerance;        /* of a reference, or of a choice that is still to be made */
    bool is_automatic;       /* whether the method is a stand-in for that choice */
    double energy_tolerance; /* past which the steppers warn; or 0 */

    /* The one chain. For an ensemble, a copy of a member that is never stepped. */
    toda_lattice *lattice;
    toda_stepper *stepper;
    const toda_method *method;
    toda_method *tangent; /* the method, if it had to be made; or NULL */
    bool needs_seed;      /* whether the steppers do */

    size_t members;        /* on all ranks; 0 for one chain */
    uint64_t first_member; /* the number of the first */
    todai_recipe recipe;
    todai_cohort cohort;
    size_t resumed_member; /* the first of the cohort at which it was taken up */
    size_t failures;       /* in the cohorts before this one, on all ranks */

    todai_sampling samples;
    todai_answer answer;
    bool start_is_due; /* whether the state at hand has yet to be sampled */
    bool had_event;    /* whether "until" has stopped the one chain */
    size_t final_rows; /* the bytes of the sheet's rows that a checkpoint leaves out */

    double pause_at; /* by todai_study_clock() */
    double fraction; /* of the work since it was taken up */
    bool is_pausing;
    bool call_may_stop; /* whether a stop may cut a long call on a lattice short */
    toda_error mishap;  /* what a callback could not return */
} todai_case;

/* Makes a case with a copy of these settings, and nothing else yet. */
toda_status todai_case_new(todai_case **made, const todai_settings *settings, toda_error *error);
void todai_case_free(todai_case *run);

void todai_cohort_free(todai_cohort *cohort);

/* Tells the program of news, or of a failure that the case survives. */
void todai_case_remark(todai_case *run, toda_status status, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Adds a warning, unless the list has one that differs only in its numbers, as members' do. */
void todai_warn_once(toda_warnings *warnings, toda_warning kind, const char *message);

/* Warnings as bytes, for another rank or a checkpoint. The second call puts `label` before each. */
void todai_put_warnings(todai_bytes *out, const toda_warnings *warnings);
void todai_take_warnings(todai_cursor *in, const char *label, toda_warnings *warnings);

/* Takes over a lattice's warnings, each cause once. */
void todai_case_heed(todai_case *run, const toda_lattice *lattice);

/* The toda_progress_fn whose context is a case. It may stop a call if `call_may_stop`. */
int todai_case_poll_call(double fraction, void *context);

/* Shows the progress, and returns whether the case is to stop or to pause. */
bool todai_case_poll(todai_case *run, double fraction);

/* The status of a call whose callbacks may have had a mishap or asked for a pause. */
toda_status todai_case_outcome(todai_case *run, toda_status status, toda_error *error);

#endif
