#include "study/reference.h"

#include <math.h>
#include <toda/extended.h>
#include <toda/ring.h>
#include <toda/scattering.h>

#include "core/memory.h"
#include "core/status.h"
#include "study/rows.h"
#include "study/stepping.h"

/* Below this, a site is background to double precision beside a = 1/2. */
#define NEGLIGIBLE 1e-17

void todai_reference_plan(todai_case *run)
{
    todai_settings *settings = &run->settings;
    const toda_option *option;
    for (size_t i = 0; (option = toda_option_at(i)); i++)
        if (option->role == TODA_ROLE_QUESTION && settings->values[i])
            todai_refuse(settings,
                         "--%s would have no effect: %s gives only the state at --time; use a "
                         "stepping method, such as taylor",
                         option->name, toda_solver_name(run->solver));
    todai_recipe_read(&run->recipe, settings, run->warnings);
    TODAI_IF_SOUND(settings, todai_recipe_make(&run->recipe, 0, todai_host_poll_call,
                                               settings->host, &run->lattice, &settings->failure));
    todai_answer_plan_reference(&run->answer, settings);
    run->time = todai_setting_number(settings, "time", TODAI_ANY_NUMBER, 0);
    run->tolerance = todai_setting_number(settings, "tol", TODAI_POSITIVE, 0);
    run->threads = todai_read_threads(settings, TODA_ALL_THREADS);
    if (run->solver == TODA_SOLVER_EXTENDED) {
        run->kernel = todai_read_kernel(settings);
        run->kernel = run->kernel ? run->kernel : toda_kernel_best();
    }
}

typedef struct solution {
    todai_range sites;
    double *x, *y, *estimate; /* one allocation, which starts at x */
    toda_scattering *scattering;
    toda_ring *ring;
    toda_extended *extended;
} solution;

static int poll(double fraction, void *run)
{
    return todai_host_poll(((todai_case *)run)->settings.host, TODA_STAGE_SOLVING, fraction);
}

static toda_status make_room(const todai_case *run, todai_range occupied, solution *found,
                             toda_error *error)
{
    found->sites = todai_answer_sites(&run->answer, run->lattice, occupied);
    found->x = todai_allocate(found->sites.count, 3 * sizeof *found->x);
    if (!found->x)
        return TODAI_OUT_OF_MEMORY(error, "a solution");
    found->y = found->x + found->sites.count;
    found->estimate = found->y + found->sites.count;
    return TODA_OK;
}

static toda_status solve_by_scattering(todai_case *run, solution *found, toda_error *error)
{
    const toda_scattering_options options = {.size = sizeof options,
                                             .tolerance = run->tolerance,
                                             .threads = run->threads,
                                             .progress = poll,
                                             .context = run};
    TODAI_TRY(toda_scattering_new(&found->scattering, run->lattice, &options, error));
    todai_range occupied = {0, 0};
    if (run->answer.sites.count == 0)
        TODAI_TRY(toda_scattering_range(found->scattering, run->time, NEGLIGIBLE, &occupied.first,
                                        &occupied.count, error));
    if (occupied.count > TODA_MAX_SITES)
        return TODAI_FAIL(
            error, TODA_ERROR_LIMIT,
            "the solution spans %zu sites, which is past the limit of %d; choose some with --sites",
            occupied.count, TODA_MAX_SITES);
    TODAI_TRY(make_room(run, occupied, found, error));
    return toda_scattering_solve_view(found->scattering, run->time, run->answer.view,
                                      found->sites.first, found->sites.count, found->x, found->y,
                                      found->estimate, error);
}

static toda_status solve_as_ring(todai_case *run, solution *found, toda_error *error)
{
    const toda_ring_options options = {.size = sizeof options,
                                       .tolerance = run->tolerance,
                                       .threads = run->threads,
                                       .progress = poll,
                                       .context = run};
    TODAI_TRY(toda_ring_new(&found->ring, run->lattice, &options, error));
    TODAI_TRY(make_room(run, todai_particles_of(run->lattice), found, error));
    /* The length, which is what this view can lose, is that of the data. */
    if (run->answer.view == TODA_VIEW_QP)
        toda_csv_check_view(run->lattice, TODA_VIEW_QP, found->sites.first, found->sites.count);
    return toda_ring_solve(found->ring, run->time, run->answer.view, found->sites.first,
                           found->sites.count, found->x, found->y, found->estimate, error);
}

