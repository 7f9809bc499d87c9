/* The actions of the Toda ring, in doubles.
 *
 * Scaled as in standard.h, the ring's transfer matrix has the trace Delta(mu), and Delta^2 - 4 is
 * the product of mu - E over the 2N edges E of the bands. The action of a gap is the integral
 * across it of arccosh|Delta / 2|, divided by pi; see docs/appendix/ring-method.md. */
#include <float.h>
#include <stdlib.h>
#include <toda/ring.h>

#include "algebra/jacobi.h"
#include "core/double_double.h"
#include "core/memory.h"
#include "core/status.h"
#include "state/lattice/state.h"
#include "state/modes/linear.h"

#define PI 3.14159265358979323846

/* Smaller data, and data of a chain with B = 0, is scaled up to this amplitude. There the ring is
 * harmonic to rounding, and double-double still resolves its gaps. */
#define LEAST_AMPLITUDE 0x1p-54

/* The tanh-sinh rule, which is at ease with the roots and logarithms at a gap's ends. The step
 * serves bands of any width to 1e-15, and the last node is within 1e-15 of its end. */
#define NODE_STEP 0.0625
enum { NODES = 50 };

typedef struct node {
    double near, far; /* from the two ends, in half widths */
    double log_root;  /* log sqrt(near far) */
    double weight;
} node;

typedef struct spectrum {
    size_t sites;
    double *log_w, *b;
    double *edges; /* 2N, rising; gap j lies between 2j + 1 and 2j + 2 */
    dd *w;
    double amplitude; /* of log w and b */
    double unit;      /* of action, times amplitude^2 */
    node nodes[NODES + 1];
    todai_listener listener;
    double done;
} spectrum;

/* Takes the mean out, and returns it. The second pass removes the rounding of the first. */
static double centre(double *values, size_t count)
{
    double total = 0;
    for (int pass = 0; pass < 2; pass++) {
        double mean = 0;
        for (size_t i = 0; i < count; i++)
            mean += values[i] / (double)count;
        for (size_t i = 0; i < count; i++)
            values[i] -= mean;
        total += mean;
    }
    return total;
}

static toda_status standardise(spectrum *s, const toda_lattice *lattice,
                               const todai_nearest_toda *toda, toda_error *error)
{
    double *r = s->log_w, *p = s->b, size = 0;
    todai_read_unfolded(lattice, 1, s->sites, r, p);
    const double sound = exp(-toda->decay * centre(r, s->sites) / 2);
    const double impedance = sqrt(toda->stiffness) * sqrt(toda->mass) * sound;
    centre(p, s->sites);
    for (size_t n = 0; n < s->sites; n++)
        size = fmax(size, fmax(fabs(r[n]), fabs(p[n]) / impedance));
    s->amplitude = fmax(fabs(toda->decay) * size, LEAST_AMPLITUDE);
    s->unit = impedance * size * size;
    const double signed_amplitude = toda->decay < 0 ? -s->amplitude : s->amplitude;
    bool is_in_range = isfinite(s->unit) && impedance > 0;
    for (size_t n = 0; n < s->sites; n++) {
        s->log_w[n] = size > 0 ? -signed_amplitude * (r[n] / size) : 0;
        s->b[n] = size > 0 ? -signed_amplitude * (p[n] / impedance / size) : 0;
        s->w[n] =
            fabs(s->log_w[n]) < 0.5 ? dd_two_sum(1, expm1(s->log_w[n])) : dd_of(exp(s->log_w[n]));
        is_in_range &= s->w[n].hi < 1e180 && fabs(s->b[n]) < 1e90;
    }
    return is_in_range ? TODA_OK
                       : TODAI_FAIL(error, TODA_ERROR_LIMIT,
                                    "the state is too violent for its actions: an entry of the Lax "
                                    "matrix is past 1e90");
}

