/* On-site potentials, forces, drives and damping against closed forms. */
#include <complex.h>

#include "support/chains.h"

static const char *const METHODS[] = {"kahanli8", "dopri87"};

static double q_of(const toda_lattice *lattice, int64_t site)
{
    double q;
    assert_ok(toda_lattice_get(lattice, TODA_VIEW_QP, site, 1, &q, NULL, &error));
    return q;
}

/* omega^2 = K + 4 k sin^2(theta / 2), for every wave on a ring, the uniform one too. */
static void an_onsite_spring_opens_a_gap(void **state)
{
    (void)state;
    enum { N = 37 };
    const double stiffness = 1.3, onsite = 0.45;
    for (int mode = 0; mode < N; mode += 6) {
        const double theta = 2 * PI * mode / N;
        const double omega = sqrt(onsite + 4 * stiffness * pow(sin(theta / 2), 2));
        double q[N], p[N];
        for (int j = 0; j < N; j++) {
            q[j] = cos(theta * j);
            p[j] = omega * sin(theta * j);
        }
        toda_lattice *lattice = chain_new((toda_chain){.potential = TODA_POTENTIAL_HARMONIC,
                                                       .stiffness = stiffness,
                                                       .onsite_k2 = onsite,
                                                       .ends = TODA_ENDS_PERIODIC,
                                                       .particles = N});
        assert_ok(toda_lattice_set(lattice, TODA_VIEW_QP, 1, N, q, p, &error));
        advance(lattice, METHODS[mode / 6 % 2], 30, 0.04);
        for (int j = 0; j < N; j++)
            assert_near(q_of(lattice, j + 1), cos(theta * j - omega * 30), 1e-11);
        toda_lattice_free(lattice);
    }
}

/* With 2 - 2 cos(theta) = omega^2 - i g omega, the steady wave is sin(theta (N + 1 - j)). */
static void a_driven_wall_sends_in_a_damped_wave(void **state)
{
    (void)state;
    enum { N = 12 };
    const double omega = 1.1, damping = 0.6, amplitude = 0.3, end = 240;
    const double complex theta = cacos(1 - (omega * omega - I * damping * omega) / 2);
    for (int i = 0; i < 4; i++) {
        const int64_t wall = i / 2 ? N + 1 : 0;
        toda_lattice *lattice =
            chain_new((toda_chain){.potential = TODA_POTENTIAL_HARMONIC,
                                   .ends = TODA_ENDS_FIXED,
                                   .particles = N,
                                   .damping = damping,
                                   .drives = &(toda_drive){wall, amplitude, omega, 0},
                                   .drive_count = 1});
        advance(lattice, METHODS[i % 2], end, 0.05);
        for (int j = 0; j <= N + 1; j++) {
            const double complex wave = csin(theta * (N + 1 - j)) / csin(theta * (N + 1));
            assert_near(q_of(lattice, wall ? N + 1 - j : j),
                        amplitude * cimag(wave * cexp(I * omega * end)), 1e-11);
        }
        toda_lattice_free(lattice);
    }
}

/* Every bond settles where V'(r) is the tension, and the whole slides at force / damping. */
static void a_pulled_chain_settles_and_slides(void **state)
{
    (void)state;
    enum { N = 5 };
    toda_lattice *lattice = chain_new((toda_chain){
        .ends = TODA_ENDS_FREE, .particles = N, .tension = 0.4, .force = 0.3, .damping = 0.8});
    advance(lattice, "srkn6b", 100, 0.05);
    for (int j = 1; j < N; j++)
        assert_near(q_of(lattice, j + 1) - q_of(lattice, j), -log(1 - 0.4), 1e-8);
    assert_near(q_of(lattice, 3), 0.3 / 0.8 * (100 - 1 / 0.8), 1e-8);
    toda_lattice_free(lattice);
}

/* A pendulum with just the energy to reach the top follows 4 atan(exp(omega t)) - pi. */
static void a_cosine_and_a_rotor_follow_the_separatrix(void **state)
{
    (void)state;
    const double period = 3, depth = 0.7, wavenumber = 2 * PI / period, time = 1.5;
    const toda_chain chains[] = {{.onsite_cosine = depth,
                                  .onsite_period = period,
                                  .onsite_spacing = 2 * period,
                                  .ends = TODA_ENDS_PERIODIC,
                                  .particles = 2},
                                 {.potential = TODA_POTENTIAL_ROTOR,
                                  .stiffness = depth,
                                  .ends = TODA_ENDS_WINDOW,
                                  .particles = 1}};
    for (int i = 0; i < 2; i++) {
        const double scale = i ? 1 : wavenumber, omega = sqrt(depth) * scale;
        toda_lattice *lattice = chain_new(chains[i]);
        const double p[] = {2 * sqrt(depth), 2 * sqrt(depth)};
        assert_ok(toda_lattice_set(lattice, TODA_VIEW_QP, 1, chains[i].particles, NULL, p, &error));
        advance(lattice, "kahanli8", time, 0.02);
        assert_near(scale * q_of(lattice, 1), 4 * atan(exp(omega * time)) - PI, 1e-13);
        toda_lattice_free(lattice);
    }
}

/* On a ring or a free chain of one, the strains say nothing of the motion. The clock
 * starts late, where a time that was summed step by step would have lost digits. */
static void one_driven_particle_has_its_steady_wave(void **state)
{
    (void)state;
    const double start = 0x1p20, omega = 1.5, damping = 0.9;
    for (int i = 0; i < 8; i++) {
        const toda_ends ends = (toda_ends)(TODA_ENDS_WINDOW + i / 2);
        const int walls = (ends == TODA_ENDS_WINDOW) + 2 * (ends == TODA_ENDS_FIXED);
        toda_lattice *lattice = chain_new((toda_chain){.potential = TODA_POTENTIAL_HARMONIC,
                                                       .ends = ends,
                                                       .particles = 1,
                                                       .onsite_k2 = 0.7,
                                                       .damping = damping,
                                                       .drives = &(toda_drive){1, 1, omega, 0.25},
                                                       .drive_count = 1});
        assert_ok(toda_lattice_set_clock(lattice, start, 0, &error));
        advance(lattice, METHODS[i % 2], start + 100, 0.05);
        const double complex response = 1 / (0.7 + walls - omega * omega + I * damping * omega);
        assert_near(q_of(lattice, 1), cimag(response * cexp(I * (omega * (start + 100) + 0.25))),
                    1e-9);
        toda_lattice_free(lattice);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_onsite_spring_opens_a_gap),
        cmocka_unit_test(a_driven_wall_sends_in_a_damped_wave),
        cmocka_unit_test(a_pulled_chain_settles_and_slides),
        cmocka_unit_test(a_cosine_and_a_rotor_follow_the_separatrix),
        cmocka_unit_test(one_driven_particle_has_its_steady_wave),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
