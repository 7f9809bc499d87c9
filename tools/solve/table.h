/* A study's table as the command's output, and the output's place in the study's checkpoints. */
#ifndef TOOLS_TABLE_H
#define TOOLS_TABLE_H

#include "solve/description.h"
#include "solve/output.h"

output table_begin(const description *table);
void table_write_row(output *out, const description *table, const double *values);

/* Goes on from the mark in a resumed study's note. */
void table_resume(output *out, toda_study *study);

/* Puts the rows so far on the disk, and their mark into the study's note. */
void table_mark(output *out, toda_study *study);

#endif
