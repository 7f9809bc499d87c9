#include "by_hand.h"

#include <math.h>
#include <string.h>

#define TWO_PI 6.283185307179586

static inline void beta_slopes(int bonds, int apart, const double *restrict q,
                               double *restrict slopes)
{
    for (int i = 0; i < bonds; i++) {
        const double r = q[i + apart] - q[i];
        slopes[i] = r + r * r * r;
    }
}

/* A kick of b and a drift of a, on `count` numbers whose left neighbours are `apart` before them.
 */
static inline void leap(int count, int apart, double *restrict q, double *restrict p,
                        const double *restrict slopes, double b, double a)
{
    for (int i = apart; i < apart + count; i++) {
        p[i] += b * (slopes[i] - slopes[i - apart]);
        q[i] += a * p[i];
    }
}

void hand_beta(hand_chain *c, double dt, long steps)
{
    for (const int n = c->n; steps--;) {
        beta_slopes(n + 1, 1, c->q, c->slopes);
        leap(n, 1, c->q, c->p, c->slopes, dt, dt);
    }
}

void hand_ring(hand_chain *c, double dt, long steps)
{
    for (const int n = c->n; steps--;) {
        c->q[0] = c->q[n], c->q[n + 1] = c->q[1];
        beta_slopes(n + 1, 1, c->q, c->slopes);
        leap(n, 1, c->q, c->p, c->slopes, dt, dt);
    }
}

/* The slopes of bonds 0 and n stay zero. */
void hand_free(hand_chain *c, double dt, long steps)
{
    for (const int n = c->n; steps--;) {
        beta_slopes(n - 1, 1, c->q + 1, c->slopes + 1);
        leap(n, 1, c->q, c->p, c->slopes, dt, dt);
    }
}

static inline void leap_with_masses(int n, double *restrict q, double *restrict p,
                                    const double *restrict slopes, const double *restrict reaches,
                                    double dt)
{
    for (int i = 1; i <= n; i++) {
        p[i] += dt * (slopes[i] - slopes[i - 1]);
        q[i] += reaches[i] * p[i];
    }
}

static inline void sprung_slopes(int n, const double *restrict q, const double *restrict springs,
                                 double *restrict slopes)
{
    for (int i = 0; i <= n; i++) {
        const double r = q[i + 1] - q[i];
        slopes[i] = springs[i] * (r + r * r * r);
    }
}

void hand_masses(hand_chain *c, double dt, long steps)
{
    for (const int n = c->n; steps--;) {
        beta_slopes(n + 1, 1, c->q, c->slopes);
        leap_with_masses(n, c->q, c->p, c->slopes, c->reaches, dt);
    }
}

void hand_springs(hand_chain *c, double dt, long steps)
{
    for (const int n = c->n; steps--;) {
        sprung_slopes(n, c->q, c->springs, c->slopes);
        leap(n, 1, c->q, c->p, c->slopes, dt, dt);
    }
}

void hand_weights(hand_chain *c, double dt, long steps)
{
    for (const int n = c->n; steps--;) {
        sprung_slopes(n, c->q, c->springs, c->slopes);
        leap_with_masses(n, c->q, c->p, c->slopes, c->reaches, dt);
    }
}

static inline void alpha_slopes(int n, const double *restrict q, double *restrict slopes)
{
    for (int i = 0; i <= n; i++) {
        const double r = q[i + 1] - q[i];
        slopes[i] = r + 0.25 * r * r;
    }
}

void hand_alpha(hand_chain *c, double dt, long steps)
{
    for (const int n = c->n; steps--;) {
        alpha_slopes(n, c->q, c->slopes);
        leap(n, 1, c->q, c->p, c->slopes, dt, dt);
    }
}

/* The compiler calls the C library's vector exponential. */
static inline void toda_slopes(int n, const double *restrict q, double *restrict slopes)
{
    for (int i = 0; i <= n; i++)
        slopes[i] = -exp(q[i] - q[i + 1]);
}

void hand_toda(hand_chain *c, double dt, long steps)
{
    for (const int n = c->n; steps--;) {
        toda_slopes(n, c->q, c->slopes);
        leap(n, 1, c->q, c->p, c->slopes, dt, dt);
    }
}

static inline void klein_gordon_step(int n, double *restrict q, double *restrict p, double dt)
{
    for (int i = 1; i <= n; i++)
        p[i] += dt * (q[i - 1] + q[i + 1] - q[i] * (3 + q[i] * q[i]));
    for (int i = 1; i <= n; i++)
        q[i] += dt * p[i];
}

