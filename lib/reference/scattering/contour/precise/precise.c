#include "reference/scattering/contour/precise/precise.h"

#include <toda/kernel.h>

#include "core/memory.h"
#include "reference/scattering/contour/flips.h"
#include "reference/scattering/contour/panels.h"
#include "reference/scattering/contour/precise/coefficients.h"
#include "reference/scattering/contour/precise/eliminate.h"
#include "reference/scattering/contour/precise/quadrature.h"
#include "reference/scattering/contour/precise/scalar.h"
#include "reference/scattering/forward/jost.h"

static const precise_kernels *fastest_kernels(void)
{
#ifdef __x86_64__
    if (toda_kernel_available(TODA_KERNEL_AVX2))
        return &todai_precise_avx2;
#endif
    return &todai_precise_portable;
}

precise_state *todai_precise_new(void)
{
    precise_state *s = todai_allocate(1, sizeof *s);
    double *rows = s ? todai_allocate(ROWS_CAPACITY, sizeof *rows) : NULL;
    if (!rows) {
        todai_free(s);
        return NULL;
    }
    s->rows = rows;
    s->kernels = fastest_kernels();
    return s;
}

void todai_precise_free(precise_state *s)
{
    if (s)
        todai_free(s->rows);
    todai_free(s);
}

/* Finds again what the radiation does to each soliton. */
static void pass_solitons(precise_state *s, contour *c)
{
    const orientation *o = c->orientation;
    for (int first = 0; first < o->data->count; first += FULL_ORDER) {
        const int count = (int)fmin(FULL_ORDER, o->data->count - first);
        ctriple excess[FULL_ORDER], logs[FULL_ORDER];
        for (int j = 0; j < count; j++) {
            const triple zeta = xp_scale(o->data->solitons[first + j].zeta, -o->sign);
            excess[j] = xc_add_limb(xc_times(c->turn, zeta), -1);
        }
        todai_precise_outer_log(s, count, excess, logs);
        for (int j = 0; j < count; j++)
            todai_flips_set_passed(c, first + j, dd_of_triple(logs[j].re));
    }
}

/* Behind the front, a loop carries waves that wind the wrong way. Where all is reflected they act
 * as Airy's kernel does, whose largest eigenvalue is within exp(-sqrt(8/9) t angle^3) of 1. It is
 * never nearer than |T|^2. */
static double log_loop_amplification(const contour *c)
{
    const orientation *o = c->orientation;
    const double angle = stationary_angle(c);
    if (angle == 0)
        return 0;
    const cplx halfway = -o->sign * cexp(cplx_of(0, angle / 2));
    return fmin(sqrt(8.0 / 9) * o->time * pow(angle, 3),
                -2 * todai_log_transmission(o->data->initial.sides, halfway));
}

double todai_precise_amplification(const contour *c)
{
    const double elsewhere = fmax(1, c->largest_jump / junction_jump(c));
    if (c->shape != SHAPE_CROSS)
        return exp(log_loop_amplification(c)) * elsewhere;
    /* The term for a near front is fitted to shocks and boxes. */
    const double exponent = PI + 2.8 * pow(todai_front_closeness(c), 2);
    return exp(exponent * c->outer.nu) * elsewhere * elsewhere;
}

/* Fitted to the nodes on shocks and thermal patches. */
double todai_precise_seconds(const contour *c)
{
    const double nodes = c->shape == SHAPE_CROSS ? 150 + 110 * c->outer.nu : 100 * c->piece_count;
    return nodes *
           (150e-6 + 3 * coefficient_seconds(c->orientation->data) + ROW_SECONDS * nodes / 2);
}

static bool solve(precise_state *s, contour *c, precise_job *job, site_state *states)
{
    if (c->shape == SHAPE_CROSS) {
        /* The jumps last for a few widths of the stationary point. */
        const double weight = todai_precise_amplification(c) * todai_stationary_width(c);
        job->cause = LIMIT_RESONANCE;
        if (!todai_precise_outer_build(s, job->tolerance / weight))
            return false;
        pass_solitons(s, c);
        job->log_passed = dd_scale(dd_of_triple(todai_precise_outer_log_at_origin(s)), 2);
    }
    job->cause = LIMIT_NODES;
    if (!todai_precise_place_nodes(s, job->tolerance))
        return false;
    todai_flips_collect(c);
    for (int j = 0; j < c->real_count; j++)
        todai_precise_add_soliton(s, &c->reals[j]);
    return todai_precise_eliminate(s, states);
}

bool todai_precise_solve(precise_state *s, contour *c, precise_job *job, site_state *states)
{
    s->contour = c;
    s->progress = job->progress;
    s->budget = job->budget;
    s->seconds = 0;
    s->row_count = 0;
    job->log_passed = dd_of(0);
    const bool solved = solve(s, c, job, states);
    job->seconds = s->seconds;
    return solved;
}
