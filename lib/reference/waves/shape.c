/* A wave R(n - c t) has m c^2 R = T * s V'(R), the convolution with the unit tent. With the
 * stiffness k at rest and the excess force N(R) = s V'(R) - k R, this is R = G * N(R), where G has
 * the transform T / (m c^2 - k T). It is solved for even R on a periodic grid: first by spectral
 * renormalisation (Ablowitz and Musslimani, Opt. Lett. 30, 2005), which converges from afar, and
 * then by Newton's method. */
#include "reference/waves/shape.h"

#include <float.h>
#include <string.h>

#include "core/memory.h"
#include "fourier/fourier.h"
#include "reference/waves/gmres.h"
#include "reference/waves/vectors.h"

/* Only a potential with a kink needs the most points. */
enum { FEWEST_POINTS = 64, MOST_POINTS = 16384, LONGEST_HALF = 1 << 20 };

/* The points from the crest to the edge, which is `half` sites away. */
typedef struct grid {
    todai_carrier *carrier;
    size_t count;
    double half;
    todai_fourier *fourier;
    double *strain, *green, *stiffening, *excess, *trial, *change, *basis; /* one allocation */
} grid;

static void grid_free(grid *g)
{
    todai_fourier_free(g->fourier);
    todai_free(g->strain);
}

static bool grid_new(grid *g, todai_carrier *carrier, size_t intervals, double half)
{
    const size_t count = intervals + 1;
    *g = (grid){.carrier = carrier, .count = count, .half = half};
    g->fourier = todai_fourier_new(2 * intervals);
    g->strain = todai_allocate(count, (7 + TODAI_GMRES_DEPTH) * sizeof(double));
    if (!g->fourier || !g->strain)
        return false;
    double **const arrays[] = {&g->green, &g->stiffening, &g->excess,
                               &g->trial, &g->change,     &g->basis};
    for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++)
        *arrays[i] = g->strain + (i + 1) * count;
    return true;
}

static double spacing(const grid *g)
{
    return g->half / (double)(g->count - 1);
}

/* The transform of the unit box, whose square is that of the tent. */
static double box(const grid *g, size_t harmonic)
{
    const double angle = TODAI_PI * (double)harmonic / (2 * g->half);
    return harmonic ? sin(angle) / angle : 1;
}

/* The cosine transform, which is its own inverse but for a factor of 2 (count - 1). */
static void transform(const grid *g, double *values)
{
    const size_t length = 2 * (g->count - 1);
    todai_phasor *input = todai_fourier_input(g->fourier);
    for (size_t i = 0; i < length; i++)
        input[i] = (todai_phasor){values[i < g->count ? i : length - i], 0};
    const todai_phasor *output = todai_fourier_run(g->fourier);
    for (size_t i = 0; i < g->count; i++)
        values[i] = output[i].re;
}

/* Turns values into the coefficients of their cosine series. */
static void expand(const grid *g, double *values)
{
    transform(g, values);
    todai_stretch(g->count, values, 1 / (double)(g->count - 1));
    values[0] /= 2;
    values[g->count - 1] /= 2;
}

static void set_green(const grid *g)
{
    for (size_t i = 0; i < g->count; i++) {
        const double tent = box(g, i) * box(g, i);
        g->green[i] = tent / (g->carrier->inertia - g->carrier->rest.curvature * tent) /
                      (2 * (double)(g->count - 1));
    }
}

static void convolve(const grid *g, double *values)
{
    transform(g, values);
    for (size_t i = 0; i < g->count; i++)
        values[i] *= g->green[i];
    transform(g, values);
}

static void set_excess(const grid *g, const double *strain, double factor, double *excess)
{
    for (size_t i = 0; i < g->count; i++) {
        const double r = factor * strain[i];
        excess[i] = todai_carrier_at(g->carrier, TODAI_SLOPE, r) - g->carrier->rest.curvature * r;
    }
}

/* The trapezoidal rule. */
static double overlap(const grid *g, const double *x, const double *y)
{
    return todai_inner(g->count, x, y) - x[0] * y[0] / 2;
}

