#include "by_hand.h"

#include <math.h>

static double slope(double r)
{
    return r + r * r * r;
}

static void kick(size_t count, const double *restrict q, double *restrict p, double h)
{
    for (size_t i = 0; i < count; i++)
        p[i] += h * (slope(q[i + 2] - q[i + 1]) - slope(q[i + 1] - q[i]));
}

static void drift(size_t count, double *restrict q, const double *restrict p, double h)
{
    for (size_t i = 0; i < count; i++)
        q[i + 1] += h * p[i];
}

void verlet_by_hand(size_t count, double *q, double *p, double dt, long steps)
{
    kick(count, q, p, dt / 2);
    for (long step = 1; step <= steps; step++) {
        drift(count, q, p, dt);
        kick(count, q, p, step < steps ? dt : dt / 2);
    }
}

static void toda_kick(size_t count, const double *restrict q, double *restrict p,
                      double *restrict push, double h)
{
    for (size_t i = 0; i <= count; i++)
        push[i] = exp(q[i] - q[i + 1]);
    for (size_t i = 0; i < count; i++)
        p[i] += h * (push[i] - push[i + 1]);
}

void toda_verlet_by_hand(size_t count, double *q, double *p, double *push, double dt, long steps)
{
    toda_kick(count, q, p, push, dt / 2);
    for (long step = 1; step <= steps; step++) {
        drift(count, q, p, dt);
        toda_kick(count, q, p, push, step < steps ? dt : dt / 2);
    }
}

#if defined(__AVX512F__)
enum { LANES = 8 };
#elif defined(__AVX__)
enum { LANES = 4 };
#else
enum { LANES = 2 };
#endif
enum { CHAINS = 12 };
typedef double vector __attribute__((vector_size(LANES * sizeof(double))));

double multiply_add_flat_out(long rounds, volatile double *sink)
{
    vector sums[CHAINS];
    for (int i = 0; i < CHAINS; i++)
        sums[i] = (vector){0} + *sink * i;
    const double factor = *sink, term = *sink;
    for (long round = 0; round < rounds; round++) {
#pragma GCC unroll 12
        for (int i = 0; i < CHAINS; i++)
            sums[i] = sums[i] * factor + term;
    }
    for (int i = 0; i < CHAINS; i++)
        for (int lane = 0; lane < LANES; lane++)
            *sink = sums[i][lane];
    return 2.0 * LANES * CHAINS * (double)rounds;
}
