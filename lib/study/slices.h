/* Running a scan. Its threads work in slices of time, between which every case rests, the ranks
 * meet, and the scan can be saved. All ranks must make these calls. */
#ifndef TODAI_STUDY_SLICES_H
#define TODAI_STUDY_SLICES_H

#include "study/scan.h"

/* TODA_STOPPED if it is asked to stop, or if the clock passes `pause_at`, before it is done. */
toda_status todai_scan_advance(todai_scan *scan, double pause_at, toda_error *error);

/* Gives rank 0 the entries of all cases that have begun. */
toda_status todai_scan_gather(const todai_scan *scan, todai_bytes *entries, toda_error *error);

/* On rank 0 alone, with what the call above gave. */
toda_status todai_scan_save(const todai_scan *scan, const todai_bytes *entries, const char *path,
                            toda_error *error);

/* Adds the rows of all cases, in their order. */
toda_status todai_scan_publish(todai_scan *scan, toda_error *error);

#endif
