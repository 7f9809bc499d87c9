#include "reference/scattering/contour/precise/coefficients.h"

/* 1 - z^2, and one over the Wronskian of the Jost solutions, as in forward/jost.c. */
static ctriple inverse_wronskian(const jost_end *end, ctriple z, ctriple *gap)
{
    const ctriple square = xc_multiply(z, z);
    *gap = xc_add_limb(xc_negate(square), 1);
    return xc_invert(xc_add(xc_multiply(end->mu, *gap), xc_multiply(square, end->step)));
}

void todai_precise_reflection(const precise_state *s, const profile *data, int count,
                              const ctriple *z, ctriple *values)
{
    jost_end ends[FULL_ORDER];
    ctriple gap;
    s->kernels->jost(data->width, data->excess, data->b, count, z, ends);
    for (int j = 0; j < count; j++)
        values[j] = xc_multiply(xc_negate(ends[j].step), inverse_wronskian(&ends[j], z[j], &gap));
}

void todai_precise_transmission(const precise_state *s, int count, const ctriple *z,
                                big_complex *values)
{
    const profile *data = s->contour->orientation->data->initial.sides;
    jost_end ends[FULL_ORDER];
    s->kernels->jost(data->width, data->excess, data->b, count, z, ends);
    for (int j = 0; j < count; j++) {
        ctriple gap;
        const ctriple inverse = inverse_wronskian(&ends[j], z[j], &gap);
        values[j] = (big_complex){xc_multiply(gap, inverse), -ends[j].exponent};
    }
}

void todai_precise_blaschke(precise_state *s, const bool *marks, bool wanted, int count,
                            const ctriple *z, big_complex *products)
{
    const toda_scattering *data = s->contour->orientation->data;
    int terms = 0;
    double sign = 1;
    for (int k = 0; k < data->count; k++)
        if (!marks || marks[k] == wanted) {
            s->zetas[terms++] = data->solitons[k].zeta;
            sign *= copysign(1, zeta_of(data, k));
        }
    s->kernels->blaschke(terms, s->zetas, count, z, products);
    for (int j = 0; j < count; j++)
        products[j].digits = xc_scale(products[j].digits, sign);
}
