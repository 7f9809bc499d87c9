// The speed of the inverse-scattering reference, for docs/appendix/timings.md.
#include <ctime>

#include <boost/numeric/odeint.hpp>
#include <sys/resource.h>

#include "equations.hpp"
#include "measure.hpp"

static double cpu_seconds(const std::function<void()> &work, int rounds)
{
    double best = INFINITY;
    for (int round = 0; round < rounds; round++) {
        timespec start, end;
        clock_gettime(CLOCK_THREAD_CPUTIME_ID, &start);
        work();
        clock_gettime(CLOCK_THREAD_CPUTIME_ID, &end);
        best = std::min(best, double(end.tv_sec - start.tv_sec) +
                                  1e-9 * double(end.tv_nsec - start.tv_nsec));
    }
    return best;
}

using Data = std::function<toda_lattice *()>;

static toda_lattice *two_solitons()
{
    toda_lattice *lattice;
    MUST(toda_lattice_new_named(&lattice, "double", &error));
    return lattice;
}

// Sites -half to half - 1, with a and b as functions of the site.
static Data from_formula(int half, const std::function<double(int)> &a_of,
                         const std::function<double(int)> &b_of)
{
    return [=] {
        Array a, b;
        for (int n = -half; n < half; n++) {
            a.push_back(a_of(n));
            b.push_back(b_of(n));
        }
        toda_lattice *lattice;
        MUST(toda_lattice_new(&lattice, nullptr, &error));
        MUST(toda_lattice_set(lattice, TODA_VIEW_AB, -half, a.size(), a.data(), b.data(), &error));
        return lattice;
    };
}

// All that a user pays: the forward problem, the solve and its error estimate.
static Array solve(double time, int64_t first, size_t count, int threads = 1,
                   const Data &make = two_solitons)
{
    toda_lattice *lattice = make();
    toda_scattering *data;
    toda_scattering_options options{};
    options.size = sizeof options;
    options.threads = threads;
    MUST(toda_scattering_new(&data, lattice, &options, &error));
    if (!count)
        MUST(toda_scattering_range(data, time, 0, &first, &count, &error));
    Array b(count);
    MUST(toda_scattering_solve(data, time, first, count, nullptr, b.data(), nullptr, &error));
    toda_scattering_free(data);
    toda_lattice_free(lattice);
    return b;
}

// Every step costs the same, so a tenth of them are timed.
static void against_odeint()
{
    const int sites = 11000, first = -300, count = 101;
    Array state(2 * sites), b;
    toda_lattice *lattice = two_solitons();
    MUST(toda_lattice_get(lattice, TODA_VIEW_AB, -sites / 2, sites, &state[0], &state[sites],
                          &error));
    toda_lattice_free(lattice);
    boost::numeric::odeint::runge_kutta4<Array> rk4;
    const double theirs = 10 * cpu_seconds(
                                   [&] {
                                       for (int step = 0; step < 50000; step++)
                                           rk4.do_step(Flaschka{}, state, 0.0, 0.01);
                                   },
                                   1);
    const double ours = cpu_seconds([] { solve(5000, -2550, count); }, 5);
    b = solve(500, first, count);
    if (!(distance(b.data(), &state[sites + sites / 2 + first], count) < 1e-6))
        give_up("odeint and the reference disagree");
    std::printf("| odeint rk4 to t = 5000, dt = 0.01, 11,000 sites | %.2f s | |\n", theirs);
    std::printf("| The 101 dispersive sites at t = 5000 | %.1f ms | 1/%.0f of odeint |\n",
                1e3 * ours, theirs / ours);
}

static void ten_sites(const char *where, double ray)
{
    double early = 0;
    for (const int power : {3, 6, 9}) {
        const double time = std::pow(10, power);
        const double cost = cpu_seconds([&] { solve(time, int64_t(ray * time) - 5, 10); }, 5);
        early = power == 3 ? cost : early;
        std::printf("| Ten sites %s, t = 1e%d | %.1f ms | %.2f times t = 1e3 |\n", where, power,
                    1e3 * cost, cost / early);
    }
}

// These rows are by the clock.
static void profiles()
{
    size_t counts[3] = {0};
    const double times[] = {100, 1000, 5000};
    const Array wall = best_times({[&] { counts[0] = solve(times[0], 0, 0).size(); },
                                   [&] { counts[1] = solve(times[1], 0, 0).size(); },
                                   [&] { counts[2] = solve(times[2], 0, 0).size(); },
                                   [&] { solve(times[2], 0, 0, 2); }},
                                  2);
    for (int k = 0; k < 3; k++)
        std::printf("| The whole profile at t = %g, %zu sites | %.2f s | %.0f µs a site |\n",
                    times[k], counts[k], wall[k], 1e6 * wall[k] / double(counts[k]));
    std::printf("| The same on two threads | %.2f s | %.2f times as fast as the row above |\n",
                wall[3], wall[2] / wall[3]);
}

static void hard_sites()
{
    const auto half = [](int) { return 0.5; };
    const Data hump = from_formula(2200, half, [](int n) { return 0.01 * std::exp(-n * n / 9e4); });
    const Data box = from_formula(
        20, [](int) { return 0.25; }, [](int) { return 0.0; });
    const Data shock = from_formula(50, half, [](int n) { return n < 0 ? 1.2 : -1.2; });
    const struct {
        const char *name;
        const Data &data;
        double time;
        int64_t site;
    } cases[] = {{"b = 0.01 exp(-(n/300)²), t = 0.5", hump, 0.5, 0},
                 {"a = 1/4 on 40 bonds, t = 1e6, n = 0.3 t", box, 1e6, 300000},
                 {"a shock on 100 sites, t = 2e4, n = -t/2", shock, 2e4, -10000},
                 {"the shock, t = 1e9, n = -t/2", shock, 1e9, -500000000},
                 {"the shock, t = 1e9, n = -0.99 t", shock, 1e9, -990000000}};
    for (const auto &c : cases) {
        const double cost = cpu_seconds([&] { solve(c.time, c.site, 1, 1, c.data); }, 1);
        std::printf("| One site of %s | %.2f s | |\n", c.name, cost);
    }
}

int main()
{
    std::printf("| Work | Time | |\n|---|---|---|\n");
    against_odeint();
    ten_sites("at n = -t/2", -0.5);
    ten_sites("at the left front", -1);
    profiles();
    hard_sites();
    rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    std::printf("| Peak memory of all the above | | %ld MB |\n", usage.ru_maxrss / 1024);
}
