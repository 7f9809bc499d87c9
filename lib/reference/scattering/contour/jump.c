/* The jumps: R+ E / T_r^2 on the right arc and R- / (E T_l^2) on the left, where T = T_l T_r and
 * E = exp(t (z - 1/z)) z^(2n) = exp(2 t sinh u - 2 n u). */
#include "reference/scattering/contour/jump.h"

#include <float.h>

#include "reference/scattering/forward/jost.h"

static cplx sinh_less_identity(cplx x)
{
    if (cplx_norm(x) > 2)
        return csinh(x) - x;
    cplx sum = 0;
    for (int k = 22; k > 0; k -= 2)
        sum = (1 + sum) * (x * x) * (1.0 / (k * (k + 1)));
    return sum * x;
}

/* log E about the junction. The two terms that cancel as t grows are found in triple-double, so
 * the phase loses no digit at any time that is allowed. */
typedef struct phase {
    double constant, slope, even, odd;
} phase;

triple todai_junction_phase(const contour *c)
{
    return todai_triple_angle(xp_dot(c->turn.im, xp_of(2 * c->orientation->time), xp_of(c->angle),
                                     xp_of(-2 * (c->first + c->span))));
}

static phase phase_of(const contour *c)
{
    const ctriple rates = xc_times(c->turn, xp_of(2 * c->orientation->time));
    return (phase){triple_round(todai_junction_phase(c)),
                   triple_round(xp_add_limb(rates.re, -2 * (c->first + c->span))),
                   triple_round(rates.im), triple_round(rates.re)};
}

static cplx log_exponential(const phase *p, cplx offset)
{
    const cplx half = csinh(offset / 2);
    return cplx_of(0, 1) * (p->constant + 2 * p->even * half * half) + p->slope * offset +
           p->odd * sinh_less_identity(offset);
}

void todai_jump(const contour *c, arc side, int count, const cplx *offsets, jump_value *jumps)
{
    const orientation *o = c->orientation;
    const profile *data = arc_profile(c, side);
    const phase p = phase_of(c);
    const double direction = side == ARC_RIGHT ? 1 : -1;
    cplx z[SAMPLES];
    jost_value values[SAMPLES];
    for (int j = 0; j < count; j++)
        z[j] = -o->sign * conj(contour_turn(c)) * cexp(-offsets[j]);
    todai_jost(data, data->reach, count, z, values);
    for (int j = 0; j < count; j++) {
        cplx exponent = log_exponential(&p, offsets[j]), factors = 1;
        double rounding = sqrt(cplx_norm(exponent)) + sqrt(o->data->count);
        if (c->shape == SHAPE_CROSS) {
            const cplx outer = 2 * todai_outer_log(&c->outer, offsets[j]);
            exponent -= outer;
            rounding += sqrt(cplx_norm(outer)) + c->outer.largest;
        }
        rounding *= DBL_EPSILON;
        for (int k = 0; k < o->data->count; k++)
            if (c->flipped[k] == (side == ARC_RIGHT))
                factors *= blaschke(zeta_of(o->data, k), z[j]);
        const cplx rest = values[j].reflection * factors * factors;
        const double size = sqrt(cplx_norm(values[j].reflection));
        jumps[j] =
            (jump_value){rest * cexp(direction * exponent),
                         rest * cexp(direction * (exponent + 2 * (c->span + 1) * offsets[j])),
                         rounding + (values[j].noise < 4 * size ? values[j].noise / size : 4)};
    }
}
