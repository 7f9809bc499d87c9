#include "model/models.h"

#include <stdlib.h>

enum { N = MODEL_PARTICLES };

// NOLINTBEGIN(readability-non-const-parameter)
static int travelling_wave(double time, size_t count, const double *q, const double *p,
                           double *force, double *energies, void *context)
{
    (void)p, (void)energies, (void)context;
    for (size_t i = 0; i < count; i++)
        force[i] += 0.4 * cos(q[i] - 1.3 * time) - 0.2 * (q[i] - q[(i + 2) % count]);
    return 0;
}

static int van_der_pol(double time, size_t count, const double *q, const double *p, double *force,
                       double *energies, void *context)
{
    (void)energies, (void)context;
    for (size_t i = 0; i < count; i++)
        force[i] += 0.5 * (cos(time) - q[i] * q[i]) * p[i] - 0.3 * p[i] * p[i] * p[count - 1 - i];
    return 0;
}
// NOLINTEND(readability-non-const-parameter)

toda_lattice *model_new(model_kind kind, toda_ends ends, bool disordered)
{
    double a[N + 1], b[N + 1], c[N + 1];
    uint64_t seed = 5 + kind;
    for (int i = 0; i <= N; i++) {
        a[i] = random_between(&seed, 0.5, 1.5);
        b[i] = random_between(&seed, -0.4, 0.4);
        c[i] = i % 3 ? random_between(&seed, 0.1, 0.9) : 0;
    }
    const toda_drive drives[] = {{1, 0.5, 1.7, 0.3},
                                 {N, -0.3, 0.9, 0},
                                 {0, 0.2, 2.1, 0.7},
                                 {N + 1, 0.15, 1.2, -1},
                                 {0, 0.1, 0.6, 0}};
    const toda_chain chains[] = {
        [MODEL_KLEIN_GORDON] = {.potential = TODA_POTENTIAL_HARMONIC,
                                .onsite_k2 = 0.8,
                                .onsite_k4 = 1.1},
        [MODEL_FRENKEL_KONTOROVA] = {.potential = TODA_POTENTIAL_MORSE,
                                     .decay = 0.3,
                                     .onsite_period = 2.5,
                                     .onsite_spacing = 3.1,
                                     .coefficients =
                                         &(toda_coefficients){TODA_PARAMETER_ONSITE_COSINE, c},
                                     .coefficient_count = 1},
        [MODEL_ROTOR] = {.potential = TODA_POTENTIAL_ROTOR, .stiffness = 1.4},
        [MODEL_RANDOM_POLYNOMIAL] = {.potential = TODA_POTENTIAL_ALPHA_BETA,
                                     .beta = 0.6,
                                     .coefficients =
                                         (toda_coefficients[]){{TODA_PARAMETER_ALPHA, b},
                                                               {TODA_PARAMETER_STIFFNESS, a},
                                                               {TODA_PARAMETER_ONSITE_K4, c},
                                                               {TODA_PARAMETER_ONSITE_K2, a}},
                                     .coefficient_count = 4},
        [MODEL_RANDOM_TODA] = {.coefficients = &(toda_coefficients){TODA_PARAMETER_DECAY, a},
                               .coefficient_count = 1},
        [MODEL_RANDOM_STIFFNESS] = {.decay = 0.8,
                                    .coefficients =
                                        &(toda_coefficients){TODA_PARAMETER_STIFFNESS, a},
                                    .coefficient_count = 1},
        [MODEL_PULLED] = {.force = 0.2, .tension = ends == TODA_ENDS_FREE ? 0.3 : 0},
        [MODEL_DAMPED] = {.onsite_cosine = 0.5,
                          .coefficients = (toda_coefficients[]){{TODA_PARAMETER_DAMPING, c},
                                                                {TODA_PARAMETER_FORCE, b}},
                          .coefficient_count = 2},
        [MODEL_DRIVEN] = {.potential = TODA_POTENTIAL_BETA,
                          .beta = 0.7,
                          .onsite_k2 = 0.3,
                          .drives = drives,
                          .drive_count = ends == TODA_ENDS_FIXED ? 5 : 2},
        [MODEL_HOOK_OF_TIME] = {.hook = travelling_wave, .hook_flags = TODA_HOOK_IGNORES_MOMENTA},
        [MODEL_HOOK_OF_MOMENTA] = {.hook = van_der_pol, .damping = 0.2}};
    toda_chain chain = chains[kind];
    chain.ends = ends;
    chain.particles = N;
    toda_lattice *lattice = disordered ? disordered_chain_new(chain, 3) : chain_new(chain);
    shake(lattice, 0.6, 17 + kind);
    assert_ok(toda_lattice_set_clock(lattice, 0.5, 0, &error));
    return lattice;
}

phase_point point_of(const toda_lattice *lattice)
{
    phase_point point;
    assert_ok(toda_lattice_get(lattice, TODA_VIEW_QP, 1, N, point.z, point.z + N, &error));
    return point;
}

void set_point(toda_lattice *lattice, const phase_point *point)
{
    assert_ok(toda_lattice_set(lattice, TODA_VIEW_QP, 1, N, point->z, point->z + N, &error));
}

double distance(const phase_point *one, const phase_point *other)
{
    double squares = 0;
    for (int i = 0; i < 2 * N; i++)
        squares += pow(one->z[i] - other->z[i], 2);
    return sqrt(squares);
}

static double value_of(const toda_chain *chain, toda_parameter parameter, double scalar, int index)
{
    for (size_t i = 0; i < chain->coefficient_count; i++)
        if (chain->coefficients[i].parameter == parameter)
            return chain->coefficients[i].values[index];
    return scalar;
}

