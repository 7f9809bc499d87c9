/* A study's table as the command's output, and the output's place in the study's checkpoints. */
#ifndef TOOLS_TABLE_H
#define TOOLS_TABLE_H

#include "solve/description.h"
#include "solve/output.h"

/* How the table is made, with the files that this command's flags name. */
result_record table_record(const description *table);

output table_begin(const description *table);
void table_write_row(output *out, const description *table, const double *values);

/* Goes on from the mark in a resumed study's note. */
void table_resume(output *out, toda_study *study);

/* What a series' file or picture lacks if it begins in this sitting, for its record. */
const char *table_omission(double start);

/* Puts the rows so far on the disk, and their mark into the study's note. */
void table_mark(output *out, toda_study *study);

#endif