/* Whether <U, N(factor U)> has passed factor times `target`, for U in `trial`. */
static bool overshoots(const grid *g, double factor, double target)
{
    set_excess(g, g->trial, factor, g->excess);
    return !(overlap(g, g->trial, g->excess) < factor * target);
}

/* Replaces R by the multiple of U = G * N(R) that satisfies the equation on average. Returns the
 * relative change, or 0 if there is no such multiple. */
static double renormalise(const grid *g)
{
    set_excess(g, g->strain, 1, g->excess);
    memcpy(g->trial, g->excess, g->count * sizeof(double));
    convolve(g, g->trial);
    const double target = overlap(g, g->trial, g->excess);
    double near = g->strain[0] / g->trial[0], far = near;
    if (!(near > 0 && target > 0))
        return 0;
    const bool is_high = overshoots(g, near, target);
    for (int tries = 0; overshoots(g, far, target) == is_high; tries++) {
        if (tries == 60)
            return 0;
        near = far;
        far *= is_high ? 1 / 1.05 : 1.05;
    }
    for (int halving = 0; halving < 16; halving++) {
        const double middle = (near + far) / 2;
        *(overshoots(g, middle, target) == is_high ? &near : &far) = middle;
    }
    todai_stretch(g->count, g->trial, is_high ? far : near);
    const double change = todai_largest_gap(g->count, g->trial, g->strain) / fabs(g->trial[0]);
    memcpy(g->strain, g->trial, g->count * sizeof(double));
    return change;
}

static void linearised(const double *x, double *product, void *context)
{
    const grid *g = context;
    for (size_t i = 0; i < g->count; i++)
        product[i] = g->stiffening[i] * x[i];
    convolve(g, product);
    todai_combine(g->count, product, x, -1, product);
}

/* Leaves G * N(R) - R in `excess`, and returns its length. */
static double defect(const grid *g, const double *strain)
{
    set_excess(g, strain, 1, g->excess);
    convolve(g, g->excess);
    todai_combine(g->count, g->excess, g->excess, -1, strain);
    return todai_length(g->count, g->excess);
}

/* Newton's method, until its steps cease to help. Returns the relative size of the last. */
static double polish(grid *g)
{
    set_green(g);
    double miss = defect(g, g->strain), step = INFINITY;
    for (int iteration = 0; iteration < 40 && isfinite(miss); iteration++) {
        for (size_t i = 0; i < g->count; i++)
            g->stiffening[i] = todai_carrier_at(g->carrier, TODAI_CURVATURE, g->strain[i]) -
                               g->carrier->rest.curvature;
        memcpy(g->change, g->excess, g->count * sizeof(double));
        todai_gmres(linearised, g, g->count, 1e-6, g->change, g->basis);
        step = todai_largest_gap(g->count, g->change, NULL) / fabs(g->strain[0]);
        double share = fmin(1, 0.25 / step), next = INFINITY;
        for (int tries = step < 1e-9 ? 1 : 8; tries > 0 && !(next < miss); tries--) {
            todai_combine(g->count, g->trial, g->strain, share, g->change);
            next = defect(g, g->trial);
            share /= 2;
        }
        if (!(next < miss))
            break;
        memcpy(g->strain, g->trial, g->count * sizeof(double));
        miss = next;
        if (step < 4 * DBL_EPSILON)
            break;
    }
    return step;
}

static double solve_from_sketch(grid *g, const todai_sketch *sketch)
{
    double step = INFINITY;
    /* A wave with a flat top is better left as it was sketched. */
    for (int rounds = 50; rounds >= 0 && !(step < 1e-6); rounds -= 50) {
        set_green(g);
        for (size_t i = 0; i < g->count; i++)
            g->strain[i] = todai_sketch_at(sketch, spacing(g) * (double)i);
        for (int round = 0; round < rounds && renormalise(g) > 1e-3;)
            round++;
        step = polish(g);
        /* Rest solves the equation too, and so may a uniform strain or a train of waves. */
        if (!(g->strain[0] / sketch->crest > 0.1 &&
              fabs(g->strain[g->count - 1]) < 1e-2 * fabs(g->strain[0])))
            step = INFINITY;
    }
    return step;
}

