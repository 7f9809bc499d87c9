// The same fixed steps by libtoda and by odeint, on one core.
#include <memory>

#include <boost/numeric/odeint.hpp>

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

struct Row {
    const char *work, *method;
    Peer (*peer)(const Start &);
    toda_potential potential;
    size_t sites, members;
};

void measure(const Row &row, const toda_stepper_options &options)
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
        else
            chains[0]->run(dt, steps);
    };
    const auto theirs = [&](long steps) {
        for (const Peer &peer : peers)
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
    std::printf("| %s | %.3g | %.3g | %.1f |\n", row.work, best[0] * scale, best[1] * scale,
                best[1] / best[0]);
    std::fflush(stdout);
    toda_ensemble_free(ensemble);
}
} // namespace

int main(int argc, char **argv)
{
    const toda_stepper_options options = options_from(argc, argv);
    constexpr toda_potential toda = TODA_POTENTIAL_TODA, beta = TODA_POTENTIAL_BETA;
    const Row rows[] = {
        {"sv2symp, Toda, N = 2,048", "sv2symp", odeint_verlet, toda, 2048, 1},
        {"sv2symp, Toda, N = 4 million", "sv2symp", odeint_verlet, toda, 4000000, 1},
        {"rk4, (a, b), N = 2,048", "rk4", odeint_rk4, toda, 2048, 1},
        {"rk4, (a, b), N = 4 million", "rk4", odeint_rk4, toda, 4000000, 1},
        {"sb3a, beta, N = 32", "sb3a", odeint_sb3a, beta, 32, 1},
        {"sb3a, beta, N = 2,048", "sb3a", odeint_sb3a, beta, 2048, 1},
        {"sb3a, 1,024 beta chains of 32", "sb3a", odeint_sb3a, beta, 32, 1024},
    };
    std::printf("Kernel %s. Times are ns per site and step.\n\n| Work | Ours | odeint | Ratio "
                "|\n|---|---|---|---|\n",
                toda_kernel_name(options.kernel));
    // A second argument sets the longest chain, for a quick run.
    for (const Row &row : rows)
        if (argc < 3 || row.sites <= std::stoul(argv[2]))
            measure(row, options);
}
