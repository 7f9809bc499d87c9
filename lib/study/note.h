/* The note that a study keeps in the library's checkpoint.
 * docs/appendix/checkpoint-layout.md has its layout. */
#ifndef TODAI_STUDY_NOTE_H
#define TODAI_STUDY_NOTE_H

#include <toda/checkpoint.h>

#include "study/settings.h"

/* The parts of a note, which live as long as its checkpoint. One of another program is empty. */
typedef struct todai_note {
    int format; /* 1 and 2 for releases 1.0 and 1.1; 0 for another program's */
    const char *values[TODAI_NO_OPTION + 1];
    const char *history; /* or NULL */
    const char *written; /* in format 2: how far the command's output had come */
    todai_cursor program, files;

    size_t cohort_first, cohort_samples, earlier_failures;
    bool start_is_due;
    todai_cursor rows;   /* one block, or nothing */
    todai_cursor common; /* the checkpoint of the state from which later cohorts start */
    todai_cursor rest;   /* a case's tables, or a scan's cases */
} todai_note;

/* The lines of toda_study_record(), each with its zero byte, and then an empty one. A kernel of
 * TODA_KERNEL_AUTO stands for none. */
void todai_put_record(todai_bytes *out, const todai_settings *settings, toda_kernel kernel,
                      const char *history);

/* What a case's note and a scan's start with. `host` is NULL for a case within a scan. */
void todai_note_begin(todai_bytes *out, const todai_settings *settings, toda_kernel kernel,
                      const char *history, const todai_host *host);

/* Fails through the settings, where `name` stands for the file. */
void todai_note_read(todai_note *note, const toda_checkpoint *checkpoint, const char *name,
                     todai_settings *settings);

/* Gives the host the program's bytes and the held files. */
void todai_note_hand_over(const todai_note *note, todai_settings *settings);

/* The first option of this role that the settings give another value than the note; or NULL. */
const char *todai_note_changed(const todai_note *note, const todai_settings *settings,
                               toda_option_role role);

/* An option that shows two notes to be of different runs; or NULL. Only notes of today's format
 * hold all options that made the members. */
const char *todai_note_other_origin(const todai_note *one, const todai_note *other);

#endif
