/* Averages, correlations and power spectra: what the steppers measure inside a run. */
#ifndef TODAI_STUDY_MEASUREMENTS_H
#define TODAI_STUDY_MEASUREMENTS_H

#include "study/series.h"
#include "study/sheet.h"

typedef struct todai_asked {
    const char *name; /* of the quantity or the pair */
    todai_observable later;
    todai_gauge *earlier; /* NULL except in a correlation */
    int64_t custom;       /* the `first` of a TODA_QUANTITY_CUSTOM that stands for it; or 0 */
} todai_asked;

/* It lives as long as the settings. */
typedef struct todai_asked_list {
    toda_measurement plan; /* the times, which all share */
    size_t count;
    todai_asked *items;
    size_t values; /* about how many numbers a member gathers */
} todai_asked_list;

/* Reads the options of the sheet's kind of table, and gives it its columns and words. The run goes
 * from `start` to `end`. */
todai_asked_list todai_read_measurements(todai_settings *settings, todai_sheet *sheet,
                                         toda_lattice *lattice, const toda_stepper *stepper,
                                         double start, double end);

/* Has a stepper take these measurements and no others. */
toda_status todai_asked_begin(const todai_asked_list *list, todai_host *host, toda_stepper *stepper,
                              toda_error *error);

/* Has later members measure just what a restored stepper does. Returns false if that is less. */
bool todai_asked_continue(todai_asked_list *list, const toda_stepper *stepper);

/* Lets a restored stepper share the list's gauges. */
void todai_asked_adopt(const todai_asked_list *list, toda_stepper *stepper);

/* The toda_measure_fn of every TODA_QUANTITY_CUSTOM in a study. Its context is the host. */
int todai_measure_for_study(const toda_lattice *lattice, int64_t first, size_t count,
                            double *values, void *host);

/* Adds the rows of a table for each measurement. */
toda_status todai_asked_publish(const todai_asked_list *list, toda_statistics *const *tables,
                                todai_sheet *sheet, toda_warnings *warnings, toda_error *error);

#endif