void hand_klein_gordon(hand_chain *c, double dt, long steps)
{
    for (const int n = c->n; steps--;)
        klein_gordon_step(n, c->q, c->p, dt);
}

/* Vigna's xorshift128+, as a number strictly between 0 and 1. */
static inline double uniform(uint64_t *restrict older, uint64_t *restrict newer)
{
    uint64_t bits = *older;
    *older = *newer;
    bits ^= bits << 23;
    *newer = bits ^ *older ^ bits >> 17 ^ *older >> 26;
    bits = (*newer + *older) >> 12 | UINT64_C(0x3ff0000000000000);
    double one_to_two;
    memcpy(&one_to_two, &bits, sizeof bits);
    return one_to_two - (1 - 0x1p-53);
}

static inline void bathe_ends(hand_chain *c, double keep, double gain)
{
    const double radius = gain * sqrt(-2 * log(uniform(c->random[0], c->random[1])));
    const double angle = TWO_PI * uniform(c->random[0], c->random[1]);
    c->p[1] = keep * c->p[1] + sqrt(1.2) * radius * cos(angle);
    c->p[c->n] = keep * c->p[c->n] + sqrt(0.8) * radius * sin(angle);
}

void hand_two_baths(hand_chain *c, double dt, long steps)
{
    const double keep = exp(-dt), gain = sqrt(1 - keep * keep);
    for (const int n = c->n; steps--;) {
        beta_slopes(n + 1, 1, c->q, c->slopes);
        bathe_ends(c, keep, gain);
        leap(n, 1, c->q, c->p, c->slopes, dt, dt);
    }
}

static inline void leap_and_sum(int n, double *restrict q, double *restrict p,
                                const double *restrict slopes, double *restrict squares,
                                double *restrict currents, double dt)
{
    for (int i = 1; i <= n; i++) {
        p[i] += dt * (slopes[i] - slopes[i - 1]);
        q[i] += dt * p[i];
        squares[i] += p[i] * p[i];
        currents[i] -= p[i] * slopes[i];
    }
}

void hand_conduction(hand_chain *c, double dt, long steps)
{
    const double keep = exp(-dt), gain = sqrt(1 - keep * keep);
    for (const int n = c->n; steps--;) {
        beta_slopes(n + 1, 1, c->q, c->slopes);
        bathe_ends(c, keep, gain);
        leap_and_sum(n, c->q, c->p, c->slopes, c->squares, c->currents, dt);
    }
}

/* At least `count` normal numbers by Box and Muller's method, in loops that all vectorise. A sine
 * beside a cosine of the same angle would become a scalar call. */
static inline void normals(int count, uint64_t *restrict older, uint64_t *restrict newer,
                           double *restrict out)
{
    const int half = (count + 2 * HAND_GENERATORS - 1) / (2 * HAND_GENERATORS) * HAND_GENERATORS;
    for (int i = 0; i < 2 * half; i += HAND_GENERATORS)
#pragma GCC unroll 1
        for (int j = 0; j < HAND_GENERATORS; j++)
            out[i + j] = uniform(older + j, newer + j);
    double *restrict angles = out + half;
    for (int i = 0; i < half; i++) {
        const double radius = sqrt(-2 * log(out[i])), angle = TWO_PI * angles[i];
        out[i] = radius * cos(angle);
        angles[i] = radius * cos(angle - TWO_PI / 4);
    }
}

static inline void bathe(int count, double *restrict p, const double *restrict noise, double keep,
                         double gain)
{
    for (int i = 0; i < count; i++)
        p[i] = keep * p[i] + gain * noise[i];
}

void hand_all_baths(hand_chain *c, double dt, long steps)
{
    const double keep = exp(-dt), gain = sqrt(1 - keep * keep);
    for (const int n = c->n; steps--;) {
        beta_slopes(n + 1, 1, c->q, c->slopes);
        normals(n, c->random[0], c->random[1], c->work + 1);
        bathe(n, c->p + 1, c->work + 1, keep, gain);
        leap(n, 1, c->q, c->p, c->slopes, dt, dt);
    }
}

