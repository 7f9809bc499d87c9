// libtoda against itself: methods, call lengths, chain lengths, threads and memory.
#include <malloc.h>

#include "measure.hpp"

namespace
{
constexpr double dt = 0.05;

double bytes_in_use()
{
    const struct mallinfo2 heap = mallinfo2();
    return static_cast<double>(heap.uordblks + heap.hblkhd);
}

void methods(toda_stepper_options options)
{
    constexpr size_t sites = 2048;
    constexpr int steps = 256;
    std::printf("| Method | Potential | Single steps over a long call |\n|---|---|---|\n");
    const Start start(sites);
    const auto row = [&](const char *method, toda_potential potential) {
        Chain chain(potential, start);
        chain.use(method, options);
        const Array best =
            best_times({[&] { chain.run(dt / 10, steps); },
                        [&] {
                            for (int step = 0; step < steps; step++)
                                MUST(toda_stepper_step(chain.stepper, dt / 10, &error));
                        }},
                       30);
        std::printf("| %s | %s | %.1f |\n", method, toda_potential_name(potential),
                    best[1] / best[0]);
    };
    for (size_t i = 0; i < TODA_PAPER_METHODS; i++)
        row(toda_method_at(i)->name, TODA_POTENTIAL_TODA);
    row("sv2symp", TODA_POTENTIAL_BETA);
    row("sb3a", TODA_POTENTIAL_BETA);
}

void lengths(toda_stepper_options options)
{
    constexpr int steps = 64;
    std::printf("\n| Method | N | Speed-up on two threads | Bytes a site "
                "|\n|---|---|---|---|\n");
    for (const size_t sites : {400000, 4000000, 40000000}) {
        const Start start(sites);
        for (const char *method : {"sv2symp", "rk4"}) {
            const double bytes_before = bytes_in_use();
            Chain chain(TODA_POTENTIAL_TODA, start);
            double best[2];
            for (options.threads = 1; options.threads <= 2; options.threads++) {
                chain.use(method, options);
                best[options.threads - 1] =
                    best_times({[&] { chain.run(dt, steps); }}, sites > 4000000 ? 3 : 10)[0];
            }
            std::printf("| %s | %zu | %.2f | %.0f |\n", method, sites, best[0] / best[1],
                        (bytes_in_use() - bytes_before) / static_cast<double>(sites));
            std::fflush(stdout);
        }
    }
}
} // namespace

int main(int argc, char **argv)
{
    const toda_stepper_options options = options_from(argc, argv);
    methods(options);
    if (argc < 3)
        lengths(options);
}
