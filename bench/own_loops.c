#include "own_loops.h"

#include <math.h>

static inline double linear(double r)
{
    return r;
}

static inline double cubic(double r)
{
    return r + r * r * r;
}

static inline double quintic(double r)
{
    return r + r * r * r * r * r;
}

static inline double septic(double r)
{
    return r * (1 + r * (0.25 + r * (1 + r * (0.1 + r * (0.5 + r * (0.1 + r * 0.5))))));
}

static inline double rational(double r)
{
    return r / (1 + r * r);
}

static inline double none(double r)
{
    (void)r;
    return 0;
}

static inline double saturable(double r)
{
    return r / sqrt(1 + r * r);
}

static inline double power(double r)
{
    return pow(4 + r, 1.3);
}

static inline double hertz(double r)
{
    const double overlap = fmax(0.1 - r, 0);
    return -overlap * sqrt(overlap);
}

static inline double lennard_jones(double r)
{
    const double inverse = 1 / (4 + r), square = 16 * inverse * inverse,
                 sixth = square * square * square;
    return 16.0 / 6 * inverse * (sixth - sixth * sixth);
}

static inline double morse(double r)
{
    const double fall = exp(-r);
    return fall - fall * fall;
}

typedef double law(double);

#define INLINE static inline __attribute__((always_inline))

INLINE void find_slopes(law *slope, int last, int distance, const double *restrict q,
                        double *restrict slopes)
{
    for (int i = 0; i <= last; i++)
        slopes[i] = slope(q[i + distance] - q[i]);
}

INLINE void leap(law *onsite, int n, double *restrict q, double *restrict p,
                 const double *restrict slopes, double dt)
{
    for (int i = 1; i <= n; i++) {
        p[i] += dt * (slopes[i] - slopes[i - 1] - onsite(q[i]));
        q[i] += dt * p[i];
    }
}

#define DEFINE_LOOP(name, slope, onsite)                                                           \
    void own_##name(hand_chain *c, double dt, long steps)                                          \
    {                                                                                              \
        for (const int n = c->n; steps--;) {                                                       \
            find_slopes(slope, n, 1, c->q, c->slopes);                                             \
            leap(onsite, n, c->q, c->p, c->slopes, dt);                                            \
        }                                                                                          \
    }

DEFINE_LOOP(sextic, quintic, none)
DEFINE_LOOP(octic, septic, none)
DEFINE_LOOP(sextic_sites, linear, quintic)
DEFINE_LOOP(octic_sites, cubic, septic)
DEFINE_LOOP(saturable, saturable, none)
DEFINE_LOOP(tanh, tanh, none)
DEFINE_LOOP(power, power, none)
DEFINE_LOOP(rational_sites, linear, rational)
DEFINE_LOOP(frenkel_kontorova, linear, sin)
DEFINE_LOOP(hertz, hertz, none)
DEFINE_LOOP(lennard_jones, lennard_jones, none)
DEFINE_LOOP(morse, morse, none)
DEFINE_LOOP(rotor, sin, none)

/* pairs[-1] and pairs[n] stay zero. */
INLINE void leap_with_pairs(int n, double *restrict q, double *restrict p,
                            const double *restrict slopes, const double *restrict pairs, double dt)
{
    for (int i = 1; i <= n; i++) {
        p[i] += dt * (slopes[i] - slopes[i - 1] + 0.3 * (pairs[i] - pairs[i - 2]));
        q[i] += dt * p[i];
    }
}

INLINE void with_second_neighbours(law *slope, hand_chain *c, double dt, long steps)
{
    for (const int n = c->n; steps--;) {
        find_slopes(cubic, n, 1, c->q, c->slopes);
        find_slopes(slope, n - 1, 2, c->q, c->work + 1);
        leap_with_pairs(n, c->q, c->p, c->slopes, c->work + 1, dt);
    }
}

void own_second(hand_chain *c, double dt, long steps)
{
    with_second_neighbours(linear, c, dt, steps);
}

void own_octic_second(hand_chain *c, double dt, long steps)
{
    with_second_neighbours(septic, c, dt, steps);
}

