/* A study's table: its summary, its columns, and the rows that the program does not take. */
#ifndef TODAI_STUDY_SHEET_H
#define TODAI_STUDY_SHEET_H

#include "study/settings.h"

typedef struct todai_sheet {
    toda_summary summary;
    todai_bytes columns, words; /* of toda_column, whose texts must outlive the sheet */
    todai_bytes rows;
    todai_host *taker; /* whose `row` takes the rows; or NULL */
} todai_sheet;

/* A quantity of NULL is the column's own name, and an axis of NULL is none. */
void todai_sheet_add_column(todai_sheet *sheet, toda_column column);
void todai_sheet_add_key(todai_sheet *sheet, const char *name, toda_column_kind kind);
void todai_sheet_add_word(todai_sheet *sheet, const char *name, const char *axis);

/* Entry `index` of the columns or the words; NULL past the last. */
const toda_column *todai_sheet_entry(const todai_bytes *list, size_t index);

/* The index of a column; the count of columns if there is none of that name. */
size_t todai_sheet_find(const todai_sheet *sheet, const char *name);

toda_status todai_sheet_add_row(todai_sheet *sheet, const double *row, toda_error *error);

/* Gives the taker the rows that a checkpoint had kept. */
void todai_sheet_hand_over(todai_sheet *sheet);

/* Fails if there was no memory for a column, a word or a row. */
toda_status todai_sheet_status(const todai_sheet *sheet, toda_error *error);

void todai_sheet_free(todai_sheet *sheet);

#endif
