#include "solve/sampling.h"

#include <stdlib.h>

#include "common/report.h"

static const char *crossing_name(int index)
{
    static const char *const names[] = {"any", "rising", "falling", NULL};
    return names[index];
}

static void read_event(sampling *samples, const char *name, probe at)
{
    static const uint64_t crossings[] = {0, TODA_OBSERVER_RISING, TODA_OBSERVER_FALLING};
    word_list sides = split_words(name, flag_text(name, NULL), '=');
    if (sides.count != 2)
        fail_usage("--%s: '%s' is not of the form COLUMN=VALUE, such as q_5=0", name,
                   flag_text(name, NULL));
    observable *what = flags_allocate(1, sizeof *what);
    *what = observable_of_column(name, sides.items[0], at);
    samples->watched = (series){.count = 1, .items = what, .width = 1 + what->indices.count};
    samples->level = parse_number(name, sides.items[1], ANY_NUMBER);
    samples->rule.flags |= crossings[flag_choice("crossing", crossing_name, 0)];
}

static void read_times(toda_observer *rule)
{
    number_list times = flag_numbers("times", ANY_NUMBER, NULL);
    for (size_t i = 1; i < times.count; i++)
        if (times.items[i] <= times.items[i - 1])
            fail_usage("--times must rise, but %g follows %g", times.items[i], times.items[i - 1]);
    rule->times = times.items;
    rule->time_count = times.count;
}

static void read_samples(sampling *samples, probe at)
{
    if (flag_given("every") + flag_given("times") + flag_given("event") != 1)
        fail_usage("--observe needs --every, --times or --event, and only one of them");
    if (flag_given("every")) {
        samples->rule.interval = flag_number("every", POSITIVE, 0);
        samples->rule.per_decade = flag_number("per-decade", POSITIVE, 0);
    } else if (flag_given("times")) {
        read_times(&samples->rule);
    } else if (flag_given("until")) {
        fail_usage("a run has one event: give --event or --until");
    } else {
        read_event(samples, "event", at);
        samples->rule.flags |= TODA_OBSERVER_SKIP_START | TODA_OBSERVER_SKIP_END;
    }
}

sampling sampling_from_flags(bool has_series, probe at)
{
    sampling samples = {.rule.size = sizeof samples.rule};
    if (has_series)
        read_samples(&samples, at);
    if (flag_given("until")) {
        read_event(&samples, "until", at);
        samples.rule.flags |= TODA_OBSERVER_STOP_AT_EVENT;
    }
    return samples;
}

bool sampling_is_by_events(const sampling *samples)
{
    return samples->watched.count > 0 && !(samples->rule.flags & TODA_OBSERVER_STOP_AT_EVENT);
}

int sampling_event(const sampling *samples, const toda_lattice *lattice, double *value)
{
    size_t width = samples->watched.width;
    double *row = allocate(width, sizeof *row);
    toda_status status = series_measure(&samples->watched, (probe){lattice, NULL}, row, NULL);
    *value = row[width - 1] - samples->level;
    free(row);
    return status != TODA_OK;
}
