#include "statistics/measured.h"

run new_run(toda_chain chain, const char *method, toda_stepper_options options)
{
    run made;
    chain.size = sizeof chain;
    options.size = sizeof options;
    assert_ok(toda_lattice_new(&made.lattice, &chain, &error));
    assert_ok(toda_stepper_new_named(&made.stepper, made.lattice, method, &options, &error));
    return made;
}

void measure(toda_stepper *stepper, toda_measurement plan)
{
    plan.size = sizeof plan;
    assert_ok(toda_stepper_measure(stepper, &plan, &error));
}

toda_statistics *new_table(void)
{
    toda_statistics *table;
    assert_ok(toda_statistics_new(&table, &error));
    return table;
}

reading read_row(const toda_statistics *table, size_t row)
{
    reading read = {0};
    toda_statistics_shape(table, NULL, &read.columns);
    assert_in_range(read.columns, 1, MOST_COLUMNS);
    assert_ok(toda_statistics_get(table, row, read.mean, read.error, read.too_short, &error));
    for (size_t i = 0; i < read.columns; i++)
        read.index[i] = toda_statistics_index(table, i);
    return read;
}

reading read_measurement(const toda_stepper *stepper, size_t index, size_t row)
{
    toda_statistics *table = new_table();
    assert_ok(toda_stepper_collect(stepper, index, table, &error));
    const reading read = read_row(table, row);
    toda_statistics_free(table);
    return read;
}

void assert_same_reading(reading one, reading other)
{
    assert_int_equal(one.columns, other.columns);
    for (size_t i = 0; i < one.columns; i++) {
        assert_int_equal(one.index[i], other.index[i]);
        assert_near(one.mean[i], other.mean[i], 0);
        if (!isnan(one.error[i]) || !isnan(other.error[i]))
            assert_near(one.error[i], other.error[i], 0);
        assert_int_equal(one.too_short[i], other.too_short[i]);
    }
}

double random_normal(uint64_t *seed)
{
    const double radius = sqrt(-2 * log(1 - random_between(seed, 0, 1)));
    return radius * cos(random_between(seed, 0, 2 * acos(-1)));
}
