/* The average vector field method (Quispel and McLaren, J. Phys. A 41, 2008): a step is the
 * midpoint rule's, with the force averaged along the straight path from the old q to the new. The
 * work done is then exactly the potential energy lost. It is built from the public frame calls
 * alone, and solved by fixed-point iteration, which converges while dt omega is below about 2. */
#include "steppers/methods/conserving.h"

#include <math.h>
#include <stdbool.h>
#include <string.h>

/* Enough to reach round-off if each iteration gains a factor of 0.85. */
enum { MOST_ITERATIONS = 250, MOST_PANELS = 32, NODES = 5 };

/* Relative to the state: a change that no bit of the result would show, and the largest change that
 * counts as round-off once the changes have stopped falling. */
#define INVISIBLE 0x1p-60
#define ROUND_OFF 0x1p-36

/* Lobatto's rule, of degree 7, and its difference from Simpson's. Its relative error is about the
 * square of that difference, and so is rounding if the difference is below SMOOTH. */
static const double nodes[NODES] = {0, 0.17267316464601143, 0.5, 0.82732683535398857, 1};
static const double weights[NODES] = {1.0 / 20, 49.0 / 180, 16.0 / 45, 49.0 / 180, 1.0 / 20};
static const double null_rule[NODES] = {-7.0 / 60, 49.0 / 180, -14.0 / 45, 49.0 / 180, -7.0 / 60};
#define SMOOTH 0x1p-27

/* The rule's error is hardly ever this many times that difference, even at a kink. */
#define CREDIBLE 1e5

/* The scratch arrays. */
enum {
    START,    /* x with the time of the middle of the step, at which all forces are taken */
    PATH,     /* the change of x, without that of the time */
    MOMENTA,  /* in the middle of the step */
    FORCE,    /* the mean, as last found */
    RENEWED,  /* and as found anew */
    ZEROS,    /* a drift by these moves only the time */
    ENERGIES, /* of the bonds at START */
    POINT,
    SUM,
    DOUBT,
    VALUES,
    SCRATCH_ARRAYS = VALUES + NODES
};

/* NaN if an entry is. */
static double largest(const double *values, size_t count)
{
    double most = 0, sum = 0;
    for (size_t i = 0; i < count; i++) {
        most = fabs(values[i]) > most ? fabs(values[i]) : most;
        sum += values[i];
    }
    return isnan(sum) ? sum : most;
}

static void add(toda_frame *frame, double *sum, const double *base, double h, const double *terms)
{
    toda_frame_combine(frame, sum, base, 1, &h, &terms);
}

static const double *point_at(toda_frame *frame, double share)
{
    double *const *work = frame->scratch;
    add(frame, work[POINT], work[START], share, work[PATH]);
    return work[POINT];
}

/* Where the rule is in doubt, the mean tension is the difference quotient of the bond's energy.
 * That is exact even across a kink, but on a short path it would lose its digits. */
static void mend_tensions(toda_frame *frame)
{
    double *const *work = frame->scratch;
    const double *first = work[VALUES], *last = work[VALUES + NODES - 1];
    double *energies = NULL;
    for (size_t i = 0; i < frame->sites; i++) {
        /* A second null rule, of the odd part, covers the places where the first changes sign. Its
         * weight makes both pass SMOOTH on the same path of an exponential. */
        const double inner = (work[VALUES + 3][i] - work[VALUES + 1][i]) / (nodes[3] - nodes[1]);
        const double doubt = fabs(work[DOUBT][i]) + 0x1p-12 * fabs(last[i] - first[i] - inner);
        if (!(doubt > SMOOTH * fabs(last[i] - first[i]) + 0x1p-50 * fabs(last[i])))
            continue;
        if (!energies) {
            energies = work[VALUES + 2];
            toda_frame_bond_energies(frame, work[POINT], energies);
        }
        const double quotient =
            (energies[i] - work[ENERGIES][i]) / (work[POINT][i] - work[START][i]);
        if (fabs(quotient - work[SUM][i]) <= CREDIBLE * doubt)
            work[SUM][i] = quotient;
    }
}

/* Leaves the bonds' mean force in RENEWED, and returns the largest mean tension. */
static double average_bonds(toda_frame *frame)
{
    double *const *work = frame->scratch;
    const double *const *values = (const double *const *)work + VALUES;
    for (int j = 0; j < NODES; j++)
        toda_frame_tensions(frame, point_at(frame, nodes[j]), work[VALUES + j]);
    toda_frame_combine(frame, work[SUM], NULL, NODES, weights, values);
    toda_frame_combine(frame, work[DOUBT], NULL, NODES, null_rule, values);
    mend_tensions(frame);
    toda_frame_force_of_tensions(frame, work[SUM], work[RENEWED]);
    return largest(work[SUM], frame->sites);
}

