/* A study of many cases. Ranks are dealt the cases, and a rank's threads take them in turn. */
#ifndef TODAI_STUDY_SCAN_H
#define TODAI_STUDY_SCAN_H

#include "study/case.h"
#include "study/grid.h"
#include "study/note.h"

typedef enum todai_entry_state { TODAI_WAITING, TODAI_BEGUN, TODAI_DONE } todai_entry_state;

/* What a scan holds of one case while that has no thread. */
typedef struct todai_entry {
    todai_entry_state state;
    /* Its warnings; then a begun case's checkpoint, or a finished one's failures and rows. */
    todai_bytes bytes;
    double cost; /* a guess at the work that is left to do */
} todai_entry;

/* One thread's place of work. */
typedef struct todai_slot {
    size_t index; /* of its case; SIZE_MAX for none */
    todai_case *run;
    todai_label label;
    toda_warnings warnings;
    todai_bytes remarks;
    toda_error failure; /* that ends the whole scan */
} todai_slot;

typedef struct todai_scan {
    todai_settings settings;
    todai_ranks ranks;
    todai_grid grid;
    todai_sheet sheet;
    toda_kernel kernel;
    const char *history;
    todai_entry *entries;

    size_t *queue; /* this rank's cases, the costliest first */
    size_t queued;
    atomic_size_t taken;
    todai_slot *slots;
    size_t slot_count;
    int case_threads; /* 0 leaves it to each case */
    double pause_at;
    double cost; /* of all in the queue */
} todai_scan;

/* Plans every case once, so that none is refused late. `note` is that of the checkpoint to resume,
 * or NULL. The caller frees the scan, after a failure too. */
toda_status todai_scan_new(todai_scan **made, const todai_settings *given, const todai_note *note,
                           toda_error *error);
void todai_scan_free(todai_scan *scan);

/* Plans case `index` in a slot, or restores it if `may_resume` and it has begun. */
toda_status todai_scan_open(todai_scan *scan, todai_slot *slot, bool may_resume, toda_error *error);

/* Takes the entries that todai_scan_gather() wrote. */
toda_status todai_scan_take_entries(todai_scan *scan, todai_cursor entries, toda_error *error);

#endif
