/* Finding an option in the table. */
#ifndef TODAI_STUDY_OPTIONS_H
#define TODAI_STUDY_OPTIONS_H

#include <toda/study.h>

#define TODAI_FINITE_ENDS "--ends fixed, periodic, free or window"

/* Past every option. */
enum { TODAI_NO_OPTION = 127 };

/* The index for toda_option_at(), or TODAI_NO_OPTION. */
size_t todai_option_find(const char *name, size_t length);
size_t todai_option_index(const char *name);

#endif
