/* Toda's integrals. -2L is similar to the matrix M with B v on its diagonal, 1 below it and
 * exp(-B r) above, where v = p / sqrt(k m). Each site adds its diagonal entry of M^j to the trace.
 *
 * The trace is a constant, plus B times sums of v and r that are conserved by themselves, plus B^2
 * times what we want. Carrying the three parts separately avoids subtracting the first two, so
 * small amplitudes keep their digits and B may be 0. */
#include <math.h>
#include <string.h>
#include <toda/observables.h>

#include "core/status.h"
#include "kernels/analysis/analysis.h"
#include "state/lattice/state.h"
#include "state/modes/linear.h"

enum {
    BLOCK = 512,
    SITES_PER_REPORT = 32 * BLOCK,
    LOW_POWERS = 4,
    REACH = TODA_MAX_INTEGRALS / 2 + 1
};

/* constant + B linear + B^2 rest */
typedef struct graded {
    double constant, linear, rest;
} graded;

/* A site's entries of M: B v, and 1 - B r + B^2 bend. */
typedef struct entries {
    double v, r, bend;
} entries;

/* One row of M times a vector, given the row's and the vector's entries at one site. */
static graded apply_row(const entries *site, const graded *vector, double decay)
{
    const graded below = vector[-1], here = vector[0], above = vector[1];
    const double here_varying = here.linear + decay * here.rest;
    const double above_varying = above.linear + decay * above.rest;
    return (graded){below.constant + above.constant,
                    below.linear + above.linear + site->v * here.constant -
                        site->r * above.constant,
                    below.rest + above.rest + site->v * here_varying - site->r * above_varying +
                        site->bend * (above.constant + decay * above_varying)};
}

/* Adds the site's (M^j)[n][n] to traces[j - 1]. Only entries that can still return to n matter. */
static void add_site(const entries *site, int count, double decay, double *traces)
{
    const int centre = count / 2 + 1, length = 2 * centre + 1;
    graded vectors[2 * (2 * REACH + 1)];
    memset(vectors, 0, 2 * (size_t)length * sizeof *vectors);
    graded *old = vectors + centre, *next = old + length;
    old[0].constant = 1;
    for (int power = 1; power <= count; power++) {
        const int reach = power < count - power ? power : count - power;
        for (int i = -reach; i <= reach; i++)
            next[i] = apply_row(site + i, old + i, decay);
        traces[power - 1] += next[0].rest;
        graded *spent = old;
        old = next;
        next = spent;
    }
}

/* Sums over a chain's sites. */
typedef struct tracing {
    const toda_lattice *lattice;
    const todai_analysis *kernels;
    todai_nearest_toda toda;
    int count;
} tracing;

/* The kernel has closed forms for the powers up to LOW_POWERS, which are the ones in daily use. */
static void add_block(const tracing *job, int64_t first, size_t length, double *traces)
{
    const size_t margin = (size_t)job->count / 2 + 1, total = length + 2 * margin;
    const double decay = job->toda.decay, scale = 1 / sqrt(job->toda.stiffness * job->toda.mass);
    double r[BLOCK + 2 * REACH], v[BLOCK + 2 * REACH], bend[BLOCK + 2 * REACH];
    todai_read_unfolded(job->lattice, first - (int64_t)margin, total, r, v);
    for (size_t i = 0; scale != 1 && i < total; i++)
        v[i] *= scale;
    job->kernels->toda_energies(r, (ptrdiff_t)total, decay, bend);
    if (job->count <= LOW_POWERS) {
        job->kernels->low_traces(r + margin, v + margin, bend + margin, (ptrdiff_t)length, decay,
                                 traces);
        return;
    }
    double block_traces[TODA_MAX_INTEGRALS] = {0};
    entries sites[BLOCK + 2 * REACH];
    for (size_t i = 0; i < total; i++)
        sites[i] = (entries){v[i], r[i], bend[i]};
    for (size_t i = 0; i < length; i++)
        add_site(sites + margin + i, job->count, decay, block_traces);
    for (int j = 0; j < job->count; j++)
        traces[j] += block_traces[j];
}

/* The chain shares each wall with its mirror image, and the left one was counted whole. */
static void share_walls(const tracing *job, int64_t right_wall, double *traces)
{
    double walls[2][TODA_MAX_INTEGRALS] = {{0}};
    add_block(job, 0, 1, walls[0]);
    add_block(job, right_wall, 1, walls[1]);
    for (int j = 0; j < job->count; j++)
        traces[j] = j % 2 ? traces[j] + (walls[1][j] - walls[0][j]) / 2 : 0;
}

toda_status toda_lattice_integrals(const toda_lattice *lattice, size_t count, double *integrals,
                                   toda_error *error)
{
    TODAI_REQUIRE(lattice, error);
    TODAI_REQUIRE(integrals, error);
    if (count > TODA_MAX_INTEGRALS)
        return TODAI_FAIL(error, TODA_ERROR_LIMIT, "%zu Toda integrals are past the limit of %d",
                          count, TODA_MAX_INTEGRALS);
    tracing job = {lattice, todai_analysis_for(TODA_KERNEL_AUTO), .count = (int)count};
    TODAI_TRY(todai_nearest_toda_of(lattice, "Toda integrals", &job.toda, error));
    const toda_chain *chain = toda_lattice_chain(lattice);
    const bool fixed = chain->ends == TODA_ENDS_FIXED;
    int64_t first;
    size_t sites;
    toda_lattice_bonds(lattice, &first, &sites);
    if (!todai_chain_keeps_length(chain)) {
        first -= (int64_t)count / 2;
        sites += count + 1;
    }
    TODAI_TRY(todai_check_sites(first - REACH, sites + 2 * (size_t)REACH + 1, error));

    double traces[TODA_MAX_INTEGRALS] = {0};
    for (size_t done = 0; done < sites; done += BLOCK) {
        if (done % SITES_PER_REPORT == 0 && done)
            TODAI_TRY(todai_report(lattice->listener, (double)done / (double)sites, error));
        add_block(&job, first + (int64_t)done, sites - done < BLOCK ? sites - done : BLOCK, traces);
    }
    if (fixed)
        share_walls(&job, (int64_t)sites, traces);
    for (size_t j = 0; j < count; j++)
        integrals[j] = job.toda.stiffness * traces[j] / (double)(j + 1);
    return count && !fixed ? toda_lattice_momentum(lattice, integrals, error) : TODA_OK;
}