/* Starts a grid with half the spacing from a coarse one's solution, and returns how far its own
 * then lies from that, as a share of the crest. */
static double solve_from_coarse(grid *fine, const grid *coarse, double *step)
{
    memcpy(fine->strain, coarse->strain, coarse->count * sizeof(double));
    expand(coarse, fine->strain);
    todai_stretch(coarse->count - 1, fine->strain + 1, 0.5);
    transform(fine, fine->strain);
    *step = polish(fine);
    double gap = 0;
    for (size_t i = 0; i < coarse->count; i++)
        gap = fmax(gap, fabs(fine->strain[2 * i] - coarse->strain[i]));
    return gap / fabs(fine->strain[0]);
}

/* Refines the grid until the solution settles. `doubt` is infinite if none was found. */
static toda_status refine(grid *g, const todai_sketch *sketch, todai_listener listener,
                          double *doubt, toda_error *error)
{
    double step = solve_from_sketch(g, sketch), gap = INFINITY;
    for (int failures = 0;
         g->count <= MOST_POINTS && gap > 8 * (step + DBL_EPSILON) * (step < 1);) {
        TODAI_TRY(todai_report(listener, (double)g->count / (2 * MOST_POINTS), error));
        grid coarse = *g;
        const bool has_room = grid_new(g, coarse.carrier, 2 * (coarse.count - 1), coarse.half);
        if (has_room && step < 1e-6)
            gap = solve_from_coarse(g, &coarse, &step);
        else if (has_room)
            step = solve_from_sketch(g, sketch);
        grid_free(&coarse);
        if (!has_room)
            return TODAI_OUT_OF_MEMORY(error, "the solitary wave");
        if (!(step < 1e-6))
            gap = INFINITY;
        if (isinf(gap) && ++failures == 5)
            break;
    }
    *doubt = gap + step;
    return TODA_OK;
}

/* The momentum is the force's mean over a site, divided by -c. */
static void momentum_series(const grid *g, double *series)
{
    for (size_t i = 0; i < g->count; i++)
        series[i] = todai_carrier_at(g->carrier, TODAI_SLOPE, g->strain[i]);
    expand(g, series);
    for (size_t i = 0; i < g->count; i++)
        series[i] *= -box(g, i) / g->carrier->speed;
}

static double energy(const grid *g)
{
    momentum_series(g, g->trial);
    const double squares = todai_inner(g->count, g->trial, g->trial) + g->trial[0] * g->trial[0];
    double sum = -todai_carrier_at(g->carrier, TODAI_ENERGY, g->strain[0]);
    for (size_t i = 0; i < g->count && fabs(g->strain[i]) > 1e-6 * fabs(g->strain[0]); i++)
        sum += 2 * todai_carrier_at(g->carrier, TODAI_ENERGY, g->strain[i]);
    return spacing(g) * sum + g->half * squares / (2 * g->carrier->mass);
}

/* A wave is unstable where a faster one has less energy (Friesecke and Pego, Nonlinearity 17, 2004;
 * Cuevas-Maraver et al., Phys. Rev. E 96, 2017). This spoils the grid's solution. */
static bool faster_has_more_energy(grid *g)
{
    const double before = energy(g);
    todai_carrier *carrier = g->carrier, faster = *carrier;
    faster.inertia += 1e-4 * (faster.inertia - faster.rest.curvature);
    faster.speed = copysign(sqrt(faster.inertia / faster.mass), faster.speed);
    g->carrier = &faster;
    const bool has_more = polish(g) < 1e-6 && energy(g) > before;
    g->carrier = carrier;
    return has_more;
}

