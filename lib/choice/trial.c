#include "choice/trial.h"

#include <math.h>
#include <toda/observables.h>

#include "core/status.h"
#include "steppers/driver/health.h"

enum {
    BLOCKS = 8, /* over which the error is averaged, to tell a walk from a wobble */
    MOST_SAMPLES_IN_BLOCK = 32,
    STEPS_FOR_SAMPLE = 16 /* since a reading of the energy costs as much as some steps */
};

toda_status todai_runner_open(todai_runner *runner, const todai_job *job, const toda_lattice *from,
                              todai_pace pace, toda_error *error)
{
    toda_stepper_options options = job->options;
    options.tolerance = pace.tolerance;
    options.compensated = pace.compensated;
    *runner = (todai_runner){.dt = pace.dt};
    TODAI_TRY(toda_lattice_clone(&runner->lattice, from, error));
    TODAI_TRY(toda_stepper_new(&runner->stepper, runner->lattice, pace.method, &options, error));
    runner->stepper->health.is_ignored = true;
    return TODA_OK;
}

void todai_runner_close(todai_runner *runner)
{
    toda_stepper_free(runner->stepper);
    toda_lattice_free(runner->lattice);
    *runner = (todai_runner){0};
}

static int poll(const toda_lattice *lattice, void *context)
{
    (void)lattice;
    const todai_job *job = context;
    return job->goal.progress && job->goal.progress(job->fraction, job->goal.context);
}

toda_status todai_runner_go(todai_runner *runner, const todai_job *job, double length,
                            double *energy, toda_error *error)
{
    const toda_observer observer = {.size = sizeof observer, .poll = poll, .context = (void *)job};
    toda_error failure;
    toda_status status;
    if (poll(NULL, observer.context))
        return TODAI_FAIL(error, TODA_STOPPED, "stopped on request");
    if (runner->dt > 0)
        status = toda_stepper_run(runner->stepper, job->direction * runner->dt,
                                  (uint64_t)fmin(fmax(round(length / runner->dt), 1), 0x1p53),
                                  &observer, &failure);
    else
        status = toda_stepper_advance(runner->stepper,
                                      toda_lattice_time(runner->lattice) + job->direction * length,
                                      0, &observer, &failure);
    *energy = NAN;
    if (status == TODA_OK)
        return toda_lattice_energy(runner->lattice, energy, error);
    if (status == TODA_STOPPED || status == TODA_ERROR_MEMORY || status == TODA_ERROR_CALLBACK)
        return toda_error_set(error, status, failure.message);
    return TODA_OK;
}

static toda_status measure(const todai_job *job, todai_runner *runner, todai_runner *finer,
                           double length, todai_outcome *outcome, toda_error *error)
{
    const double step = runner->dt > 0 ? runner->dt : 1 / job->frequency;
    const double steps = ceil(length / step / BLOCKS);
    const int samples =
        (int)fmin(fmax(steps / STEPS_FOR_SAMPLE, fmin(steps, 4)), MOST_SAMPLES_IN_BLOCK);
    const double gap = ceil(steps / samples) * step;
    const uint64_t steps_before = toda_lattice_steps(runner->lattice);
    double truth, lowest = INFINITY, highest = -INFINITY;
    TODAI_TRY(toda_lattice_energy(runner->lattice, &truth, error));
    *outcome = (todai_outcome){.length = gap * samples * BLOCKS,
                               .scale = todai_energy_scale(runner->lattice, truth)};
    for (int block = 0; block < BLOCKS; block++) {
        double mean = 0, energy;
        for (int i = 0; i < samples; i++) {
            TODAI_TRY(todai_runner_go(runner, job, gap, &energy, error));
            if (finer->stepper)
                TODAI_TRY(todai_runner_go(finer, job, gap, &truth, error));
            if (!isfinite(energy - truth)) {
                outcome->peak = outcome->walk = INFINITY;
                return TODA_OK;
            }
            outcome->peak = fmax(outcome->peak, fabs(energy - truth));
            outcome->scale = fmax(outcome->scale, fabs(truth));
            mean += (energy - truth) / samples;
        }
        lowest = fmin(lowest, mean);
        highest = fmax(highest, mean);
    }
    /* An explosion must not pass for the scale. */
    if (outcome->peak < todai_energy_scale(runner->lattice, 0))
        outcome->scale = fmax(outcome->scale, todai_energy_scale(runner->lattice, truth));
    outcome->walk = highest - lowest;
    outcome->steps = (double)(toda_lattice_steps(runner->lattice) - steps_before);
    return TODA_OK;
}

toda_status todai_try(const todai_job *job, const toda_lattice *from, todai_pace pace,
                      double length, todai_outcome *outcome, toda_error *error)
{
    todai_runner runner, finer = {0};
    toda_status status = todai_runner_open(&runner, job, from, pace, error);
    pace.dt /= 2;
    pace.tolerance /= 64;
    if (status == TODA_OK && !job->conserves)
        status = todai_runner_open(&finer, job, from, pace, error);
    if (status == TODA_OK)
        status = measure(job, &runner, &finer, length, outcome, error);
    todai_runner_close(&runner);
    todai_runner_close(&finer);
    return status;
}
