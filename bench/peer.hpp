// The side of a hand-written loop in a comparison, and the table of ratios.
#ifndef BENCH_PEER_HPP
#define BENCH_PEER_HPP

#include <cstring>
#include <memory>

#include "by_hand.h"
#include "measure.hpp"

constexpr double dt = 0.05;

inline double mass_of(int particle)
{
    return 1 + particle % 2;
}

inline double spring_of(int bond)
{
    return 1 + 0.25 * (bond % 3);
}

// The loop's arrays, with particle 1 on a cache line, and no two at the same place in a page.
class Peer
{
    std::unique_ptr<double, void (*)(void *)> block;

  public:
    hand_chain chain{};

    Peer(const Start &start, int members) : block(nullptr, std::free)
    {
        chain.n = static_cast<int>(start.p.size());
        const size_t stride = (static_cast<size_t>((chain.n + 2) * members) / 512 + 1) * 512 + 48;
        block.reset(static_cast<double *>(std::aligned_alloc(64, 10 * stride * sizeof(double))));
        std::fill_n(block.get(), 10 * stride, 0.0);
        double *next = block.get() + 8 - members;
        for (double **array : {&chain.q, &chain.p, &chain.slopes, &chain.dq, &chain.dp, &chain.work,
                               &chain.reaches, &chain.springs, &chain.squares, &chain.currents})
            *array = next, next += stride;
        chain.slopes += members;
        for (int i = 0; i <= chain.n; i++) {
            for (int j = 0; i && j < members; j++)
                chain.p[i * members + j] = chain.dq[i] = start.p[i - 1];
            chain.reaches[i] = dt / mass_of(i);
            chain.springs[i] = spring_of(i);
        }
        std::mt19937_64 seeds;
        for (auto &words : chain.random)
            for (uint64_t &word : words)
                word = seeds();
    }
};

// The arguments are [KERNEL [WORD [N]...]]. `measure` gives our time and the loop's for a job and
// N.
template <typename Jobs, typename Measure>
void print_ratios(int argc, char **argv, const Jobs &jobs, std::vector<size_t> sizes,
                  Measure measure)
{
    if (argc > 3)
        sizes.clear();
    for (int i = 3; i < argc; i++)
        sizes.push_back(std::stoul(argv[i]));
    std::string head = "\n| Job |", rule = "|---|---|";
    for (const size_t sites : sizes)
        head += (sites == sizes[0] ? " N = " : " ") + std::to_string(sites) + " |", rule += "---|";
    head += " ns |\n" + rule + "\n";
    for (const auto &job : jobs) {
        if (argc > 2 && !std::strstr(job.name, argv[2]))
            continue;
        std::printf("%s| %s |", head.c_str(), job.name);
        head.clear();
        Array best;
        for (const size_t sites : sizes) {
            best = measure(job, sites);
            std::printf(" %.1f |", best[1] / best[0]);
        }
        std::printf(" %.2f |\n", best[0]);
        std::fflush(stdout);
    }
}

inline void print_heading(const toda_stepper_options &options)
{
    std::printf(
        "Kernel %s. The loop's time over ours; then ours in ns per site and step, at the last N.\n",
        toda_kernel_name(options.kernel));
}

#endif
