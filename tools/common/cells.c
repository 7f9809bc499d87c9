#include "common/cells.h"

#include <stdlib.h>
#include <string.h>

#include "common/report.h"

number_text plain_number(double value)
{
    number_text number;
    snprintf(number.text, sizeof number.text, "%.15g", value);
    if (strtod(number.text, NULL) != value)
        toda_csv_number(number.text, value);
    return number;
}

void put_next_number(FILE *file, double value)
{
    char text[1 + TODA_CSV_NUMBER_SIZE] = ",";
    fwrite(text, 1, 1 + toda_csv_number(text + 1, value), file);
}

void put_text_cell(FILE *file, const char *text)
{
    char *cell = escaped(text);
    const char *quote = strpbrk(cell, ",;\"") ? "\"" : "";
    fputs(quote, file);
    if (*cell && strchr("=+-@", *cell))
        fputc('\'', file);
    for (const char *c = cell; *c; c++) {
        if (*c == '"')
            fputc('"', file);
        fputc(*c, file);
    }
    fputs(quote, file);
    free(cell);
}