static inline void tangent_step(int n, double *restrict q, double *restrict p,
                                double *restrict slopes, double *restrict dq, double *restrict dp,
                                double *restrict changes, double dt)
{
    for (int i = 0; i <= n; i++) {
        const double r = q[i + 1] - q[i];
        slopes[i] = r + r * r * r;
        changes[i] = (1 + 3 * r * r) * (dq[i + 1] - dq[i]);
    }
    for (int i = 1; i <= n; i++) {
        p[i] += dt * (slopes[i] - slopes[i - 1]);
        q[i] += dt * p[i];
        dp[i] += dt * (changes[i] - changes[i - 1]);
        dq[i] += dt * dp[i];
    }
}

static inline void normalise(int n, double *restrict dq, double *restrict dp)
{
    double squares = 0;
    for (int i = 1; i <= n; i++)
        squares += dq[i] * dq[i] + dp[i] * dp[i];
    const double factor = 1 / sqrt(squares);
    for (int i = 1; i <= n; i++)
        dq[i] *= factor, dp[i] *= factor;
}

void hand_tangent(hand_chain *c, double dt, long steps)
{
    for (const int n = c->n; steps--;) {
        tangent_step(n, c->q, c->p, c->slopes, c->dq, c->dp, c->work, dt);
        if (steps % 100 == 0)
            normalise(n, c->dq, c->dp);
    }
}

/* Blanes and Moan (2002). A step's last kick is merged with the next one's first. */
void hand_srkn6b(hand_chain *c, double dt, long steps)
{
    const double a1 = 0.245298957184271, a2 = 0.604872665711080, a3 = 0.5 - a1 - a2;
    const double b1 = 0.0829844064174052, b2 = 0.396309801498368, b3 = -0.0390563049223486;
    const double drifts[] = {a1, a2, a3, a3, a2, a1};
    const double kicks[] = {2 * b1, b2, b3, 1 - 2 * (b1 + b2 + b3), b3, b2};
    for (const int n = c->n; steps--;)
        for (int i = 0; i < 6; i++) {
            beta_slopes(n + 1, 1, c->q, c->slopes);
            leap(n, 1, c->q, c->p, c->slopes, kicks[i] * dt, drifts[i] * dt);
        }
}

/* The slopes whose differences are F'(q) F(q). */
static inline void corrector_slopes(int n, const double *restrict q, double *restrict slopes,
                                    double *restrict forces)
{
    beta_slopes(n + 1, 1, q, slopes);
    for (int i = 1; i <= n; i++)
        forces[i] = slopes[i] - slopes[i - 1];
    for (int i = 0; i <= n; i++) {
        const double r = q[i + 1] - q[i];
        slopes[i] = (1 + 3 * r * r) * (forces[i + 1] - forces[i]);
    }
}

/* Laskar and Robutel (2001), with the correctors of two steps merged. */
void hand_saba2c(hand_chain *c, double dt, long steps)
{
    const double outer = (0.5 - sqrt(3) / 6) * dt, correction = (2 - sqrt(3)) / 24 * dt * dt * dt;
    for (const int n = c->n; steps--;) {
        corrector_slopes(n, c->q, c->slopes, c->work);
        leap(n, 1, c->q, c->p, c->slopes, 2 * correction, outer);
        for (int i = 0; i < 2; i++) {
            beta_slopes(n + 1, 1, c->q, c->slopes);
            leap(n, 1, c->q, c->p, c->slopes, dt / 2, i ? outer : dt - 2 * outer);
        }
    }
}

void hand_members(hand_chain *c, double dt, long steps)
{
    for (const int count = c->n * HAND_MEMBERS; steps--;) {
        beta_slopes(count + HAND_MEMBERS, HAND_MEMBERS, c->q, c->slopes);
        leap(count, HAND_MEMBERS, c->q, c->p, c->slopes, dt, dt);
    }
}

void hand_members_in_baths(hand_chain *c, double dt, long steps)
{
    const double keep = exp(-dt), gain = sqrt(1 - keep * keep);
    for (const int count = c->n * HAND_MEMBERS; steps--;) {
        beta_slopes(count + HAND_MEMBERS, HAND_MEMBERS, c->q, c->slopes);
        normals(2 * HAND_MEMBERS, c->random[0], c->random[1], c->work + 1);
        bathe(HAND_MEMBERS, c->p + HAND_MEMBERS, c->work + 1, keep, sqrt(1.2) * gain);
        bathe(HAND_MEMBERS, c->p + count, c->work + 1 + HAND_MEMBERS, keep, sqrt(0.8) * gain);
        leap(count, HAND_MEMBERS, c->q, c->p, c->slopes, dt, dt);
    }
}
