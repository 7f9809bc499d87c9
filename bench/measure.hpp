// Timing, and libtoda's objects as C++ values.
#ifndef BENCH_MEASURE_HPP
#define BENCH_MEASURE_HPP

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <functional>
#include <random>
#include <string>
#include <vector>

#include <toda/toda.h>

using Array = std::vector<double>;

[[noreturn]] inline void give_up(const std::string &reason)
{
    std::fprintf(stderr, "bench: %s\n", reason.c_str());
    std::exit(1);
}

// Pass `&error` to the call.
#define MUST(call)                                                                                 \
    do {                                                                                           \
        toda_error error;                                                                          \
        if ((call) != TODA_OK)                                                                     \
            give_up(error.message);                                                                \
    } while (0)

inline double seconds_of(const std::function<void()> &work)
{
    const auto start = std::chrono::steady_clock::now();
    work();
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

// The best time of each contender. They take turns, so that noise treats all alike.
inline Array best_times(const std::vector<std::function<void()>> &contenders, int rounds)
{
    Array best(contenders.size(), INFINITY);
    for (int round = 0; round < rounds; round++)
        for (size_t i = 0; i < contenders.size(); i++)
            best[i] = std::min(best[i], seconds_of(contenders[i]));
    return best;
}

inline Array random_array(size_t count, double size, unsigned seed)
{
    std::mt19937_64 engine(seed);
    std::uniform_real_distribution<double> uniform(-size, size);
    Array values(count);
    for (double &value : values)
        value = uniform(engine);
    return values;
}

inline double distance(const double *one, const double *other, size_t count)
{
    double largest = 0;
    for (size_t i = 0; i < count; i++)
        largest = std::isnan(one[i] - other[i]) ? INFINITY
                                                : std::max(largest, std::fabs(one[i] - other[i]));
    return largest;
}

// Particles between walls, every one of them displaced and moving.
struct Start {
    Array q, p;
    explicit Start(size_t count, unsigned seed = 1)
        : q(random_array(count, 0.3, 2 * seed)), p(random_array(count, 0.5, 2 * seed + 1))
    {
    }
};

class Chain
{
    toda_method *tangent_method = nullptr;

    static toda_chain described(toda_potential potential, size_t particles, toda_ends ends)
    {
        toda_chain chain{};
        chain.size = sizeof chain;
        chain.potential = potential;
        chain.ends = ends;
        chain.particles = particles;
        chain.beta = potential == TODA_POTENTIAL_BETA ? 1 : 0;
        return chain;
    }

  public:
    toda_lattice *lattice = nullptr;
    toda_stepper *stepper = nullptr;

    Chain(const toda_chain &chain, const Start &start)
    {
        MUST(toda_lattice_new(&lattice, &chain, &error));
        MUST(toda_lattice_set(lattice, TODA_VIEW_QP, 1, chain.particles, start.q.data(),
                              start.p.data(), &error));
    }
    // The beta chain has beta = 1.
    Chain(toda_potential potential, const Start &start, toda_ends ends = TODA_ENDS_FIXED)
        : Chain(described(potential, start.q.size(), ends), start)
    {
    }
    Chain(const Chain &) = delete;
    Chain &operator=(const Chain &) = delete;
    ~Chain()
    {
        toda_stepper_free(stepper);
        toda_method_free(tangent_method);
        toda_lattice_free(lattice);
    }

    void use(const char *method, const toda_stepper_options &options)
    {
        toda_stepper_free(stepper);
        toda_method_free(tangent_method);
        if (toda_method_tangent_named(&tangent_method, method, nullptr) == TODA_OK)
            MUST(toda_stepper_new(&stepper, lattice, tangent_method, &options, &error));
        else
            MUST(toda_stepper_new_named(&stepper, lattice, method, &options, &error));
    }

    void run(double dt, uint64_t steps) const
    {
        MUST(toda_stepper_run(stepper, dt, steps, nullptr, &error));
    }

    Array momenta() const
    {
        Array p(toda_lattice_chain(lattice)->particles);
        MUST(toda_lattice_get(lattice, TODA_VIEW_QP, 1, p.size(), nullptr, p.data(), &error));
        return p;
    }
};

// The first argument, if any, names the kernel.
inline toda_stepper_options options_from(int argc, char **argv)
{
    toda_stepper_options options{};
    options.size = sizeof options;
    for (int kernel = 0; argc > 1; kernel++) {
        const char *name = toda_kernel_name(options.kernel = static_cast<toda_kernel>(kernel));
        if (!name)
            give_up(std::string("unknown kernel ") + argv[1]);
        if (std::string(name) == argv[1])
            break;
    }
    if (options.kernel == TODA_KERNEL_AUTO)
        options.kernel = toda_kernel_best();
    return options;
}

#endif
