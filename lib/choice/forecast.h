/* From a trial to the error of the whole run, at the trial's pace or a nearby one. */
#ifndef TODAI_CHOICE_FORECAST_H
#define TODAI_CHOICE_FORECAST_H

#include "choice/trial.h"

/* The relative error if the trial's step, or its tolerance, were divided by `ratio`. */
double todai_forecast(const todai_job *job, todai_pace pace, const todai_outcome *seen,
                      double ratio);

/* The ratio at which that meets the goal, within limits that one trial can speak for. */
double todai_forecast_ratio(const todai_job *job, todai_pace pace, const todai_outcome *seen);

/* The relative error that rounding adds over so many kicks, without compensation. */
double todai_forecast_rounding(const todai_job *job, double kicks);

#endif
