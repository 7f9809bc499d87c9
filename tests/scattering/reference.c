#include "reference.h"

#include <stdlib.h>

#include "core/memory.h"
#include "reference/scattering/contour/run.h"
#include "reference/scattering/section/section.h"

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
    return (solution){
        time, first, count, room, room + count, room + 2 * count, TODA_VIEW_DEVIATION};
}

void solution_free(solution *s)
{
    free(s->x);
}

solution solve_in_view(const toda_scattering *data, toda_view view, double time, int64_t first,
                       size_t count)
{
    solution s = solution_new(time, first, count);
    s.view = view;
    assert_ok(
        toda_scattering_solve_view(data, time, view, first, count, s.x, s.y, s.estimate, &error));
    return s;
}

solution solve_sites(const toda_scattering *data, double time, int64_t first, size_t count)
{
    return solve_in_view(data, TODA_VIEW_DEVIATION, time, first, count);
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
        s.x[i] = values[i].x;
        s.y[i] = values[i].y;
        s.estimate[i] = values[i].estimate;
    }
    return s;
}

solution solve_like(const toda_scattering *data, const solution *like, bool precise)
{
    assert_in_range(like->count, 1, MAX_RUN);
    workspace *w = workspace_for(data, like->time);
    run sites = {{data, like->view, like->time, NULL},
                 like->first - data->initial.centre,
                 (int)like->count,
                 1e-11,
                 precise,
                 .budget = 1};
    assert_true(todai_run_solve(w, &sites));
    todai_workspace_free(w);
    solution s = solution_of(like->time, like->first, like->count, sites.values);
    s.view = like->view;
    return s;
}

solution solve_by_contours(const toda_scattering *data, double time, int64_t first, size_t count)
{
    const solution like = {time, first, count, .view = TODA_VIEW_DEVIATION};
    const solution s = solve_like(data, &like, false);
    assert_true(isfinite(largest_estimate(&s)));
    return s;
}

workspace *workspace_for(const toda_scattering *data, double time)
{
    workspace *w = todai_allocate(1, sizeof *w);
    assert_non_null(w);
    w->query = (query){data, TODA_VIEW_DEVIATION, time, NULL};
    w->orientation = orientation_of(data, time, false);
    w->quiet = todai_quiet_zone(&w->orientation);
    w->goal = 1e-11;
    w->budget = INFINITY;
    return w;
}

solution solve_precisely(const toda_scattering *data, double time, int64_t first, size_t count)
{
    workspace *w = workspace_for(data, time);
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
    s.view = like->view;
    toda_extended *taylor;
    assert_ok(toda_extended_new(&taylor, lattice, NULL, &error));
    assert_ok(toda_extended_advance(taylor, s.time, &error));
    assert_ok(toda_extended_get(taylor, s.view, s.first, s.count, s.x, s.y, s.estimate, &error));
    toda_extended_free(taylor);
    return s;
}

double covered_error(const solution *one, const solution *other)
{
    double largest = 0;
    assert_int_equal(one->count, other->count);
    for (size_t i = 0; i < one->count; i++) {
        const double allowed = one->estimate[i] + other->estimate[i];
        assert_near(one->x[i], other->x[i], allowed);
        assert_near(one->y[i], other->y[i], allowed);
        largest = fmax(largest, fabs(one->x[i] - other->x[i]));
        largest = fmax(largest, fabs(one->y[i] - other->y[i]));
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
