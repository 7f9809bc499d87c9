/* Cells of CSV. */
#ifndef TOOLS_CELLS_H
#define TOOLS_CELLS_H

#include <stdio.h>
#include <toda/toda.h>

typedef struct number_text {
    char text[TODA_CSV_NUMBER_SIZE];
} number_text;

/* A time or a step as people write it, such as 5000 or 0.0001, in digits that read back. */
number_text plain_number(double value);

/* A comma, and the value in digits that read back. */
void put_next_number(FILE *file, double value);

/* A user's text, so that neither a CSV reader nor a spreadsheet takes it for anything else. */
void put_text_cell(FILE *file, const char *text);

#endif
