// The same fixed steps by libtoda and by a peer, on one core.
#include <memory>

#include <boost/numeric/odeint.hpp>

#include "by_hand.h"
#include "equations.hpp"
#include "measure.hpp"

namespace odeint = boost::numeric::odeint;

namespace
{
constexpr double dt = 0.05;

// A peer's chain: it takes steps and tells its momenta.
struct Peer {
    std::function<void(long)> run;
    std::function<Array()> momenta;
};

Peer odeint_rk4(const Start &start)
{
    const size_t count = start.q.size() + 1;
    auto state = std::make_shared<Array>(2 * count);
    for (size_t i = 0; i < count; i++) {
        (*state)[i] =
            std::exp(((i ? start.q[i - 1] : 0) - (i + 1 < count ? start.q[i] : 0)) / 2) / 2;
        (*state)[count + i] = i ? -start.p[i - 1] / 2 : 0;
    }
    auto stepper = std::make_shared<odeint::runge_kutta4_classic<Array>>();
    return {[=](long steps) {
                while (steps--)
                    stepper->do_step(Flaschka{true}, *state, 0.0, dt);
            },
            [=] {
                Array p(state->begin() + static_cast<long>(count) + 1, state->end());
                for (double &value : p)
                    value *= -2;
                return p;
            }};
}

template <class Stepper, class Force> Peer odeint_symplectic(const Start &start, Force force)
{
    auto state = std::make_shared<std::pair<Array, Array>>(start.q, start.p);
    auto stepper = std::make_shared<Stepper>();
    return {[=](long steps) {
                while (steps--)
                    stepper->do_step(force(), *state, 0.0, dt);
            },
            [=] { return state->second; }};
}

Peer odeint_verlet(const Start &start)
{
    auto pushes = std::make_shared<Array>(start.q.size() + 1);
    return odeint_symplectic<odeint::velocity_verlet<Array>>(
        start, [=] { return TodaForce{pushes.get()}; });
}

Peer odeint_sb3a(const Start &start)
{
    return odeint_symplectic<odeint::symplectic_rkn_sb3a_mclachlan<Array>>(
        start, [] { return BetaForce{}; });
}

template <toda_potential potential> Peer by_hand(const Start &start)
{
    // One aligned block, with q[1] and p[0] on cache lines.
    const size_t count = start.q.size(), stride = (count + 31) / 8 * 8;
    const std::shared_ptr<double> block(
        static_cast<double *>(std::aligned_alloc(64, 3 * stride * sizeof(double))), std::free);
    std::fill_n(block.get(), 3 * stride, 0.0);
    std::copy(start.q.begin(), start.q.end(), block.get() + 8);
    std::copy(start.p.begin(), start.p.end(), block.get() + stride);
    return {[=](long steps) {
                double *q = block.get() + 7, *p = block.get() + stride;
                if (potential == TODA_POTENTIAL_BETA)
                    verlet_by_hand(count, q, p, dt, steps);
                else
                    toda_verlet_by_hand(count, q, p, p + stride, dt, steps);
            },
            [=] { return Array(block.get() + stride, block.get() + stride + count); }};
}

struct Row {
    const char *work, *peer_name, *method;
    Peer (*peer)(const Start &);
    toda_potential potential;
    size_t sites, members;
    double avx512_target, avx2_target;
    int operations; // floating-point, for a site and a step
    bool one_step_per_call = false;
};

void measure(const Row &row, const toda_stepper_options &options, double peak)
{
    std::vector<std::unique_ptr<Chain>> chains;
    std::vector<toda_lattice *> lattices;
    std::vector<Peer> peers;
    for (unsigned member = 0; member < row.members; member++) {
        const Start start(row.sites, member);
        chains.push_back(std::make_unique<Chain>(row.potential, start));
        lattices.push_back(chains.back()->lattice);
        peers.push_back(row.peer(start));
    }
    toda_ensemble *ensemble = nullptr;
    const toda_method *method;
    MUST(toda_method_find(&method, row.method, &error));
    if (row.members > 1)
        MUST(toda_ensemble_new(&ensemble, lattices.data(), row.members, method, &options, &error));
    else
        chains[0]->use(row.method, options);
    const auto ours = [&](long steps) {
        if (ensemble)
            MUST(toda_ensemble_run(ensemble, dt, steps, &error));
        else if (row.one_step_per_call)
            while (steps--)
                chains[0]->run(dt, 1);
        else
            chains[0]->run(dt, steps);
    };
    const auto theirs = [&](long steps) {
        for (const Peer &peer : peers)
            if (row.one_step_per_call)
                for (long step = 0; step < steps; step++)
                    peer.run(1);
            else
                peer.run(steps);
    };

    // Compared early, before chaos has spread the rounding.
    ours(20);
    theirs(20);
    for (size_t i = 0; i < row.members; i++)
        if (!(distance(chains[i]->momenta().data(), peers[i].momenta().data(), row.sites) < 1e-12))
            give_up(std::string("the answers differ: ") + row.work);

    const double sites = static_cast<double>(row.sites * row.members);
    const long steps =
        row.members > 1 ? 1000 : std::clamp(static_cast<long>(4e6 / sites), 64L, 20000L);
    const Array best =
        best_times({[&] { ours(steps); }, [&] { theirs(steps); }}, sites > 1e6   ? 3
                                                                   : sites > 1e4 ? 7
                                                                                 : 25);
    const double scale = 1e9 / (sites * static_cast<double>(steps));
    const bool avx512 = options.kernel == TODA_KERNEL_AVX512;
    const double target = avx512 ? row.avx512_target : row.avx2_target;
    std::printf("| %s | %s | %.3g | %.3g | %.1fx | ", row.work, row.peer_name, best[0] * scale,
                best[1] * scale, best[1] / best[0]);
    target > 0 ? std::printf("%gx | ", target) : std::printf("| ");
    std::printf("%.0f%% |\n", 100 * row.operations / (best[0] * scale * peak));
    std::fflush(stdout);
    toda_ensemble_free(ensemble);
}
} // namespace

