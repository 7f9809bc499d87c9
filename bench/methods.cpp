// Which method keeps a chain's energy most cheaply: 1,024 particles between walls, to t = 1000.
#include "measure.hpp"

namespace
{
constexpr size_t sites = 1024;
constexpr double end_time = 1000, longest_seconds = 0.4;
constexpr double goals[] = {1e-3, 1e-5, 1e-8, 1e-11, 1e-14};

struct Result {
    std::string method;
    double seconds = INFINITY, setting = 0;
};

double energy_of(const Chain &chain)
{
    double energy;
    MUST(toda_lattice_energy(chain.lattice, &energy, &error));
    return energy;
}

// The largest relative error of the energy at 20 times; infinite if the run blows up.
double energy_error(toda_potential potential, const toda_method *method,
                    toda_stepper_options options, double setting, double *seconds)
{
    const bool adaptive = method->flags & TODA_METHOD_ADAPTIVE;
    options.tolerance = adaptive ? setting : 0;
    Chain chain(potential, Start(sites));
    chain.use(method->name, options);
    const double first = energy_of(chain);
    double worst = 0;
    *seconds = 0;
    for (int part = 1; part <= 20 && std::isfinite(worst); part++) {
        toda_status status = TODA_OK;
        *seconds += seconds_of([&] {
            status = toda_stepper_advance(chain.stepper, end_time * part / 20,
                                          adaptive ? 0 : setting, nullptr, nullptr);
        });
        worst =
            status == TODA_OK ? std::max(worst, std::fabs(energy_of(chain) / first - 1)) : INFINITY;
    }
    return worst;
}

void rank(toda_potential potential, const toda_stepper_options &options)
{
    std::vector<std::vector<Result>> results(std::size(goals));
    for (size_t m = 0; const toda_method *method = toda_method_at(m); m++) {
        if (method->variables == TODA_VARIABLES_AB ||
            (method->flags & (TODA_METHOD_BATHS | TODA_METHOD_IMPLICIT)))
            continue;
        const bool adaptive = method->flags & TODA_METHOD_ADAPTIVE;
        size_t met = 0;
        double seconds = 0;
        for (int level = 0;
             met < std::size(goals) && seconds < longest_seconds && level < (adaptive ? 15 : 60);
             level++) {
            const double setting = adaptive ? std::pow(10, -3 - level)
                                            : 50 / std::round(25 * std::pow(2, level / 3.0));
            const double error = energy_error(potential, method, options, setting, &seconds);
            for (; met < std::size(goals) && error <= goals[met]; met++)
                results[met].push_back({method->name, seconds, setting});
        }
    }
    for (size_t goal = 0; goal < std::size(goals); goal++) {
        std::vector<Result> &ranking = results[goal];
        std::sort(ranking.begin(), ranking.end(),
                  [](const Result &a, const Result &b) { return a.seconds < b.seconds; });
        std::printf("| %s | %g |", toda_potential_name(potential), goals[goal]);
        for (size_t place = 0; place < 3; place++)
            if (place < ranking.size())
                std::printf(" %s at %.2g: %.3g |", ranking[place].method.c_str(),
                            ranking[place].setting, 1e3 * ranking[place].seconds);
            else
                std::printf(" |");
        const auto verlet = std::find_if(ranking.begin(), ranking.end(),
                                         [](const Result &r) { return r.method == "sv2symp"; });
        verlet == ranking.end() ? std::printf(" over %g |\n", 1e3 * longest_seconds)
                                : std::printf(" %.3g |\n", 1e3 * verlet->seconds);
    }
}
} // namespace

int main(int argc, char **argv)
{
    std::printf("| Chain | Energy error | Fastest, at its dt or tolerance: ms | Second | Third | "
                "sv2symp, ms |\n|---|---|---|---|---|---|\n");
    rank(TODA_POTENTIAL_BETA, options_from(argc, argv));
    rank(TODA_POTENTIAL_TODA, options_from(argc, argv));
}
