#include "study/sheet.h"

#include <string.h>

#include "core/status.h"

static void append(todai_bytes *list, toda_column entry)
{
    entry.size = sizeof entry;
    entry.quantity = entry.quantity ? entry.quantity : entry.name;
    entry.axis = entry.axis ? entry.axis : "";
    todai_bytes_append(list, &entry, sizeof entry);
}

void todai_sheet_add_column(todai_sheet *sheet, toda_column column)
{
    append(&sheet->columns, column);
    sheet->summary.columns = sheet->columns.size / sizeof column;
}

void todai_sheet_add_key(todai_sheet *sheet, const char *name, toda_column_kind kind)
{
    todai_sheet_add_column(sheet, (toda_column){.name = name, .kind = kind});
}

void todai_sheet_add_word(todai_sheet *sheet, const char *name, const char *axis)
{
    append(&sheet->words, (toda_column){.name = name, .axis = axis});
}

const toda_column *todai_sheet_entry(const todai_bytes *list, size_t index)
{
    const toda_column *entries = (const void *)list->data;
    return index < list->size / sizeof *entries ? &entries[index] : NULL;
}

size_t todai_sheet_find(const todai_sheet *sheet, const char *name)
{
    size_t index = 0;
    for (const toda_column *column; (column = todai_sheet_entry(&sheet->columns, index)); index++)
        if (strcmp(column->name, name) == 0)
            break;
    return index;
}

toda_status todai_sheet_add_row(todai_sheet *sheet, const double *row, toda_error *error)
{
    todai_host *host = sheet->taker;
    if (!host)
        todai_bytes_append(&sheet->rows, row, sheet->summary.columns * sizeof *row);
    else if (host->calls.row(sheet->summary.columns, row, host->calls.context))
        host->wants_stop = true;
    return todai_bytes_status(&sheet->rows, error);
}

void todai_sheet_hand_over(todai_sheet *sheet)
{
    if (!sheet->taker)
        return;
    const double *rows = (const void *)sheet->rows.data;
    for (size_t i = 0; i < sheet->rows.size / sizeof *rows; i += sheet->summary.columns)
        todai_sheet_add_row(sheet, rows + i, NULL);
    todai_bytes_free(&sheet->rows);
}

toda_status todai_sheet_status(const todai_sheet *sheet, toda_error *error)
{
    TODAI_TRY(todai_bytes_status(&sheet->columns, error));
    TODAI_TRY(todai_bytes_status(&sheet->words, error));
    return todai_bytes_status(&sheet->rows, error);
}

void todai_sheet_free(todai_sheet *sheet)
{
    todai_bytes_free(&sheet->columns);
    todai_bytes_free(&sheet->words);
    todai_bytes_free(&sheet->rows);
}