int main(int argc, char **argv)
{
    const toda_stepper_options options = options_from(argc, argv);
    volatile double sink = 0.5;
    double operations = 0;
    const double seconds = best_times(
        {[&] { sink = 0.5, operations = multiply_add_flat_out(2000000, &sink); }}, 20)[0];
    const double peak = operations / seconds / 1e9;

    constexpr toda_potential toda = TODA_POTENTIAL_TODA, beta = TODA_POTENTIAL_BETA;
    // Only AVX-512 has the table look-up that shortens the exponential.
    const int toda_verlet = options.kernel == TODA_KERNEL_AVX512 ? 28 : 37;
    constexpr int rk4 = 52, sb3a = 47, beta_verlet = 11;
    const Row rows[] = {
        {"sv2symp, Toda, N = 2,048", "odeint", "sv2symp", odeint_verlet, toda, 2048, 1, 15, 8,
         toda_verlet},
        {"rk4, (a, b), N = 2,048", "odeint", "rk4", odeint_rk4, toda, 2048, 1, 5, 4, rk4},
        {"sb3a, beta, N = 2,048", "odeint", "sb3a", odeint_sb3a, beta, 2048, 1, 5, 3, sb3a},
        {"sv2symp, Toda, N = 4 million", "odeint", "sv2symp", odeint_verlet, toda, 4000000, 1, 15,
         10, toda_verlet},
        {"rk4, (a, b), N = 4 million", "odeint", "rk4", odeint_rk4, toda, 4000000, 1, 15, 10, rk4},
        {"sb3a, 1,024 beta chains of 32", "odeint", "sb3a", odeint_sb3a, beta, 32, 1024, 8, 4,
         sb3a},
        {"sv2symp, beta, N = 2,048", "by hand", "sv2symp", by_hand<beta>, beta, 2048, 1, 1.5, 1.5,
         beta_verlet},
        {"sv2symp, Toda, N = 2,048", "by hand", "sv2symp", by_hand<toda>, toda, 2048, 1, 0, 0,
         toda_verlet},
        {"sb3a, beta, N = 32", "odeint", "sb3a", odeint_sb3a, beta, 32, 1, 0, 0, sb3a},
        {"sv2symp, beta, N = 32", "by hand", "sv2symp", by_hand<beta>, beta, 32, 1, 0, 0,
         beta_verlet},
        {"the same, one step per call", "by hand", "sv2symp", by_hand<beta>, beta, 32, 1, 0, 0,
         beta_verlet, true},
    };
    std::printf("Kernel %s. Peak arithmetic %.0f GFlop/s. Times are ns per site and step.\n\n"
                "| Work | Peer | Ours | Theirs | Ratio | Target | Share of peak "
                "|\n|---|---|---|---|---|---|---|\n",
                toda_kernel_name(options.kernel), peak);
    // A second argument sets the longest chain, for a quick run.
    for (const Row &row : rows)
        if (argc < 3 || row.sites <= std::stoul(argv[2]))
            measure(row, options, peak);
}
