/* toda solve --method ist|extended */
#include <math.h>
#include <stdlib.h>

#include "common/chain_flags.h"
#include "common/data.h"
#include "common/figure.h"
#include "common/methods.h"
#include "common/ranks.h"
#include "common/report.h"
#include "solve/solve.h"

/* Below this, a site is background to double precision beside a = 1/2. */
#define NEGLIGIBLE 1e-17

typedef struct request {
    const toda_lattice *data;
    double time;
    double tolerance;
    int threads;
    toda_kernel kernel;
    progress meter;
} request;

static void make_room(profile *table, const request *job, site_range occupied)
{
    profile_allocate(table, job->data, occupied);
    table->estimate = allocate(table->sites.count, sizeof *table->estimate);
}

static void solve_by_scattering(request *job, profile *table)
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
    if (table->sites.count == 0)
        require(toda_scattering_range(scattering, job->time, NEGLIGIBLE, &occupied.first,
                                      &occupied.count, &error),
                &error);
    if (occupied.count > TODA_MAX_SITES)
        fail(
            "the solution spans %zu sites, which is past the limit of %d; choose some with --sites",
            occupied.count, TODA_MAX_SITES);
    make_room(table, job, occupied);
    require(toda_scattering_solve(scattering, job->time, table->sites.first, table->sites.count,
                                  table->x, table->y, table->estimate, &error),
            &error);
    toda_scattering_free(scattering);
    for (size_t i = 0; table->view == TODA_VIEW_AB && i < table->sites.count; i++)
        table->x[i] += 0.5;
}

static void solve_in_double_double(request *job, profile *table)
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
    make_room(table, job, occupied);
    require(toda_extended_get(extended, table->view, table->sites.first, table->sites.count,
                              table->x, table->y, table->estimate, &error),
            &error);
    toda_extended_free(extended);
}

static void publish(profile *table, toda_solver solver, double time, bool with_estimate,
                    const char *plot)
{
    double largest = 0;
    for (size_t i = 0; i < table->sites.count; i++)
        largest = fmax(largest, table->estimate[i]);
    if (!with_estimate) {
        free(table->estimate);
        table->estimate = NULL;
    }
    note("reference: %s; largest error estimate %.1e", solver_title(solver), largest);
    char *title = text_of("%s, %s", flag_text("data", NULL), toda_solver_name(solver));
    profile_publish(table, plot, title, time);
    free(title);
}

int solve_reference(toda_solver solver)
{
    toda_chain chain = chain_from_flags();
    toda_lattice *data = lattice_with_data(&chain, flag_text("data", NULL), 0);
    request job = {.data = data,
                   .time = flag_number("time", ANY_NUMBER, 0),
                   .tolerance = flag_number("tol", POSITIVE, 0),
                   .threads = threads_from_flags(TODA_ALL_THREADS),
                   .meter = progress_begin(toda_solver_name(solver))};
    if (solver == TODA_SOLVER_EXTENDED)
        job.kernel = kernel_from_flags();
    profile table = profile_from_flags();
    if (table.view == TODA_VIEW_QP || (table.view == TODA_VIEW_STRAIN && solver == TODA_SOLVER_IST))
        fail_usage("--method %s cannot give --view %s", toda_solver_name(solver),
                   flag_text("view", NULL));
    bool with_estimate = flag_switch("estimate");
    const char *plot = figure_path_from_flags();
    flags_finish();
    if (rank_index() == 0) {
        (solver == TODA_SOLVER_IST ? solve_by_scattering : solve_in_double_double)(&job, &table);
        publish(&table, solver, job.time, with_estimate, plot);
    }
    toda_lattice_free(data);
    return EXIT_SUCCESS;
}
