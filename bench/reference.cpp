// The speed of the inverse-scattering reference, as the table of docs/reference.md.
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

// All that a user pays: the forward problem, the solve and its error estimate.
static Array solve(double time, int64_t first, size_t count, int threads = 1)
{
    toda_lattice *lattice;
    toda_scattering *data;
    toda_scattering_options options{};
    options.size = sizeof options;
    options.threads = threads;
    MUST(toda_lattice_new_named(&lattice, "double", &error));
    MUST(toda_scattering_new(&data, lattice, &options, &error));
    if (!count)
        MUST(toda_scattering_range(data, time, 0, &first, &count, &error));
    Array b(count);
    MUST(toda_scattering_solve(data, time, first, count, nullptr, b.data(), nullptr, &error));
    toda_scattering_free(data);
    toda_lattice_free(lattice);
    return b;
}

static void against_odeint()
{
    const int sites = 11000, first = -2550, count = 101;
    Array state(2 * sites), b;
    toda_lattice *lattice;
    MUST(toda_lattice_new_named(&lattice, "double", &error));
    MUST(toda_lattice_get(lattice, TODA_VIEW_AB, -sites / 2, sites, &state[0], &state[sites],
                          &error));
    toda_lattice_free(lattice);
    boost::numeric::odeint::runge_kutta4<Array> rk4;
    const double theirs = cpu_seconds(
        [&] {
            for (int step = 0; step < 500000; step++)
                rk4.do_step(Flaschka{}, state, 0.0, 0.01);
        },
        1);
    const double ours = cpu_seconds([&] { b = solve(5000, first, count); }, 5);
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

static void profiles()
{
    for (const double time : {1000, 5000, 50000}) {
        size_t count = 0;
        const double cost = cpu_seconds([&] { count = solve(time, 0, 0).size(); }, 1);
        std::printf("| The whole profile at t = %g, %zu sites | %.2f s | %.0f µs a site |\n", time,
                    count, cost, 1e6 * cost / double(count));
    }
    const Array wall = best_times({[] { solve(5000, 0, 0, 1); }, [] { solve(5000, 0, 0, 2); }}, 2);
    std::printf("| The profile at t = 5000 on two threads, by the clock | %.2f s | %.2f times as "
                "fast as one |\n",
                wall[1], wall[0] / wall[1]);
}

int main()
{
    std::printf("| Work | Time | |\n|---|---|---|\n");
    against_odeint();
    ten_sites("at n = -t/2", -0.5);
    ten_sites("at the left front", -1);
    profiles();
    rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    std::printf("| Peak memory of all the above | | %ld MB |\n", usage.ru_maxrss / 1024);
}
