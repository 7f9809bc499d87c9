/* The formats of files that are recognised, but neither read nor written. */
#ifndef TODAI_IO_FORMATS_H
#define TODAI_IO_FORMATS_H

#include <stddef.h>
#include <toda/status.h>

/* Fails with a format's name and a remedy if these first bytes of a file are that format's. */
toda_status todai_refuse_other_format(const char *bytes, size_t size, toda_error *error);

#endif
