#include "reference/scattering/common/gauss.h"

/* Fills P_0(x) to P_order(x), and returns the slope of the last. */
static double legendre(int order, double x, double *p)
{
    p[0] = 1;
    p[1] = x;
    for (int k = 1; k < order; k++)
        p[k + 1] = ((2 * k + 1) * x * p[k] - k * p[k - 1]) / (k + 1);
    return order * (p[order - 1] - x * p[order]) / ((1 - x) * (1 + x));
}

static void fill_rule(int order, gauss_rule *rule)
{
    double p[SAMPLES + 1];
    for (int j = 0; j < order / 2; j++) {
        double x = cos(PI * (j + 0.75) / (order + 0.5)), slope = legendre(order, x, p);
        for (int pass = 0; pass < 4; pass++) {
            x -= p[order] / slope;
            slope = legendre(order, x, p);
        }
        rule->node[j] = -x;
        rule->node[order - 1 - j] = x;
        rule->weight[j] = rule->weight[order - 1 - j] = 2 / ((1 - x) * (1 + x) * slope * slope);
    }
}

void todai_gauss_fill(gauss_tables *tables)
{
    for (int order = 2; order <= SAMPLES; order += 2)
        fill_rule(order, &tables->even[order / 2 - 1]);
    for (int j = 0; j < SAMPLES; j++) {
        double p[SAMPLES + 1];
        legendre(SAMPLES, gauss_of_order(tables, SAMPLES)->node[j], p);
        for (int k = 0; k < SAMPLES; k++)
            tables->legendre[k][j] = p[k];
    }
}

double todai_gauss_moment(const gauss_tables *tables, const cplx *weighted, int degree)
{
    cplx sum = 0;
    for (int j = 0; j < SAMPLES; j++)
        sum += weighted[j] * tables->legendre[degree][j];
    return sqrt(cplx_norm(sum));
}

double todai_gauss_rate(cplx x)
{
    return acosh(fmax(1, (sqrt(cplx_norm(x - 1)) + sqrt(cplx_norm(x + 1))) / 2));
}