/* Only a lattice can be asked whether a view holds it, so a copy is given the solution. Strains
 * that are written after q keep the place of the left end. */
static void check_view(todai_case *run, const solution *found)
{
    const todai_range sites = todai_particles_of(run->lattice),
                      bonds = todai_bonds_of(run->lattice);
    double *x = todai_allocate(sites.count + 1, 2 * sizeof *x), *y = x ? x + sites.count + 1 : NULL;
    const toda_extended *solved = found->extended;
    toda_lattice *copy = NULL;
    if (x && !toda_lattice_clone(&copy, run->lattice, NULL) &&
        !toda_extended_get(solved, TODA_VIEW_QP, sites.first, sites.count, x, y, NULL, NULL) &&
        !toda_lattice_set(copy, TODA_VIEW_QP, sites.first, sites.count, x, y, NULL) &&
        !toda_extended_get(solved, TODA_VIEW_STRAIN, bonds.first, bonds.count, x, y, NULL, NULL) &&
        !toda_lattice_set(copy, TODA_VIEW_STRAIN, bonds.first, bonds.count, x, NULL, NULL))
        toda_csv_check_view(copy, run->answer.view, found->sites.first, found->sites.count);
    todai_case_heed(run, copy);
    toda_lattice_free(copy);
    todai_free(x);
}

static toda_status solve_in_double_double(todai_case *run, solution *found, toda_error *error)
{
    const toda_extended_options options = {.size = sizeof options,
                                           .kernel = run->kernel,
                                           .threads = run->threads,
                                           .tolerance = run->tolerance,
                                           .progress = poll,
                                           .context = run};
    TODAI_TRY(toda_extended_new(&found->extended, run->lattice, &options, error));
    TODAI_TRY(toda_extended_advance(found->extended, run->time, error));
    todai_range occupied;
    toda_extended_range(found->extended, &occupied.first, &occupied.count);
    TODAI_TRY(make_room(run, occupied, found, error));
    if (!todai_is_infinite(run->lattice))
        check_view(run, found);
    return toda_extended_get(found->extended, run->answer.view, found->sites.first,
                             found->sites.count, found->x, found->y, found->estimate, error);
}

static toda_status put_rows(todai_case *run, const solution *found, toda_error *error)
{
    toda_summary *summary = &run->answer.sheet.summary;
    summary->time = run->time;
    summary->estimate = 0;
    for (size_t i = 0; i < found->sites.count; i++)
        summary->estimate = fmax(summary->estimate, found->estimate[i]);
    todai_case_remark(run, TODA_OK, "reference: %s; largest error estimate %.1e",
                      run->solver == TODA_SOLVER_IST ? "ist (inverse scattering)"
                                                     : "extended (Taylor series in double-double)",
                      summary->estimate);
    for (size_t i = 0; i < found->sites.count; i++) {
        const double row[] = {(double)(found->sites.first + (int64_t)i), found->x[i], found->y[i],
                              found->estimate[i]};
        TODAI_TRY(todai_rows_put(&run->answer, 0, i, row, error));
    }
    return TODA_OK;
}

toda_status todai_reference_solve(todai_case *run, toda_error *error)
{
    solution found = {0};
    toda_status status = run->solver == TODA_SOLVER_EXTENDED
                             ? solve_in_double_double(run, &found, error)
                         : todai_is_infinite(run->lattice) ? solve_by_scattering(run, &found, error)
                                                           : solve_as_ring(run, &found, error);
    toda_scattering_free(found.scattering);
    toda_ring_free(found.ring);
    toda_extended_free(found.extended);
    todai_case_heed(run, run->lattice);
    if (status == TODA_OK)
        status = put_rows(run, &found, error);
    todai_free(found.x);
    return status;
}