/* Leaves the mean of all other forces in SUM, and the null rule's sum in DOUBT. */
static void average_others(toda_frame *frame, int panels)
{
    double *const *work = frame->scratch;
    double *force = work[VALUES], *spare = work[VALUES + 1], *of_bonds = work[VALUES + 2];
    for (int k = 0; k < panels * NODES; k++) {
        const int panel = k / NODES, j = k % NODES;
        const double *x = point_at(frame, (panel + nodes[j]) / panels);
        toda_frame_rhs(frame, x, work[MOMENTA], spare, force);
        toda_frame_tensions(frame, x, spare);
        toda_frame_force_of_tensions(frame, spare, of_bonds);
        add(frame, force, force, -1, of_bonds);
        add(frame, work[SUM], k ? work[SUM] : NULL, weights[j] / panels, force);
        add(frame, work[DOUBT], k ? work[DOUBT] : NULL, null_rule[j] / panels, force);
    }
}

/* Leaves in RENEWED the mean force along the path that FORCE leads to. Returns the size of the
 * terms that it is made of. */
static double renew_force(toda_frame *frame, double dt)
{
    double *const *work = frame->scratch;
    add(frame, work[MOMENTA], frame->y, dt / 2, work[FORCE]);
    memset(work[PATH], 0, frame->count * sizeof(double));
    toda_frame_drift(frame, dt, work[PATH], work[MOMENTA]);
    toda_frame_drift(frame, -dt, work[PATH], work[ZEROS]);
    double size = average_bonds(frame);
    /* Only a frame with the extra entries has other forces. */
    if (frame->count == frame->sites)
        return size;
    average_others(frame, 1);
    size = fmax(size, largest(work[SUM], frame->sites));
    const double doubt = largest(work[DOUBT], frame->sites);
    int panels = 1;
    while (panels < MOST_PANELS && doubt > SMOOTH * size * panels * panels * panels * panels)
        panels *= 2;
    if (panels > 1)
        average_others(frame, panels);
    add(frame, work[RENEWED], work[RENEWED], 1, work[SUM]);
    return size;
}

/* The iteration runs until rounding stops it, since any fixed tolerance would make the energy
 * drift. */
static bool find_mean_force(toda_frame *frame, double dt)
{
    double *const *work = frame->scratch;
    const size_t bytes = frame->count * sizeof(double);
    memcpy(work[START], frame->x, bytes);
    toda_frame_drift(frame, dt / 2, work[START], work[ZEROS]);
    toda_frame_bond_energies(frame, work[START], work[ENERGIES]);
    memset(work[FORCE], 0, bytes);
    const double momentum = largest(frame->y, frame->sites);
    double earlier = INFINITY;
    for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
        const double size = fmax(momentum, fabs(dt) * renew_force(frame, dt));
        add(frame, work[FORCE], work[FORCE], -1, work[RENEWED]);
        const double change = fabs(dt) * largest(work[FORCE], frame->sites);
        memcpy(work[FORCE], work[RENEWED], bytes);
        if (!isfinite(change))
            return false;
        if (change <= INVISIBLE * size || (change >= earlier && change <= ROUND_OFF * size))
            return true;
        earlier = change;
    }
    return false;
}

static toda_status advance(void *self, toda_frame *frame, double dt, uint64_t steps,
                           toda_error *error)
{
    (void)self;
    double *const *work = frame->scratch;
    memset(work[ZEROS], 0, frame->count * sizeof(double));
    for (uint64_t step = 0; step < steps; step++) {
        if (!find_mean_force(frame, dt))
            return toda_error_set(error, TODA_ERROR_BLOWUP,
                                  "the mean force of avf2 does not converge; use a smaller step");
        add(frame, work[MOMENTA], frame->y, dt / 2, work[FORCE]);
        toda_frame_drift(frame, dt, frame->x, work[MOMENTA]);
        add(frame, frame->y, frame->y, dt, work[FORCE]);
    }
    return TODA_OK;
}

const toda_method todai_avf2 = {.size = sizeof(toda_method),
                                .name = "avf2",
                                .summary = "average vector field, conserves the energy",
                                .order = 2,
                                .flags = TODA_METHOD_CONSERVES_ENERGY | TODA_METHOD_REVERSIBLE |
                                         TODA_METHOD_IMPLICIT,
                                .storage.scratch_arrays = SCRATCH_ARRAYS,
                                .advance = advance};
