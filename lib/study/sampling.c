#include "study/sampling.h"

#include "core/memory.h"

static const char *crossing_name(size_t index)
{
    static const char *const names[] = {"any", "rising", "falling", NULL};
    return names[index];
}

static void read_event(todai_settings *settings, const char *option, const toda_lattice *lattice,
                       todai_sampling *samples)
{
    static const uint64_t crossings[] = {0, TODA_OBSERVER_RISING, TODA_OBSERVER_FALLING};
    const char *text = todai_setting_text(settings, option, "");
    const todai_words sides = todai_text_words(settings, option, text, '=');
    if (sides.count != 2) {
        todai_refuse(settings, "--%s: '%s' is not of the form COLUMN=VALUE, such as q_5=0", option,
                     text);
        return;
    }
    samples->watched = todai_read_column(settings, option, sides.items[0], lattice);
    samples->level = todai_text_number(settings, option, sides.items[1], TODAI_ANY_NUMBER);
    samples->rule.flags |= crossings[todai_setting_choice(settings, "crossing", crossing_name)];
}

static void read_times(todai_settings *settings, toda_observer *rule)
{
    const todai_numbers times = todai_setting_numbers(settings, "times", TODAI_ANY_NUMBER);
    for (size_t i = 1; i < times.count; i++)
        if (times.items[i] <= times.items[i - 1])
            todai_refuse(settings, "--times must rise, but %g follows %g", times.items[i],
                         times.items[i - 1]);
    rule->times = times.items;
    rule->time_count = times.count;
}

static void read_samples(todai_settings *settings, const toda_lattice *lattice,
                         todai_sampling *samples)
{
    const bool by_interval = todai_setting_peek(settings, "every"),
               by_list = todai_setting_peek(settings, "times"),
               by_event = todai_setting_peek(settings, "event");
    if (by_interval + by_list + by_event != 1) {
        todai_refuse(settings, "--observe needs --every, --times or --event, and only one of them");
    } else if (by_interval) {
        samples->rule.interval = todai_setting_number(settings, "every", TODAI_POSITIVE, 0);
        samples->rule.per_decade = todai_setting_number(settings, "per-decade", TODAI_POSITIVE, 0);
    } else if (by_list) {
        read_times(settings, &samples->rule);
    } else if (todai_setting_peek(settings, "until")) {
        todai_refuse(settings, "a run has one event: give --event or --until");
    } else {
        read_event(settings, "event", lattice, samples);
        samples->rule.flags |= TODA_OBSERVER_SKIP_START | TODA_OBSERVER_SKIP_END;
    }
}

todai_sampling todai_read_sampling(todai_settings *settings, bool has_series,
                                   const toda_lattice *lattice)
{
    todai_sampling samples = {.rule.size = sizeof samples.rule};
    if (has_series)
        read_samples(settings, lattice, &samples);
    if (todai_setting_peek(settings, "until")) {
        read_event(settings, "until", lattice, &samples);
        samples.rule.flags |= TODA_OBSERVER_STOP_AT_EVENT;
    }
    return samples;
}

int todai_sampling_event(const todai_sampling *samples, todai_gauge *const *own,
                         const toda_lattice *lattice, double *value)
{
    /* This runs at every step, and most events need only a few values. */
    enum { FEW = 32 };
    const size_t count = samples->watched.values;
    double few[FEW], *values = count <= FEW ? few : todai_allocate(count, sizeof *values);
    const bool is_read =
        values && todai_observables_read(&samples->watched, own, (todai_probe){lattice, NULL},
                                         values, NULL) == TODA_OK;
    if (is_read)
        *value = values[count - 1] - samples->level;
    if (values != few)
        todai_free(values);
    return !is_read;
}