#define VALUE(NAME, name) value_of(chain, TODA_PARAMETER_##NAME, chain->name, index)

static double tension_of(const toda_chain *chain, int bond, double r)
{
    const int index = bond - (chain->ends != TODA_ENDS_FIXED);
    const double k = VALUE(STIFFNESS, stiffness), decay = VALUE(DECAY, decay);
    const double spring = chain->springs ? chain->springs[index] : 1;
    if (chain->potential == TODA_POTENTIAL_TODA)
        return spring * k / decay * (1 - exp(-decay * r));
    if (chain->potential == TODA_POTENTIAL_MORSE)
        return spring * k / decay * (1 - exp(-decay * r)) * exp(-decay * r);
    if (chain->potential == TODA_POTENTIAL_ROTOR)
        return spring * k * sin(r);
    return spring * (k * r + VALUE(ALPHA, alpha) * r * r + VALUE(BETA, beta) * r * r * r);
}

static double drive_at(const toda_chain *chain, int site, double time)
{
    double sum = 0;
    for (const toda_drive *d = chain->drives; d && d < chain->drives + chain->drive_count; d++)
        sum += d->site == site ? d->amplitude * sin(d->frequency * time + d->phase) : 0;
    return sum;
}

static double local_force(const toda_chain *chain, int index, double time, double q, double p)
{
    const double wavenumber = chain->onsite_period != 0 ? 2 * PI / chain->onsite_period : 1;
    return VALUE(FORCE, force) + chain->tension * ((index == N - 1) - (index == 0)) -
           VALUE(ONSITE_K2, onsite_k2) * q - VALUE(ONSITE_K4, onsite_k4) * q * q * q -
           VALUE(ONSITE_COSINE, onsite_cosine) * wavenumber *
               sin(wavenumber * (q + index * chain->onsite_spacing)) -
           VALUE(DAMPING, damping) * p + drive_at(chain, index + 1, time);
}

static phase_point rate_of(const toda_lattice *lattice, double time, const phase_point *point)
{
    const toda_chain *chain = toda_lattice_chain(lattice);
    const double *q = point->z, *p = q + N, start = toda_lattice_time(lattice);
    const double left = drive_at(chain, 0, time) - drive_at(chain, 0, start);
    const double right = drive_at(chain, N + 1, time) - drive_at(chain, N + 1, start);
    double tensions[N + 1] = {0};
    for (int bond = 1; bond < N; bond++)
        tensions[bond] = tension_of(chain, bond, q[bond] - q[bond - 1]);
    if (chain->ends == TODA_ENDS_PERIODIC)
        tensions[0] = tensions[N] = tension_of(chain, N, q[0] - q[N - 1]);
    if (chain->ends == TODA_ENDS_FIXED)
        tensions[0] = tension_of(chain, 0, q[0] - left);
    if (chain->ends == TODA_ENDS_FIXED || chain->ends == TODA_ENDS_WINDOW)
        tensions[N] = tension_of(chain, N, right - q[N - 1]);
    phase_point rate;
    for (int i = 0; i < N; i++) {
        rate.z[i] = p[i] / (chain->masses ? chain->masses[i] : 1);
        rate.z[N + i] = tensions[i + 1] - tensions[i] + local_force(chain, i, time, q[i], p[i]);
    }
    if (chain->hook)
        chain->hook(time, N, q, p, rate.z + N, NULL, chain->hook_context);
    return rate;
}

static phase_point moved(phase_point point, double h, const phase_point *rate)
{
    for (int i = 0; i < 2 * N; i++)
        point.z[i] += h * rate->z[i];
    return point;
}

static phase_point runge_kutta(const toda_lattice *lattice, double time, int steps)
{
    static const double nodes[] = {0, 0.5, 0.5, 1}, sixths[] = {1, 2, 2, 1};
    const double start = toda_lattice_time(lattice), h = (time - start) / steps;
    phase_point point = point_of(lattice);
    for (int step = 0; step < steps; step++) {
        phase_point rate = {{0}}, sum = {{0}};
        for (int s = 0; s < 4; s++) {
            const phase_point stage = moved(point, h * nodes[s], &rate);
            rate = rate_of(lattice, start + (step + nodes[s]) * h, &stage);
            sum = moved(sum, sixths[s], &rate);
        }
        point = moved(point, h / 6, &sum);
    }
    return point;
}

phase_point exact_point(const toda_lattice *lattice, double time)
{
    const phase_point coarse = runge_kutta(lattice, time, 600);
    const phase_point fine = runge_kutta(lattice, time, 1200);
    const phase_point difference = moved(fine, -1, &coarse);
    return moved(fine, 1.0 / 15, &difference);
}

void reload(toda_lattice **lattice, toda_stepper **stepper, const toda_method *method)
{
    const toda_restore_options options = {.size = sizeof options, .method = method};
    size_t size = 0;
    toda_checkpoint *checkpoint;
    assert_ok(toda_checkpoint_encode(*stepper, NULL, &size, NULL, 0, &error));
    void *bytes = malloc(size);
    assert_ok(toda_checkpoint_encode(*stepper, bytes, &size, NULL, 0, &error));
    toda_stepper_free(*stepper);
    toda_lattice_free(*lattice);
    assert_ok(toda_checkpoint_parse(&checkpoint, bytes, size, &error));
    assert_ok(toda_checkpoint_restore(lattice, stepper, checkpoint, &options, &error));
    toda_checkpoint_free(checkpoint);
    free(bytes);
}
