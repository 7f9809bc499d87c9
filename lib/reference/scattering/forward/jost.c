#include "reference/scattering/forward/jost.h"

#include <float.h>

#include "reference/scattering/common/elementary.h"

/* Real and imaginary parts lie apart, so that the loops over points vectorise. */
typedef struct lanes {
    double re[SAMPLES], im[SAMPLES];
} lanes;

/* psi+[n] is z^n mu[n] over the product of 2a from n on, and step[n] = mu[n] - mu[n+1]. In this
 * form rounding is in proportion to the perturbation, which R needs inside the disc. */
typedef struct sweep {
    lanes z, mu, step, power;
    double decay[SAMPLES]; /* |z|^2 */
    /* The size of what `step` has summed, and the same with each term over the solution's size. The
     * second is the sharper where weak bonds shrink the solution, and its rounding with it. */
    double terms[SAMPLES], relative_terms[SAMPLES];
    int exponent[SAMPLES];
} sweep;

static void cross_site(sweep *s, int count, double excess, double b)
{
    const double twice_b = 2 * b;
    const double strength = fabs(excess) + fabs(twice_b);
    for (int j = 0; j < count; j++) {
        s->terms[j] =
            s->terms[j] * s->decay[j] + strength * (fabs(s->mu.re[j]) + fabs(s->mu.im[j]));
        s->relative_terms[j] = s->relative_terms[j] * s->decay[j] + strength;
        const double re = s->step.re[j] - excess * (s->mu.re[j] - s->step.re[j]);
        const double im = s->step.im[j] - excess * (s->mu.im[j] - s->step.im[j]);
        const double sum_re = (s->z.re[j] * re - s->z.im[j] * im) - twice_b * s->mu.re[j];
        const double sum_im = (s->z.re[j] * im + s->z.im[j] * re) - twice_b * s->mu.im[j];
        s->step.re[j] = s->z.re[j] * sum_re - s->z.im[j] * sum_im;
        s->step.im[j] = s->z.re[j] * sum_im + s->z.im[j] * sum_re;
        s->mu.re[j] += s->step.re[j];
        s->mu.im[j] += s->step.im[j];
    }
}

/* By the same rounded z as the recurrence, so that its rounding cancels from R. */
static void raise_power(sweep *s, int count)
{
    for (int j = 0; j < count; j++) {
        const double re = s->power.re[j], im = s->power.im[j];
        s->power.re[j] = s->z.re[j] * re - s->z.im[j] * im;
        s->power.im[j] = s->z.re[j] * im + s->z.im[j] * re;
    }
}

static double solution_size(const sweep *s, int j)
{
    return fabs(s->mu.re[j]) + fabs(s->mu.im[j]) + fabs(s->step.re[j]) + fabs(s->step.im[j]);
}

static void rescale(sweep *s, int count)
{
    for (int j = 0; j < count; j++) {
        const double size = solution_size(s, j);
        if (size > 0x1p-40 && size < 0x1p40)
            continue;
        int bits;
        (void)frexp(size, &bits);
        const double factor = ldexp(1, -bits);
        s->mu.re[j] *= factor;
        s->mu.im[j] *= factor;
        s->step.re[j] *= factor;
        s->step.im[j] *= factor;
        s->terms[j] *= factor;
        s->exponent[j] += bits;
    }
}

void todai_jost(const profile *data, int shift, int count, const cplx *z, jost_value *values)
{
    sweep s = {0};
    for (int j = 0; j < count; j++) {
        s.z.re[j] = creal(z[j]);
        s.z.im[j] = cimag(z[j]);
        s.decay[j] = cplx_norm(z[j]);
        s.mu.re[j] = s.power.re[j] = 1;
    }
    for (int k = data->width - 1; k >= 0; k--) {
        cross_site(&s, count, data->excess[k].limb[0], data->b[k]);
        if (k % 16 == 0) /* Sixteen sites change the solution by less than 1e80. */
            rescale(&s, count);
    }
    for (int k = 0; k < 2 * shift; k++)
        raise_power(&s, count);
    const double power = nearbyint(data->log_bonds.limb[0] / TRIPLE_LOG2.limb[0]);
    const double bonds =
        exp(triple_round(xp_add_product(data->log_bonds, TRIPLE_LOG2, xp_of(-power))));
    for (int j = 0; j < count; j++) {
        const cplx step = cplx_of(s.step.re[j], s.step.im[j]), gap = (1 - z[j]) * (1 + z[j]);
        const cplx inverse =
            cplx_invert(cplx_of(s.mu.re[j], s.mu.im[j]) * gap + z[j] * z[j] * step);
        const cplx scale = inverse * cplx_invert(cplx_of(s.power.re[j], s.power.im[j]));
        values[j].reflection = -step * scale;
        const double terms = fmin(s.terms[j], s.relative_terms[j] * solution_size(&s, j));
        values[j].noise = DBL_EPSILON * terms * sqrt(cplx_norm(scale));
        values[j].transmission = bonds * gap * inverse;
        values[j].exponent = (int)power - s.exponent[j];
    }
}

double todai_log_transmission(const profile *data, cplx z)
{
    jost_value value;
    todai_jost(data, 0, 1, &z, &value);
    return log(cabs(value.transmission)) + value.exponent * log(2);
}