/* decays[d] is 1 / d^2 for d of either sign. */
INLINE double pull_of_all(int count, const double *restrict q, const double *restrict decays,
                          double here)
{
    double sum = 0;
    for (int j = 0; j < count; j++)
        sum += decays[j] * (q[j] - here) * (q[j] - here) * (q[j] - here);
    return sum;
}

void own_all_pairs(hand_chain *c, double dt, long steps)
{
    const int n = c->n;
    double *decays = c->vectors + n + 1;
    for (int d = 1; d <= n + 1; d++)
        decays[d] = decays[-d] = 1.0 / d / d;
    while (steps--) {
        for (int i = 1; i <= n; i++)
            c->p[i] += dt * pull_of_all(n + 2, c->q, decays - i, c->q[i]);
        find_slopes(linear, n, 1, c->q, c->slopes);
        leap(none, n, c->q, c->p, c->slopes, dt);
    }
}

INLINE void damped_leap(int n, double *restrict q, double *restrict p,
                        const double *restrict slopes, double dt, double way, double keep)
{
    for (int i = 1; i <= n; i++) {
        const double kicked = p[i] + dt * (slopes[i] - slopes[i - 1]);
        q[i] += way * kicked;
        p[i] = keep * kicked;
    }
}

INLINE void damped_and_driven(int is_wall, hand_chain *c, double dt, long steps)
{
    const double keep = exp(-0.01 * dt), way = (1 - keep) / 0.01;
    for (const int n = c->n; steps--; c->time += dt) {
        const double drive = 0.3 * sin(1.5 * c->time);
        if (is_wall)
            c->q[0] = drive;
        find_slopes(cubic, n, 1, c->q, c->slopes);
        if (!is_wall)
            c->slopes[0] -= drive;
        damped_leap(n, c->q, c->p, c->slopes, dt, way, keep);
    }
}

void own_driven_wall(hand_chain *c, double dt, long steps)
{
    damped_and_driven(1, c, dt, steps);
}

void own_driven_particle(hand_chain *c, double dt, long steps)
{
    damped_and_driven(0, c, dt, steps);
}

/* The kick is by the midpoint rule. */
INLINE void dragged_leap(int n, double *restrict q, double *restrict p,
                         const double *restrict slopes, double push, double dt)
{
    for (int i = 1; i <= n; i++) {
        const double steady = slopes[i] - slopes[i - 1] + push;
        const double middle = p[i] + dt / 2 * (steady - 0.01 * p[i] * p[i] * p[i]);
        p[i] += dt * (steady - 0.01 * middle * middle * middle);
        q[i] += dt * p[i];
    }
}

void own_cubic_drag(hand_chain *c, double dt, long steps)
{
    for (const int n = c->n; steps--; c->time += dt) {
        find_slopes(cubic, n, 1, c->q, c->slopes);
        dragged_leap(n, c->q, c->p, c->slopes, 0.1 * sin(1.5 * c->time), dt);
    }
}

INLINE void add_friction(int n, const double *restrict slopes, const double *restrict p,
                         double *restrict tensions)
{
    for (int i = 0; i <= n; i++)
        tensions[i] = slopes[i] + 1e-4 * (p[i + 1] - p[i]);
}

INLINE void find_middle(int n, const double *restrict p, const double *restrict tensions,
                        double *restrict middle, double dt)
{
    for (int i = 1; i <= n; i++)
        middle[i] = p[i] + dt / 2 * (tensions[i] - tensions[i - 1]);
}

void own_friction(hand_chain *c, double dt, long steps)
{
    c->dq[0] = c->dq[c->n + 1] = 0;
    for (const int n = c->n; steps--;) {
        find_slopes(cubic, n, 1, c->q, c->slopes);
        add_friction(n, c->slopes, c->p, c->work + 1);
        find_middle(n, c->p, c->work + 1, c->dq, dt);
        add_friction(n, c->slopes, c->dq, c->work + 1);
        leap(none, n, c->q, c->p, c->work + 1, dt);
    }
}

INLINE void thermostat(double *p, double *z, double temperature, double h)
{
    *z += h / 2 * (*p * *p / temperature - 1);
    *p *= exp(-h * *z);
    *z += h / 2 * (*p * *p / temperature - 1);
}

