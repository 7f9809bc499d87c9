// Models of one's own: the time of a hand-written Verlet loop over libtoda's, on one core.
//
//   formulas [KERNEL [WORD [N]...]]    WORD picks the jobs whose names contain it
#include "own_loops.h"
#include "peer.hpp"

namespace
{
struct Job {
    const char *name;
    hand_loop *loop;
    void (*describe)(toda_chain &chain);
    // A loop's first kick is a whole one, which shows where a force acts at q = 0.
    double tolerance = 1e-11;
    const char *method = "sv2symp";
    size_t vectors = 0; // at most 2N
};

#define CHAIN(...) [](toda_chain &c) { __VA_ARGS__; }
#define BETA c.potential = TODA_POTENTIAL_BETA, c.beta = 1
#define HARMONIC c.potential = TODA_POTENTIAL_HARMONIC
#define OCTIC(x)                                                                                   \
    x "^2/2 + " x "^3/12 + " x "^4/4 + " x "^5/50 + " x "^6/12 + " x "^7/70 + " x "^8/16"

const toda_drive wall = {0, 0.3, 1.5, 0};

const Job models[] = {
    {"Bonds, r^2/2 + r^6/6", own_sextic, CHAIN(c.potential_formula = "r^2/2 + r^6/6")},
    {"Bonds, every power to 8", own_octic, CHAIN(c.potential_formula = OCTIC("r"))},
    {"Sites, q^2/2 + q^6/6", own_sextic_sites, CHAIN(HARMONIC, c.onsite_formula = "q^2/2 + q^6/6")},
    {"Sites, every power to 8", own_octic_sites, CHAIN(BETA, c.onsite_formula = OCTIC("q"))},
    {"Second neighbours, harmonic", own_second, CHAIN(BETA, c.coupling_formula = "2: 0.15*r^2")},
    {"Second neighbours, every power to 8", own_octic_second,
     CHAIN(BETA, c.coupling_formula = "2: 0.3*(" OCTIC("r") ")")},
    {"Bonds, sqrt(1 + r^2)", own_saturable, CHAIN(c.potential_formula = "sqrt(1 + r^2)")},
    {"Bonds, log(cosh(r))", own_tanh, CHAIN(c.potential_formula = "log(cosh(r))")},
    {"Bonds, (4 + r)^2.3", own_power, CHAIN(c.potential_formula = "(4 + r)^2.3/2.3")},
    {"Sites, log(1 + q^2)", own_rational_sites,
     CHAIN(HARMONIC, c.onsite_formula = "log(1 + q^2)/2")},
    {"Frenkel-Kontorova", own_frenkel_kontorova, CHAIN(HARMONIC, c.onsite_cosine = 1)},
    {"Hertz", own_hertz, CHAIN(c.potential = TODA_POTENTIAL_HERTZ, c.overlap = 0.1)},
    {"Lennard-Jones", own_lennard_jones,
     CHAIN(c.potential = TODA_POTENTIAL_LENNARD_JONES, c.spacing = 4)},
    {"Morse", own_morse, CHAIN(c.potential = TODA_POTENTIAL_MORSE)},
    {"Rotors", own_rotor, CHAIN(c.potential = TODA_POTENTIAL_ROTOR)},
    {"Damped, a driven wall", own_driven_wall,
     CHAIN(BETA, c.damping = 0.01, c.drives = &wall, c.drive_count = 1)},
    {"Damped, a driven particle", own_driven_particle,
     CHAIN(BETA, c.damping = 0.01, c.drive_formula = "1: 0.3*sin(1.5*t)")},
    {"A force of t and p^3", own_cubic_drag,
     CHAIN(BETA, c.force_formula = "0.1*sin(1.5*t) - 0.01*p^3"), 1e-4},
    {"Friction in the bonds", own_friction, CHAIN(BETA, c.friction_formula = "1e-4*v"), 1e-4},
    {"Nosé-Hoover at both ends", own_nose_hoover, CHAIN(BETA), 1e-11, "nose-hoover"},
    {"A callback potential", own_octic,
     CHAIN(c.potential = TODA_POTENTIAL_CALLBACK, c.callback = own_octic_callback)},
    {"A hook of q", own_rational_sites,
     CHAIN(HARMONIC, c.hook = own_rational_hook, c.hook_flags = TODA_HOOK_IGNORES_MOMENTA)},
    {"A hook of t and p", own_cubic_drag, CHAIN(BETA, c.hook = own_drag_hook), 1e-4},
};

const Job short_chains[] = {
    {"Short alpha chain, fixed ends", hand_alpha,
     CHAIN(c.potential = TODA_POTENTIAL_ALPHA, c.alpha = 0.25)},
    {"Short beta chain, fixed ends", hand_beta, CHAIN(BETA)},
    {"Short beta chain, ring", hand_ring, CHAIN(BETA, c.ends = TODA_ENDS_PERIODIC)},
    {"Short beta chain, free ends", hand_free, CHAIN(BETA, c.ends = TODA_ENDS_FREE)},
};

const Job spectra[] = {
    {"Lyapunov exponents, 1", own_tangents, CHAIN(BETA), 1e-11, "sv2symp", 1},
    {"Lyapunov exponents, 2", own_tangents, CHAIN(BETA), 1e-11, "sv2symp", 2},
    {"Lyapunov exponents, 4", own_tangents, CHAIN(BETA), 1e-11, "sv2symp", 4},
    {"Lyapunov exponents, 12", own_tangents, CHAIN(BETA), 1e-11, "sv2symp", 12},
    {"Lyapunov exponents, 64 or all", own_tangents, CHAIN(BETA), 1e-11, "sv2symp", 64},
};

const Job long_range[] = {
    {"All pairs, r^4/(4*d^2)", own_all_pairs,
     CHAIN(HARMONIC, c.coupling_formula = "all: r^4/(4*d^2)"), 1e-9},
};

// Ours and theirs, in nanoseconds for a site and a step.
Array measure(const Job &job, size_t sites, toda_stepper_options options)
{
    toda_chain chain{};
    chain.size = sizeof chain;
    chain.ends = TODA_ENDS_FIXED;
    chain.particles = sites;
    job.describe(chain);
    Start start(sites);
    std::fill(start.q.begin(), start.q.end(), 0);
    for (double &p : start.p)
        p *= job.loop == own_morse || job.loop == own_lennard_jones ? 0.3 : 1;
    Chain ours(chain, start);

    const toda_bath baths[] = {{1, 1.2, 1}, {static_cast<int64_t>(sites), 0.8, 1}};
    options.baths = baths;
    options.bath_count = job.loop == own_nose_hoover ? 2 : 0;
    const size_t vectors = std::min(job.vectors, 2 * sites);
    const std::string method =
        (vectors ? "spectrum" + std::to_string(vectors) + "-" : "") + job.method;
    ours.use(method.c_str(), options);

    Peer peer(start, 1);
    Array room = random_array(2 * (sites + 2) * (vectors + 1), 1, 3);
    for (size_t i = 0; i < room.size(); i += sites + 2)
        room[i] = room[i + sites + 1] = 0;
    peer.chain.vectors = room.data();
    peer.chain.vector_count = static_cast<int>(vectors);

    ours.run(dt, 16);
    job.loop(&peer.chain, dt, 16);
    Array q(sites);
    MUST(toda_lattice_get(ours.lattice, TODA_VIEW_QP, 1, sites, q.data(), nullptr, &error));
    if (!(distance(q.data(), peer.chain.q + 1, sites) < job.tolerance))
        give_up(std::string("the answers differ: ") + job.name);

    const bool is_long_range = job.loop == own_all_pairs;
    const long steps =
        is_long_range ? 4
                      : 16 * std::max(400000L / 16 / static_cast<long>(sites * (vectors + 1)), 4L);
    Array best =
        best_times({[&] { ours.run(dt, steps); }, [&] { job.loop(&peer.chain, dt, steps); }},
                   is_long_range ? 5 : 40);
    for (double &time : best)
        time *= 1e9 / static_cast<double>(steps) / static_cast<double>(sites);
    return best;
}
} // namespace

int main(int argc, char **argv)
{
    const toda_stepper_options options = options_from(argc, argv);
    const auto measure_job = [&](const Job &job, size_t sites) {
        return measure(job, sites, options);
    };
    print_heading(options);
    print_ratios(argc, argv, models, {24, 32, 61, 128, 257, 1024, 4096}, measure_job);
    print_ratios(argc, argv, short_chains, {24, 31, 32, 47, 63, 64}, measure_job);
    print_ratios(argc, argv, spectra, {6, 12, 32, 128, 1024}, measure_job);
    print_ratios(argc, argv, long_range, {4096}, measure_job);
}
