#include "solve/reference.h"

#include <math.h>
#include <stdlib.h>

#include "common/chain_flags.h"
#include "common/data.h"
#include "common/methods.h"
#include "common/progress.h"
#include "common/ranks.h"
#include "common/report.h"
#include "common/sites.h"
#include "common/warnings.h"
#include "solve/results.h"

/* Below this, a site is background to double precision beside a = 1/2. */
#define NEGLIGIBLE 1e-17

typedef struct request {
    const toda_lattice *data;
    double time;
    double tolerance;
    int threads;
    toda_kernel kernel;
    profile wanted;
    progress meter;
} request;

typedef struct solution {
    site_range sites;
    double *x, *y, *estimate; /* One allocation, which starts at x. */
} solution;

static solution make_room(const request *job, site_range occupied)
{
    solution found = {.sites = profile_sites(job->wanted, job->data, occupied)};
    found.x = allocate(found.sites.count, 3 * sizeof *found.x);
    found.y = found.x + found.sites.count;
    found.estimate = found.y + found.sites.count;
    return found;
}

static solution solve_by_scattering(request *job)
{
    toda_scattering_options options = {.size = sizeof options,
                                       .tolerance = job->tolerance,
                                       .threads = job->threads,
                                       .progress = progress_callback,
                                       .context = &job->meter};
    toda_error error;
    toda_scattering *scattering = NULL;
    require(toda_scattering_new(&scattering, job->data, &options, &error), &error);
    site_range occupied = {0, 0};
    if (job->wanted.sites.count == 0)
        require(toda_scattering_range(scattering, job->time, NEGLIGIBLE, &occupied.first,
                                      &occupied.count, &error),
                &error);
    if (occupied.count > TODA_MAX_SITES)
        fail(
            "the solution spans %zu sites, which is past the limit of %d; choose some with --sites",
            occupied.count, TODA_MAX_SITES);
    solution found = make_room(job, occupied);
    require(toda_scattering_solve_view(scattering, job->time, job->wanted.view, found.sites.first,
                                       found.sites.count, found.x, found.y, found.estimate, &error),
            &error);
    toda_scattering_free(scattering);
    return found;
}

static solution solve_as_ring(request *job)
{
    toda_ring_options options = {.size = sizeof options,
                                 .tolerance = job->tolerance,
                                 .threads = job->threads,
                                 .progress = progress_callback,
                                 .context = &job->meter};
    toda_error error;
    toda_ring *ring = NULL;
    require(toda_ring_new(&ring, job->data, &options, &error), &error);
    solution found = make_room(job, particles_of(job->data));
    require(toda_ring_solve(ring, job->time, job->wanted.view, found.sites.first, found.sites.count,
                            found.x, found.y, found.estimate, &error),
            &error);
    /* The length, which is what this view can lose, is that of the data. */
    if (job->wanted.view == TODA_VIEW_QP)
        toda_csv_check_view(job->data, TODA_VIEW_QP, found.sites.first, found.sites.count);
    toda_ring_free(ring);
    return found;
}

/* Only a lattice can be asked whether a view holds it, so a copy is given the solution. Strains
 * that are written after q keep the place of the left end. */
static void check_view(const request *job, const toda_extended *extended, site_range printed)
{
    if (is_infinite(job->data))
        return;
    site_range sites = particles_of(job->data), bonds = bonds_of(job->data);
    double *x = allocate(sites.count + 1, 2 * sizeof *x), *y = x + sites.count + 1;
    toda_lattice *copy = NULL;
    if (!toda_lattice_clone(&copy, job->data, NULL) &&
        !toda_extended_get(extended, TODA_VIEW_QP, sites.first, sites.count, x, y, NULL, NULL) &&
        !toda_lattice_set(copy, TODA_VIEW_QP, sites.first, sites.count, x, y, NULL) &&
        !toda_extended_get(extended, TODA_VIEW_STRAIN, bonds.first, bonds.count, x, y, NULL,
                           NULL) &&
        !toda_lattice_set(copy, TODA_VIEW_STRAIN, bonds.first, bonds.count, x, NULL, NULL))
        toda_csv_check_view(copy, job->wanted.view, printed.first, printed.count);
    warnings_of(copy);
    toda_lattice_free(copy);
    free(x);
}

static solution solve_in_double_double(request *job)
{
    toda_extended_options options = {.size = sizeof options,
                                     .kernel = job->kernel,
                                     .threads = job->threads,
                                     .tolerance = job->tolerance,
                                     .progress = progress_callback,
                                     .context = &job->meter};
    toda_error error;
    toda_extended *extended = NULL;
    require(toda_extended_new(&extended, job->data, &options, &error), &error);
    require(toda_extended_advance(extended, job->time, &error), &error);
    site_range occupied;
    toda_extended_range(extended, &occupied.first, &occupied.count);
    solution found = make_room(job, occupied);
    require(toda_extended_get(extended, job->wanted.view, found.sites.first, found.sites.count,
                              found.x, found.y, found.estimate, &error),
            &error);
    check_view(job, extended, found.sites);
    toda_extended_free(extended);
    return found;
}

static void solve_and_publish(request *job, toda_solver solver, results *table)
{
    results_check_files(table, job->data);
    solution found = solver == TODA_SOLVER_EXTENDED ? solve_in_double_double(job)
                     : is_infinite(job->data)       ? solve_by_scattering(job)
                                                    : solve_as_ring(job);
    warnings_of(job->data);
    double largest = 0;
    for (size_t i = 0; i < found.sites.count; i++)
        largest = fmax(largest, found.estimate[i]);
    note("reference: %s; largest error estimate %.1e", solver_title(solver), largest);
    for (size_t i = 0; i < found.sites.count; i++) {
        double site = (double)(found.sites.first + (int64_t)i);
        results_put(table, 0, i, (double[]){site, found.x[i], found.y[i], found.estimate[i]});
    }
    free(found.x);
    char *title = text_of("%s, %s", flag_text("data", NULL), toda_solver_name(solver));
    results_publish(table, title, job->time);
    free(title);
}

static void refuse_other_tables(toda_solver solver)
{
    static const char *const tables[] = {"observe", "average", "correlate", "tangent-matrix"};
    for (size_t i = 0; i < COUNT_OF(tables); i++)
        if (flag_given(tables[i]))
            fail_usage("--%s would have no effect: %s gives only the state at --time; use a "
                       "stepping method, such as taylor",
                       tables[i], toda_solver_name(solver));
}

int solve_reference(toda_solver solver)
{
    refuse_other_tables(solver);
    toda_chain chain = chain_from_flags();
    toda_lattice *data = lattice_with_data(&chain, flag_text("data", NULL), 0);
    results table = results_of_reference(flag_switch("estimate"));
    request job = {.data = data,
                   .time = flag_number("time", ANY_NUMBER, 0),
                   .tolerance = flag_number("tol", POSITIVE, 0),
                   .threads = threads_from_flags(TODA_ALL_THREADS),
                   .wanted = table.state,
                   .meter = progress_begin(toda_solver_name(solver))};
    if (solver == TODA_SOLVER_EXTENDED)
        job.kernel = kernel_from_flags();
    flags_finish();
    if (rank_index() == 0)
        solve_and_publish(&job, solver, &table);
    results_free(&table);
    toda_lattice_free(data);
    return EXIT_SUCCESS;
}
