/* How a study is stored. */
#ifndef TODAI_STUDY_STATE_H
#define TODAI_STUDY_STATE_H

#include "study/scan.h"

typedef struct todai_saving {
    const char *path; /* or NULL */
    double interval;  /* in seconds */
    double first_try, last_try;
    bool has_saved;
} todai_saving;

struct toda_study {
    todai_host host;
    todai_settings given;

    /* A prepared study has one of these two, and the fields that follow them. */
    todai_case *run;
    todai_scan *scan;
    todai_settings *settings;
    todai_sheet *sheet;
    todai_ranks ranks; /* that share the work */
    const char **record;
    todai_saving saving;

    bool is_busy, is_done;
    toda_error failure; /* that has ended its run */
};

#endif