static int ascending(const void *left, const void *right)
{
    const double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

/* Each of the two eigenproblems counts as a quarter of the work. */
static int report_edges(double fraction, void *context)
{
    const spectrum *s = context;
    return todai_report(s->listener, s->done + fraction / 4, NULL) != TODA_OK;
}

/* The eigenvalues of the periodic and the antiperiodic matrix. */
static toda_status find_edges(spectrum *s, double *beside, toda_error *error)
{
    for (size_t n = 0; n < s->sites; n++)
        beside[n] = exp(s->log_w[n] / 2);
    const todai_jacobi matrix = {s->sites, true, s->b, beside};
    for (size_t half = 0; half < 2; half++) {
        TODAI_TRY(todai_jacobi_values(&matrix, s->edges + half * s->sites,
                                      (todai_listener){report_edges, s}, error));
        beside[s->sites - 1] = -beside[s->sites - 1];
        s->done += 0.25;
    }
    qsort(s->edges, 2 * s->sites, sizeof *s->edges, ascending);
    return TODA_OK;
}

/* log of the product of |mu - E| over the edges of all other gaps, for mu at these distances from
 * this gap's lower and upper edge. */
static double log_other_edges(const spectrum *s, size_t gap, double above, double below)
{
    const size_t low = 2 * gap + 1, high = low + 1;
    double product = 1, logarithm = 0;
    for (size_t i = 0; i < 2 * s->sites; i++) {
        if (i < low)
            product *= s->edges[low] - s->edges[i] + above;
        else if (i > high)
            product *= s->edges[i] - s->edges[high] + below;
        if (product > 1e100 || product < 1e-100) {
            logarithm += log(product);
            product = 1;
        }
    }
    return logarithm + log(product);
}

/* Delta^2 - 4, from the transfer matrix [[A, B], [C, D]] as (A - D)^2 + 4 B C. In a narrow gap the
 * matrix is near +-1, so this form has no large terms to cancel. */
static double discriminant(const spectrum *s, dd mu)
{
    dd top[2] = {dd_of(1), dd_of(0)}, bottom[2] = {dd_of(0), dd_of(1)};
    for (size_t n = 0; n < s->sites; n++) {
        const dd offset = dd_add_double(mu, -s->b[n]), bond = s->w[(n ? n : s->sites) - 1];
        for (int column = 0; column < 2; column++) {
            const dd next = dd_add_sloppy(dd_multiply(offset, top[column]),
                                          dd_negate(dd_multiply(bond, bottom[column])));
            bottom[column] = top[column];
            top[column] = next;
        }
    }
    const dd skew = dd_subtract(top[0], bottom[1]);
    return dd_add(dd_multiply(skew, skew), dd_scale(dd_multiply(top[1], bottom[0]), 4)).hi;
}

/* The edges are good only to the rounding of the whole spectrum. But the discriminant over the
 * other edges' product is the parabola half_width^2 - (mu - middle)^2, so two values of it give a
 * narrow gap to full relative accuracy. */
static double half_width_of(const spectrum *s, size_t gap)
{
    const double *edge = s->edges + 2 * gap + 1, rough = (edge[1] - edge[0]) / 2;
    const double rounding = DBL_EPSILON * fmax(-s->edges[0], s->edges[2 * s->sites - 1]);
    const double band = fmin(edge[0] - edge[-1], edge[2] - edge[1]);
    if (band < fmax(4 * rough, 1e6 * rounding))
        return rough;
    dd middle = dd_two_sum(edge[0], rough);
    double half_width = rough, reach = fmax(rough, rounding);
    for (int pass = 0; pass < 2; pass++) {
        double heights[2];
        for (int side = 0; side < 2; side++) {
            const double x = side ? reach : -reach;
            heights[side] = discriminant(s, dd_add_double(middle, x)) *
                            exp(-log_other_edges(s, gap, rough + x, rough - x));
        }
        const double shift = (heights[1] - heights[0]) / (4 * reach);
        const double square = (heights[0] + heights[1]) / 2 + reach * reach + shift * shift;
        if (!isfinite(square))
            break;
        half_width = sqrt(fmax(square, 0));
        if (half_width > 100 * rounding)
            break;
        middle = dd_add_double(middle, shift);
        reach = fmax(half_width, 1e-4 * rounding);
    }
    return half_width;
}

static void place_nodes(node *nodes)
{
    for (int k = 0; k <= NODES; k++) {
        const double u = PI / 2 * sinh(k * NODE_STEP), sech = 1 / cosh(u);
        nodes[k] = (node){exp(-u) * sech, exp(u) * sech, log(sech),
                          NODE_STEP * PI / 2 * cosh(k * NODE_STEP) * sech * sech / (k ? 1 : 2)};
    }
}

/* arccosh|Delta / 2| is arcsinh of half the root of Delta^2 - 4. */
static double action_of(const spectrum *s, size_t gap)
{
    const double half_width = half_width_of(s, gap), log_width = log(half_width);
    double sum = 0;
    for (const node *at = s->nodes; half_width > 0 && at <= s->nodes + NODES; at++)
        for (int side = 0; side < 2; side++) {
            const double above = half_width * (side ? at->far : at->near);
            const double below = half_width * (side ? at->near : at->far);
            const double log_root =
                log_width + at->log_root + log_other_edges(s, gap, above, below) / 2;
            sum += at->weight * (log_root > 40 ? log_root : asinh(exp(log_root) / 2));
        }
    return s->unit * (half_width / s->amplitude) * (sum / s->amplitude) / PI;
}

static toda_status integrate_gaps(spectrum *s, size_t count, double *actions, toda_error *error)
{
    enum { GAPS_BETWEEN_REPORTS = 64 };
    place_nodes(s->nodes);
    for (size_t k = 0; k < count; k++) {
        if ((k + 1) % GAPS_BETWEEN_REPORTS == 0)
            TODAI_TRY(todai_report(s->listener, s->done + (double)k / (double)count / 2, error));
        actions[k] = action_of(s, k);
    }
    return TODA_OK;
}

static toda_status check_count(const toda_chain *chain, size_t count, toda_error *error)
{
    if (!todai_chain_keeps_length(chain))
        return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED,
                          "only rings and fixed chains have gaps, and so a list of actions; on the "
                          "infinite lattice, use the Lax spectrum or the Toda integrals");
    if (chain->particles > TODA_RING_MAX_PARTICLES)
        return TODAI_FAIL(error, TODA_ERROR_LIMIT,
                          "%zu particles are past the actions' limit of %d; use the Toda integrals",
                          chain->particles, TODA_RING_MAX_PARTICLES);
    const size_t most = chain->particles - (chain->ends == TODA_ENDS_PERIODIC);
    if (count > most)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "this chain has %zu actions, and not %zu",
                          most, count);
    return TODA_OK;
}