static void describe(todai_wave_shape *shape, grid *g, double doubt)
{
    todai_carrier *carrier = g->carrier;
    const double crest = shape->crest = g->strain[0];
    memcpy(shape->strain, g->strain, g->count * sizeof(double));
    expand(g, shape->strain);
    momentum_series(g, shape->momentum);

    size_t edge = g->count - 1;
    while (fabs(g->strain[edge]) < 1e-14 * fabs(crest))
        edge--;
    while (edge < g->count - 1 && g->strain[edge] / crest > DBL_EPSILON / 2)
        edge++;
    shape->reach = fmin(spacing(g) * (double)edge + 0.5, g->half);
    shape->size = fmax(fabs(crest), fabs(todai_wave_shape_at(shape, shape->momentum, 0)));

    double steepness = 0, softest = 0;
    for (size_t i = 1; i < g->count; i++) {
        steepness = fmax(steepness, fabs((g->strain[i] - g->strain[i - 1]) / crest) / spacing(g));
        softest = fmin(softest, todai_carrier_at(carrier, TODAI_CURVATURE, g->strain[i - 1]));
    }
    /* The force magnifies an error of R by this, and the speed's margin over sound that of c. */
    const double power = fmax(1, crest * todai_carrier_at(carrier, TODAI_CURVATURE, crest) /
                                     todai_carrier_at(carrier, TODAI_SLOPE, crest));
    const double margin = 1 - carrier->rest.curvature / carrier->inertia;
    shape->doubt =
        doubt + DBL_EPSILON * (16 + 2 * power + 2 / margin) + fabs(g->strain[g->count - 1] / crest);
    const double rate = fabs(carrier->speed) * steepness;
    shape->drift = power * margin * rate;
    shape->growth = faster_has_more_energy(g) ? 0 : rate + 2 * sqrt(-softest / carrier->mass);
}

static toda_status find(todai_wave_shape *shape, grid *g, todai_carrier *carrier,
                        const todai_sketch *sketch, todai_listener listener, toda_error *error)
{
    /* exp(-36) is rounding. Without sound, the tails fall faster than any exponential. */
    double half = 2 * sketch->core + 36 / sketch->decay + 4, doubt = INFINITY;
    for (int tries = 0; tries < 3; tries++) {
        if (!(half <= LONGEST_HALF))
            return TODAI_FAIL(error, TODA_ERROR_LIMIT,
                              "so near the speed of sound, the solitary wave is longer than the "
                              "limit of %d sites",
                              2 * LONGEST_HALF);
        size_t intervals = FEWEST_POINTS;
        while (intervals < MOST_POINTS / 2 && (double)intervals < 16 * half / sketch->core)
            intervals *= 2;
        grid_free(g);
        if (!grid_new(g, carrier, intervals, half))
            return TODAI_OUT_OF_MEMORY(error, "the solitary wave");
        TODAI_TRY(refine(g, sketch, listener, &doubt, error));
        if (!(fabs(g->strain[g->count - 1] / g->strain[0]) > doubt + 4 * DBL_EPSILON))
            break;
        half *= 2;
    }
    if (!(doubt < 1e-3))
        return TODAI_FAIL(error, TODA_ERROR_ACCURACY,
                          "no solitary wave of speed %.15g was found near the crest r = %.3g of "
                          "the continuum; the chain may have none, or one too sharp to resolve",
                          carrier->speed, sketch->crest);
    shape->terms = g->count;
    shape->wavenumber = TODAI_PI / g->half;
    shape->strain = todai_allocate(g->count, 2 * sizeof(double));
    if (!shape->strain)
        return TODAI_OUT_OF_MEMORY(error, "the solitary wave");
    shape->momentum = shape->strain + g->count;
    describe(shape, g, doubt);
    return TODA_OK;
}

toda_status todai_wave_shape_find(todai_wave_shape *shape, todai_carrier *carrier,
                                  const todai_sketch *sketch, todai_listener listener,
                                  toda_error *error)
{
    grid g = {0};
    const toda_status status = find(shape, &g, carrier, sketch, listener, error);
    grid_free(&g);
    return status;
}

double todai_wave_shape_at(const todai_wave_shape *shape, const double *series, double x)
{
    double sum = 0;
    for (size_t i = fabs(x) <= shape->reach ? shape->terms : 0; i-- > 0;)
        sum += series[i] * cos(shape->wavenumber * x * (double)i);
    return sum;
}
