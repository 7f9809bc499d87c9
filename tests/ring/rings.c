#include "ring/rings.h"

#include <stdio.h>
#include <stdlib.h>

toda_lattice *ring_of(size_t particles)
{
    return chain_new((toda_chain){.ends = TODA_ENDS_PERIODIC, .particles = particles});
}

void put(toda_lattice *lattice, const state *values)
{
    int64_t first;
    size_t bonds;
    toda_lattice_bonds(lattice, &first, &bonds);
    assert_ok(toda_lattice_set(lattice, TODA_VIEW_STRAIN, first, bonds, values->x + first,
                               values->y + first, &error));
}

void randomise(toda_lattice *lattice, double amplitude, uint64_t *seed)
{
    state values = {0};
    for (size_t n = 0; n <= toda_lattice_chain(lattice)->particles; n++) {
        values.x[n] = random_between(seed, -amplitude, amplitude);
        values.y[n] = n ? random_between(seed, -amplitude, amplitude) : 0;
    }
    put(lattice, &values);
}

toda_lattice *random_chain(uint64_t *seed)
{
    enum { LONGEST = 10 };
    double masses[LONGEST], springs[LONGEST];
    const double mass = random_between(seed, 0.5, 3), spring = random_between(seed, 0.5, 2);
    for (size_t i = 0; i < LONGEST; i++) {
        masses[i] = mass;
        springs[i] = spring;
    }
    const bool is_fixed = random_between(seed, 0, 3) < 1;
    toda_chain chain = {.ends = is_fixed ? TODA_ENDS_FIXED : TODA_ENDS_PERIODIC,
                        .masses = masses,
                        .springs = springs};
    chain.particles = (size_t)(is_fixed ? random_between(seed, 1, 6) : random_between(seed, 2, 11));
    chain.stiffness = random_between(seed, 0.3, 2);
    chain.decay = random_between(seed, 0.3, 1.5);
    chain.decay *= random_between(seed, 0, 1) < 0.5 ? -1 : 1;
    toda_lattice *lattice = chain_new(chain);
    randomise(lattice, random_between(seed, 0.1, 1.5), seed);
    return lattice;
}

static state empty_for(const toda_lattice *lattice)
{
    const state values = {.count = toda_lattice_chain(lattice)->particles + 2};
    assert_true(values.count <= MOST_SITES);
    return values;
}

state state_of(const toda_lattice *lattice, toda_view view)
{
    state values = empty_for(lattice);
    assert_ok(toda_lattice_get(lattice, view, 0, values.count, values.x, values.y, &error));
    return values;
}

state solved(const toda_lattice *lattice, double time, toda_view view)
{
    state values = empty_for(lattice);
    toda_ring *ring = NULL;
    assert_ok(toda_ring_new(&ring, lattice, NULL, &error));
    assert_ok(toda_ring_solve(ring, time, view, 0, values.count, values.x, values.y,
                              values.estimate, &error));
    toda_ring_free(ring);
    return values;
}

state integrated(const toda_lattice *lattice, double time, toda_view view)
{
    state values = empty_for(lattice);
    toda_extended *extended = NULL;
    assert_ok(toda_extended_new(&extended, lattice, NULL, &error));
    assert_ok(toda_extended_advance(extended, toda_lattice_time(lattice) + time, &error));
    assert_ok(toda_extended_get(extended, view, 0, values.count, values.x, values.y,
                                values.estimate, &error));
    toda_extended_free(extended);
    return values;
}

double distance(const state *one, const state *other)
{
    double largest = 0;
    assert_int_equal(one->count, other->count);
    for (size_t n = 0; n < one->count; n++) {
        const double x = fabs(one->x[n] - other->x[n]), y = fabs(one->y[n] - other->y[n]);
        assert_true(isfinite(x + y));
        largest = fmax(largest, fmax(x, y));
    }
    return largest;
}

enum { STORED_TIMES = 5 };

/* Fills a state for each time, and returns the last site. */
static size_t read_stored(const char *name, double *times, state *states)
{
    char path[sizeof TEST_DATA_DIR + 64], line[128];
    snprintf(path, sizeof path, "%s/rings/%s.csv", TEST_DATA_DIR, name);
    FILE *file = fopen(path, "r");
    assert_true(file && fgets(line, sizeof line, file));
    size_t row = 0, site = 0;
    while (fgets(line, sizeof line, file)) {
        char *end;
        const double time = strtod(line, &end);
        row += time != times[row];
        site = strtoul(end + 1, &end, 10);
        assert_true(row < STORED_TIMES && site < MOST_SITES);
        times[row] = time;
        states[row].x[site] = strtod(end + 1, &end);
        states[row].y[site] = strtod(end + 1, NULL);
    }
    fclose(file);
    return site;
}

int check_stored(const char *name, double earliest, double latest)
{
    double times[STORED_TIMES] = {0};
    state truths[STORED_TIMES] = {{0}};
    const bool is_fixed = strstr(name, "fixed") != NULL;
    const size_t particles = read_stored(name, times, truths);
    toda_lattice *lattice = chain_new((toda_chain){
        .ends = is_fixed ? TODA_ENDS_FIXED : TODA_ENDS_PERIODIC, .particles = particles});
    put(lattice, &truths[0]);
    int checked = 0;
    for (size_t row = 0; row < STORED_TIMES; row++) {
        if (times[row] < earliest || times[row] > latest)
            continue;
        const state ours = solved(lattice, times[row], TODA_VIEW_STRAIN);
        for (size_t n = !is_fixed; n <= particles; n++) {
            assert_true(ours.estimate[n] < 1e-15);
            assert_near(ours.x[n], truths[row].x[n], ours.estimate[n]);
            assert_near(ours.y[n], truths[row].y[n], ours.estimate[n]);
        }
        checked++;
    }
    toda_lattice_free(lattice);
    return checked;
}