/* A fixed chain's mode k is the pair k and -k of the ring that it forms with its mirror image.
 * That ring has twice the energy, so each of the two has the chain's action. */
toda_status toda_lattice_actions(const toda_lattice *lattice, size_t count, double *actions,
                                 toda_error *error)
{
    TODAI_REQUIRE(lattice, error);
    todai_nearest_toda toda;
    const toda_chain *chain = toda_lattice_chain(lattice);
    TODAI_TRY(todai_nearest_toda_of(lattice, "Toda actions", &toda, error));
    TODAI_TRY(check_count(chain, count, error));
    if (count == 0)
        return TODA_OK;
    TODAI_REQUIRE(actions, error);

    const size_t sites =
        chain->ends == TODA_ENDS_FIXED ? 2 * chain->particles + 2 : chain->particles;
    double *room = todai_allocate(5 * sites, sizeof *room);
    spectrum s = {
        .sites = sites, .w = todai_allocate(sites, sizeof(dd)), .listener = lattice->listener};
    toda_status status = room && s.w ? TODA_OK : TODAI_OUT_OF_MEMORY(error, "the actions");
    if (status == TODA_OK) {
        s.log_w = room;
        s.b = room + sites;
        s.edges = room + 2 * sites;
        status = standardise(&s, lattice, &toda, error);
    }
    if (status == TODA_OK)
        status = find_edges(&s, room + 4 * sites, error);
    if (status == TODA_OK)
        status = integrate_gaps(&s, count, actions, error);
    todai_free(room);
    todai_free(s.w);
    return status;
}
