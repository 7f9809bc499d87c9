#include "steppers/sampling/schedule.h"

#include "core/status.h"

/* Neighbouring samples then differ by 2e-6 of their time, far more than log10 and pow round by. */
#define MOST_PER_DECADE 1e6

static toda_status check_times(const toda_observer *observer, toda_error *error)
{
    if (observer->time_count)
        TODAI_REQUIRE(observer->times, error);
    for (size_t i = 0; i < observer->time_count; i++)
        if (!isfinite(observer->times[i]) || (i && observer->times[i] <= observer->times[i - 1]))
            return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                              "the observer's times must be finite and rising, but entry %zu is %g",
                              i, observer->times[i]);
    return TODA_OK;
}

static toda_status check_spacing(const toda_observer *observer, toda_error *error)
{
    if (!(observer->interval >= 0 && isfinite(observer->interval)))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "the observer's interval is %g; it must be finite and not negative",
                          observer->interval);
    if (!(observer->per_decade >= 0 && observer->per_decade <= MOST_PER_DECADE))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "the observer takes %g samples per decade; it must be from 0 to %g",
                          observer->per_decade, MOST_PER_DECADE);
    if (observer->per_decade != 0 && observer->interval < DBL_MIN)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "log-spaced samples need an interval, which is the time of the first");
    return TODA_OK;
}

toda_status todai_schedule_read(todai_schedule *schedule, const toda_observer *observer,
                                toda_error *error)
{
    TODAI_TRY(check_spacing(observer, error));
    TODAI_TRY(check_times(observer, error));
    const bool by_interval = observer->interval != 0, by_list = observer->time_count != 0;
    const bool by_event = observer->event && !(observer->flags & TODA_OBSERVER_STOP_AT_EVENT);
    if (observer->every && (by_interval || by_list))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "an observer samples by steps or by time, not both");
    const int rules = (observer->every != 0) + by_interval + by_list + by_event;
    if (rules > 1)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "an observer samples by only one of steps, an interval, a list of times "
                          "and events");
    *schedule = (todai_schedule){0};
    if (observer->observe)
        *schedule = (todai_schedule){
            rules || observer->event || observer->times ? observer->every : 1, observer->interval,
            observer->per_decade, observer->times, observer->time_count};
    return TODA_OK;
}

toda_status todai_check_resolved(double interval, double start, double end, toda_error *error)
{
    /* 64 units in the clock's last place, well beyond the slack of a sample. */
    if (interval != 0 && interval < 0x1p-46 * fmax(fabs(start), fabs(end)))
        return TODAI_FAIL(error, TODA_ERROR_LIMIT,
                          "the interval of %g is past the limit of what the clock resolves",
                          interval);
    return TODA_OK;
}

/* Below, times are multiplied by the run's direction, so that they rise. */

static double logarithmic_time(const todai_schedule *schedule, double index)
{
    return schedule->interval * pow(10, index / schedule->per_decade);
}

static double next_logarithmic(const todai_schedule *schedule, double reached)
{
    if (reached >= -schedule->interval && reached < schedule->interval)
        return schedule->interval;
    /* The logarithm may be off by one sample, so start one sample early. */
    const double sign = copysign(1, reached);
    const double decades = log10(fabs(reached)) - log10(schedule->interval);
    double index = fmax(round(decades * schedule->per_decade) - sign, 0);
    while (sign * logarithmic_time(schedule, index) <= reached)
        index += sign;
    return sign * logarithmic_time(schedule, index);
}

static double listed_time(const todai_schedule *schedule, double direction, size_t index)
{
    return direction > 0 ? schedule->times[index]
                         : -schedule->times[schedule->time_count - 1 - index];
}

static double next_listed(const todai_schedule *schedule, double direction, double reached)
{
    size_t low = 0, high = schedule->time_count;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (listed_time(schedule, direction, middle) <= reached)
            low = middle + 1;
        else
            high = middle;
    }
    return low < schedule->time_count ? listed_time(schedule, direction, low) : INFINITY;
}

double todai_schedule_next(const todai_schedule *schedule, double direction, double time, double dt)
{
    const double reached = direction * time + todai_time_slack(time, dt);
    double next;
    if (schedule->per_decade != 0)
        next = next_logarithmic(schedule, reached);
    else if (schedule->interval != 0)
        next = (floor(reached / schedule->interval) + 1) * schedule->interval;
    else
        next = next_listed(schedule, direction, reached);
    /* Adding 0 turns -0 into 0. */
    return direction * next + 0.0;
}
