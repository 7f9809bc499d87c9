/* The two ways in which Fortran's output has fewer fields than numbers. */
#ifndef TODAI_IO_PACKED_FIELDS_H
#define TODAI_IO_PACKED_FIELDS_H

#include "storage/io/lines.h"

/* Writes the line with each repeat, such as 2*0.5, spelled out, and with `delimiter` between
 * numbers that touch, such as 2.5E-01-1.0E-02. False if there is neither, or no room. */
bool todai_fortran_expand(todai_slice line, char delimiter, char *buffer, size_t size,
                          todai_slice *expanded);

#endif
