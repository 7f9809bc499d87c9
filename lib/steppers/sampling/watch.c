#include "steppers/sampling/watch.h"

#include <float.h>
#include <math.h>

#include "core/sized.h"
#include "core/status.h"
#include "lattice/state.h"

toda_status todai_watch_read(todai_watch *watch, const toda_observer *observer, double start,
                             double end, toda_error *error)
{
    *watch = (todai_watch){.direction = end < start ? -1 : 1};
    if (!observer)
        return TODA_OK;
    TODAI_TRY(todai_sized_read(&watch->observer, sizeof watch->observer, observer, "toda_observer",
                               error));
    const double interval = watch->observer.interval;
    if (!(interval >= 0 && isfinite(interval)))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "the observer's interval is %g; it must be finite and not negative",
                          interval);
    if (interval != 0 && watch->observer.every)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "an observer samples by steps or by time, not both");
    if (interval != 0 && interval < 0x1p-46 * fmax(fabs(start), fabs(end)))
        return TODAI_FAIL(
            error, TODA_ERROR_LIMIT,
            "the observer's interval of %g is past the limit of what the clock resolves", interval);
    if (interval == 0 && !watch->observer.every)
        watch->observer.every = 1;
    if (!watch->observer.observe)
        watch->observer.interval = 0, watch->observer.every = 0;
    return TODA_OK;
}

/* The time in intervals, with slack so that a step meant to hit a sample does. */
static double phase_of(const todai_watch *watch, double time, double dt)
{
    const double slack = 1e-6 * fabs(dt) + 4 * DBL_EPSILON * fabs(time);
    return (watch->direction * time + slack) / watch->observer.interval;
}

uint64_t todai_watch_steps_left(const todai_watch *watch, const toda_lattice *lattice, double dt,
                                uint64_t wanted)
{
    const toda_observer *observer = &watch->observer;
    if (observer->every) {
        const uint64_t left = observer->every - lattice->steps % observer->every;
        return left < wanted ? left : wanted;
    }
    if (observer->interval == 0)
        return wanted;
    const double phase = phase_of(watch, lattice->time, dt);
    const double left = ceil((floor(phase) + 1 - phase) * observer->interval / fabs(dt));
    return left < (double)wanted ? (uint64_t)fmax(left, 1) : wanted;
}

double todai_watch_next_time(const todai_watch *watch, double time)
{
    const double interval = watch->observer.interval;
    return watch->direction *
               (interval == 0 ? INFINITY : (floor(phase_of(watch, time, 0)) + 1) * interval) +
           0.0;
}

bool todai_watch_is_due(const todai_watch *watch, const toda_lattice *lattice, double before,
                        double dt)
{
    if (watch->observer.every)
        return lattice->steps % watch->observer.every == 0;
    return watch->observer.interval != 0 &&
           floor(phase_of(watch, lattice->time, dt)) > floor(phase_of(watch, before, dt));
}

static toda_status call(toda_observer_fn function, const todai_watch *watch,
                        const toda_lattice *lattice, toda_error *error)
{
    if (function && function(lattice, watch->observer.context))
        return TODAI_FAIL(error, TODA_STOPPED, "the observer stopped the run at t = %.15g",
                          lattice->time);
    return TODA_OK;
}

toda_status todai_watch_show(const todai_watch *watch, const toda_lattice *lattice,
                             toda_error *error)
{
    return call(watch->observer.observe, watch, lattice, error);
}

toda_status todai_watch_after_steps(todai_watch *watch, const toda_lattice *lattice, bool is_due,
                                    bool is_over, toda_error *error)
{
    watch->is_shown = is_due;
    if (is_due)
        TODAI_TRY(todai_watch_show(watch, lattice, error));
    return is_over ? TODA_OK : call(watch->observer.poll, watch, lattice, error);
}
