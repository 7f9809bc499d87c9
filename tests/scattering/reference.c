#include "reference.h"

#include <stdlib.h>

#include "scattering/contour/run.h"
#include "scattering/section/section.h"

toda_lattice *empty_lattice(void)
{
    toda_lattice *lattice;
    assert_ok(toda_lattice_new(&lattice, NULL, &error));
    return lattice;
}

toda_lattice *named_lattice(const char *name)
{
    toda_lattice *lattice;
    assert_ok(toda_lattice_new_named(&lattice, name, &error));
    return lattice;
}

void put_site(toda_lattice *lattice, int64_t site, double a_minus_half, double b)
{
    assert_ok(toda_lattice_set(lattice, TODA_VIEW_DEVIATION, site, 1, &a_minus_half, &b, &error));
}

toda_lattice *random_lattice(int64_t first, int width, double size, uint64_t *seed)
{
    toda_lattice *lattice = empty_lattice();
    for (int k = 0; k < width; k++) {
        const double a_minus_half = random_between(seed, -size / 2, size / 2);
        put_site(lattice, first + k, a_minus_half, random_between(seed, -size, size));
    }
    return lattice;
}

toda_scattering *scattering_of(const toda_lattice *lattice)
{
    const toda_scattering_options options = {sizeof options, .threads = 1};
    toda_scattering *data;
    assert_ok(toda_scattering_new(&data, lattice, &options, &error));
    return data;
}

toda_scattering *scattering_from(toda_lattice *lattice)
{
    toda_scattering *data = scattering_of(lattice);
    toda_lattice_free(lattice);
    return data;
}

solution solution_new(double time, int64_t first, size_t count)
{
    double *room = calloc(3 * count, sizeof *room);
    assert_non_null(room);
    return (solution){time, first, count, room, room + count, room + 2 * count};
}

void solution_free(solution *s)
{
    free(s->a_minus_half);
}

solution solve_sites(const toda_scattering *data, double time, int64_t first, size_t count)
{
    solution s = solution_new(time, first, count);
    assert_ok(
        toda_scattering_solve(data, time, first, count, s.a_minus_half, s.b, s.estimate, &error));
    return s;
}

solution solve_all(const toda_scattering *data, double time)
{
    int64_t first;
    size_t count;
    assert_ok(toda_scattering_range(data, time, 0, &first, &count, &error));
    return solve_sites(data, time, first - 3, count + 6);
}

solution solution_of(double time, int64_t first, size_t count, const site_value *values)
{
    const solution s = solution_new(time, first, count);
    for (size_t i = 0; i < count; i++) {
        s.a_minus_half[i] = values[i].x;
        s.b[i] = values[i].y;
        s.estimate[i] = values[i].estimate;
    }
    return s;
}

solution solve_by_contours(const toda_scattering *data, double time, int64_t first, size_t count)
{
    assert_in_range(count, 1, MAX_RUN);
    workspace *w = calloc(1, sizeof *w);
    assert_non_null(w);
    run sites = {{data, TODA_VIEW_DEVIATION, time, NULL},
                 first - data->initial.centre,
                 (int)count,
                 1e-11,
                 .budget = INFINITY};
    assert_true(todai_run_solve(w, &sites));
    todai_workspace_free(w);
    return solution_of(time, first, count, sites.values);
}

solution solve_precisely(const toda_scattering *data, double time, int64_t first, size_t count)
{
    workspace *w = calloc(1, sizeof *w);
    assert_non_null(w);
    w->query = (query){data, TODA_VIEW_DEVIATION, time, NULL};
    w->orientation = orientation_of(data, time, false);
    w->quiet = todai_quiet_zone(&w->orientation);
    w->goal = 1e-11;
    w->budget = INFINITY;
    block sites = {(double)(first - data->initial.centre), (int)count, .worst = 0};
    todai_block_solve_precisely(w, &sites);
    todai_workspace_free(w);
    return solution_of(time, first, (size_t)sites.span, sites.values);
}

solution solve_by_section(const toda_scattering *data, double time, int64_t first, size_t count)
{
    site_value *values = calloc(count, sizeof *values);
    assert_non_null(values);
    const query q = {data, TODA_VIEW_DEVIATION, time, NULL};
    assert_ok(
        todai_section_solve(&q, first - data->initial.centre, (int)count, values, 1, 0, &error));
    const solution s = solution_of(time, first, count, values);
    free(values);
    return s;
}

solution integrate(const toda_lattice *lattice, const solution *like)
{
    solution s = solution_new(like->time, like->first, like->count);
    toda_extended *taylor;
    assert_ok(toda_extended_new(&taylor, lattice, NULL, &error));
    assert_ok(toda_extended_advance(taylor, s.time, &error));
    assert_ok(toda_extended_get(taylor, TODA_VIEW_DEVIATION, s.first, s.count, s.a_minus_half, s.b,
                                s.estimate, &error));
    toda_extended_free(taylor);
    return s;
}

double covered_error(const solution *one, const solution *other)
{
    double largest = 0;
    assert_int_equal(one->count, other->count);
    for (size_t i = 0; i < one->count; i++) {
        const double allowed = one->estimate[i] + other->estimate[i];
        assert_near(one->a_minus_half[i], other->a_minus_half[i], allowed);
        assert_near(one->b[i], other->b[i], allowed);
        largest = fmax(largest, fabs(one->a_minus_half[i] - other->a_minus_half[i]));
        largest = fmax(largest, fabs(one->b[i] - other->b[i]));
    }
    return largest;
}

double largest_estimate(const solution *s)
{
    double largest = 0;
    for (size_t i = 0; i < s->count; i++)
        largest = fmax(largest, s->estimate[i]);
    return largest;
}