INLINE void kick(int n, double *restrict p, const double *restrict slopes, double h)
{
    for (int i = 1; i <= n; i++)
        p[i] += h * (slopes[i] - slopes[i - 1]);
}

INLINE void half_kick_and_drift(int n, double *restrict q, double *restrict p,
                                const double *restrict slopes, double dt)
{
    for (int i = 1; i <= n; i++) {
        p[i] += dt / 2 * (slopes[i] - slopes[i - 1]);
        q[i] += dt * p[i];
    }
}

void own_nose_hoover(hand_chain *c, double dt, long steps)
{
    const int n = c->n;
    find_slopes(cubic, n, 1, c->q, c->slopes);
    while (steps--) {
        thermostat(c->p + 1, c->work, 1.2, dt / 2), thermostat(c->p + n, c->work + 1, 0.8, dt / 2);
        half_kick_and_drift(n, c->q, c->p, c->slopes, dt);
        find_slopes(cubic, n, 1, c->q, c->slopes);
        kick(n, c->p, c->slopes, dt / 2);
        thermostat(c->p + 1, c->work, 1.2, dt / 2), thermostat(c->p + n, c->work + 1, 0.8, dt / 2);
    }
}

static inline double stiffness(double r)
{
    return 1 + 3 * r * r;
}

INLINE void linear_slopes(int n, const double *restrict curvatures, const double *restrict dq,
                          double *restrict slopes)
{
    for (int i = 0; i <= n; i++)
        slopes[i] = curvatures[i] * (dq[i + 1] - dq[i]);
}

INLINE double dot(int length, const double *restrict one, const double *restrict other)
{
    double sum = 0;
    for (int i = 0; i < length; i++)
        sum += one[i] * other[i];
    return sum;
}

INLINE void take_out(int length, double *restrict vector, const double *restrict unit)
{
    const double along = dot(length, vector, unit);
    for (int i = 0; i < length; i++)
        vector[i] -= along * unit[i];
}

static void orthonormalise(int length, int count, double *vectors, double *growth)
{
    for (double *vector = vectors; vector < vectors + count * length; vector += length) {
        for (const double *unit = vectors; unit < vector; unit += length)
            take_out(length, vector, unit);
        const double size = sqrt(dot(length, vector, vector));
        for (int i = 0; i < length; i++)
            vector[i] /= size;
        *growth += log(size);
    }
}

void own_tangents(hand_chain *c, double dt, long steps)
{
    for (const int n = c->n, length = 2 * (n + 2); steps--;) {
        find_slopes(stiffness, n, 1, c->q, c->work + 1);
        for (double *dq = c->vectors; dq < c->vectors + c->vector_count * length; dq += length) {
            linear_slopes(n, c->work + 1, dq, c->slopes);
            leap(none, n, dq, dq + n + 2, c->slopes, dt);
        }
        find_slopes(cubic, n, 1, c->q, c->slopes);
        leap(none, n, c->q, c->p, c->slopes, dt);
        if (steps % 16 == 0)
            orthonormalise(length, c->vector_count, c->vectors, c->squares);
    }
}

// NOLINTBEGIN(readability-non-const-parameter): the library sets these signatures
int own_octic_callback(int64_t first, size_t count, const double *restrict r, double *energy,
                       double *restrict slope, double *curvature, void *context)
{
    (void)first, (void)context;
    for (size_t i = 0; slope && i < count; i++)
        slope[i] = septic(r[i]);
    return energy || curvature;
}

int own_rational_hook(double time, size_t count, const double *restrict q, const double *p,
                      double *restrict force, double *energies, void *context)
{
    (void)time, (void)p, (void)energies, (void)context;
    for (size_t i = 0; i < count; i++)
        force[i] = -rational(q[i]);
    return 0;
}

int own_drag_hook(double time, size_t count, const double *q, const double *restrict p,
                  double *restrict force, double *energies, void *context)
{
    (void)q, (void)energies, (void)context;
    const double push = 0.1 * sin(1.5 * time);
    for (size_t i = 0; i < count; i++)
        force[i] = push - 0.01 * p[i] * p[i] * p[i];
    return 0;
}
// NOLINTEND(readability-non-const-parameter)
