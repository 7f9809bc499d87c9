/* A list of warnings, as its owner holds it. All zeros is an empty list. */
#ifndef TODAI_CORE_WARNINGS_H
#define TODAI_CORE_WARNINGS_H

#include <stdatomic.h>
#include <toda/warning.h>

/* It only grows until it is cleared, so readers need no lock. */
struct toda_warnings {
    atomic_uint unworded; /* a bit for each kind whose message found no memory */
    _Atomic(struct todai_warning *) oldest;
};

/* A NULL list is fine. Control characters, which can come from users' text, become '?'. */
void todai_warn(toda_warnings *warnings, toda_warning kind, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

void todai_warnings_copy(toda_warnings *to, const toda_warnings *from);

#endif
