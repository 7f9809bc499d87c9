// The peers' right-hand sides: plain loops that a compiler can vectorise.
#ifndef BENCH_EQUATIONS_HPP
#define BENCH_EQUATIONS_HPP

#include <cmath>
#include <cstddef>
#include <vector>

// The state is all a and then all b, with the background outside.
inline void flaschka_rate(size_t count, const double *__restrict state, double *__restrict rate)
{
    const double *a = state, *b = state + count;
    for (size_t i = 0; i + 1 < count; i++)
        rate[i] = a[i] * (b[i + 1] - b[i]);
    rate[count - 1] = -a[count - 1] * b[count - 1];
    rate[count] = 2 * (a[0] * a[0] - 0.25);
    for (size_t i = 1; i < count; i++)
        rate[count + i] = 2 * (a[i] * a[i] - a[i - 1] * a[i - 1]);
}

struct Flaschka {
    bool left_wall = false;
    void operator()(const std::vector<double> &state, std::vector<double> &rate, double) const
    {
        flaschka_rate(state.size() / 2, state.data(), rate.data());
        if (left_wall)
            rate[state.size() / 2] = 0;
    }
};

// Forces between walls, with one exp for each bond.
struct TodaForce {
    std::vector<double> *pushes;
    void operator()(const std::vector<double> &q, const std::vector<double> &,
                    std::vector<double> &force, double) const
    {
        const size_t count = q.size();
        double *__restrict push = pushes->data();
        push[0] = std::exp(-q[0]);
        for (size_t i = 1; i < count; i++)
            push[i] = std::exp(q[i - 1] - q[i]);
        push[count] = std::exp(q[count - 1]);
        for (size_t i = 0; i < count; i++)
            force[i] = push[i] - push[i + 1];
    }
};

struct BetaForce {
    static double slope(double r)
    {
        return r + r * r * r;
    }
    void operator()(const std::vector<double> &displacements, std::vector<double> &forces) const
    {
        const size_t last = displacements.size() - 1;
        const double *__restrict q = displacements.data();
        double *__restrict force = forces.data();
        force[0] = slope(q[1] - q[0]) - slope(q[0]);
        for (size_t i = 1; i < last; i++)
            force[i] = slope(q[i + 1] - q[i]) - slope(q[i] - q[i - 1]);
        force[last] = slope(-q[last]) - slope(q[last] - q[last - 1]);
    }
};

#endif
