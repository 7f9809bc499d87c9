// `double` to T = 1000: error against time for libtoda, odeint, GSL and SUNDIALS, on one core.
// Usage: accuracy KERNEL TODA-COMMAND POINTS-FILE

#include <arkode/arkode_erkstep.h>
#include <boost/numeric/odeint.hpp>
#include <gsl/gsl_errno.h>
#include <gsl/gsl_odeiv2.h>
#include <nvector/nvector_serial.h>

#include "equations.hpp"
#include "measure.hpp"

namespace odeint = boost::numeric::odeint;

namespace
{
constexpr double end_time = 1000, goal = 1e-12;
constexpr int64_t first_site = -1200;
constexpr size_t sites = 2400;

toda_lattice *initial_lattice()
{
    toda_lattice *lattice;
    MUST(toda_lattice_new_named(&lattice, "double", &error));
    return lattice;
}

// Frees the lattice.
Array state_of(toda_lattice *lattice)
{
    Array state(2 * sites);
    MUST(toda_lattice_get(lattice, TODA_VIEW_AB, first_site, sites, state.data(),
                          state.data() + sites, &error));
    toda_lattice_free(lattice);
    return state;
}

Array true_state()
{
    toda_lattice *lattice = initial_lattice();
    toda_scattering *scattering;
    Array state(2 * sites);
    MUST(toda_scattering_new(&scattering, lattice, nullptr, &error));
    MUST(toda_scattering_solve(scattering, end_time, first_site, sites, state.data(),
                               state.data() + sites, nullptr, &error));
    std::for_each(state.begin(), state.begin() + sites, [](double &a) { a += 0.5; });
    toda_scattering_free(scattering);
    toda_lattice_free(lattice);
    return state;
}

Array by_libtoda(const char *method, toda_stepper_options options, double dt, double tolerance)
{
    toda_lattice *lattice = initial_lattice();
    toda_stepper *stepper;
    options.tolerance = tolerance;
    MUST(toda_stepper_new_named(&stepper, lattice, method, &options, &error));
    MUST(toda_stepper_advance(stepper, end_time, dt, nullptr, &error));
    toda_stepper_free(stepper);
    return state_of(lattice);
}

template <class Stepper> Array by_odeint(double steps_per_unit)
{
    Array state = state_of(initial_lattice());
    odeint::integrate_n_steps(Stepper(), Flaschka{}, state, 0.0, 1 / steps_per_unit,
                              static_cast<size_t>(steps_per_unit * end_time));
    return state;
}

Array by_gsl(double tolerance)
{
    Array state = state_of(initial_lattice());
    const gsl_odeiv2_system system = {[](double, const double *y, double *rate, void *) {
                                          flaschka_rate(sites, y, rate);
                                          return static_cast<int>(GSL_SUCCESS);
                                      },
                                      nullptr, state.size(), nullptr};
    gsl_odeiv2_driver *driver =
        gsl_odeiv2_driver_alloc_y_new(&system, gsl_odeiv2_step_rk8pd, 0.01, tolerance, 0);
    double time = 0;
    if (gsl_odeiv2_driver_apply(driver, &time, end_time, state.data()) != GSL_SUCCESS)
        give_up("GSL failed");
    gsl_odeiv2_driver_free(driver);
    return state;
}

Array by_sundials(double steps_per_unit)
{
    Array state = state_of(initial_lattice());
    SUNContext context;
    SUNContext_Create(0, &context); // 0 is a pointer or an int, by the release
    N_Vector vector = N_VMake_Serial(2 * sites, state.data(), context);
    N_VEnableFusedOps_Serial(vector, SUNTRUE);
    void *solver = ERKStepCreate(
        [](sunrealtype, N_Vector y, N_Vector rate, void *) {
            flaschka_rate(sites, NV_DATA_S(y), NV_DATA_S(rate));
            return 0;
        },
        0, vector, context);
    ERKStepSetOrder(solver, 8);
    ERKStepSetFixedStep(solver, 1 / steps_per_unit);
    ERKStepSetMaxNumSteps(solver, -1);
    ERKStepSetStopTime(solver, end_time);
    sunrealtype time;
    if (ERKStepEvolve(solver, end_time, vector, &time, ARK_NORMAL) < 0)
        give_up("SUNDIALS failed");
    ERKStepFree(&solver);
    N_VDestroy(vector);
    SUNContext_Free(&context);
    return state;
}

Array by_command(const std::string &command)
{
    Array state(2 * sites);
    std::fill_n(state.begin(), sites, 0.5);
    FILE *output = popen(command.c_str(), "r");
    for (char line[128]; output && std::fgets(line, sizeof line, output);) {
        char *rest;
        const size_t i = static_cast<size_t>(std::strtol(line, &rest, 10) - first_site);
        if (rest != line && i < sites) {
            state[i] = std::strtod(rest + 1, &rest);
            state[sites + i] = std::strtod(rest + 1, &rest);
        }
    }
    if (!output || pclose(output))
        give_up("failed: " + command);
    return state;
}

void compare_commands(const std::string &kernel)
{
    const std::string command =
        "\"$TODA\" solve --data double --time 1000 --method rk4 --dt 0.01 --kernel " + kernel;
    Array ours, theirs;
    const Array best =
        best_times({[&] { ours = by_command(command); },
                    [&] { theirs = by_odeint<odeint::runge_kutta4_classic<Array>>(100); }},
                   5);
    if (!(distance(ours.data(), theirs.data(), ours.size()) < 1e-11))
        give_up("toda solve and odeint differ");
    std::printf("| `toda solve`, rk4, dt = 0.01, whole process | %.3g | odeint, 2,400 sites | %.3g "
                "| %.1f |\n",
                best[0], best[1], best[1] / best[0]);
}

struct Contender {
    std::string name;
    Array settings;
    std::function<Array(double)> solve;
};

struct Outcome {
    bool met;
    double seconds; // the least that met the goal; otherwise the most that was tried
};

// Its points become one block of a gnuplot file.
Outcome time_to_goal(const Contender &contender, const Array &truth, FILE *points)
{
    double least = INFINITY, most = 0;
    std::fprintf(points, "\"%s\"\n", contender.name.c_str());
    for (const double setting : contender.settings) {
        Array state;
        const auto solve = [&] { state = contender.solve(setting); };
        double seconds = seconds_of(solve);
        const double error = distance(state.data(), truth.data(), truth.size());
        if (seconds < 0.3 || (error <= goal && seconds < 1.2 * least))
            seconds = std::min(seconds, best_times({solve}, 2)[0]);
        least = error <= goal ? std::min(least, seconds) : least;
        most = std::max(most, seconds);
        std::fprintf(points, "%.4g %.3g %g\n", seconds, error, setting);
    }
    std::fprintf(points, "\n\n");
    return std::isfinite(least) ? Outcome{true, least} : Outcome{false, most};
}
} // namespace

int main(int argc, char **argv)
{
    FILE *points = argc == 4 ? std::fopen(argv[3], "w") : nullptr;
    if (!points)
        give_up("usage: accuracy KERNEL TODA-COMMAND POINTS-FILE");
    const toda_stepper_options options = options_from(argc, argv);
    setenv("TODA", argv[2], 1);
    std::printf("| `double` to T = 1000 | Ours, s | Peer | Theirs, s | Ratio "
                "|\n|---|---|---|---|---|\n");
    compare_commands(toda_kernel_name(options.kernel));

    const auto stepped = [&](const char *method) {
        return [=](double per_unit) { return by_libtoda(method, options, 1 / per_unit, 0); };
    };
    const std::vector<Contender> ours = {
        {"libtoda taylor",
         {1e-6, 1e-8, 1e-10, 1e-12, 1e-13, 1e-14, 1e-15, 0},
         [&](double tolerance) { return by_libtoda("taylor", options, 0, tolerance); }},
        {"libtoda a19", {1.5, 2, 3, 4, 5, 6, 8}, stepped("a19")},
        {"libtoda srkn11b", {2, 4, 8, 12, 16, 24}, stepped("srkn11b")},
        {"libtoda rk4", {25, 100, 400}, stepped("rk4")}};
    const std::vector<Contender> peers = {
        {"odeint RKF78", {4, 8, 12, 15, 16}, by_odeint<odeint::runge_kutta_fehlberg78<Array>>},
        {"GSL rk8pd", {1e-8, 1e-11, 1e-13, 5e-14, 3e-14}, by_gsl},
        {"SUNDIALS ERKStep 8", {2, 4, 8}, by_sundials}};
    const Array truth = true_state();
    const Outcome taylor = time_to_goal(ours[0], truth, points);
    if (!taylor.met)
        give_up("taylor missed the goal");
    for (size_t i = 1; i < ours.size(); i++)
        time_to_goal(ours[i], truth, points);
    for (const Contender &peer : peers) {
        const Outcome theirs = time_to_goal(peer, truth, points);
        const char *over = theirs.met ? "" : "over ";
        std::printf("| taylor, to a largest error of 1e-12 | %.3g | %s | %s%.3g | %s%.0f |\n",
                    taylor.seconds, peer.name.c_str(), over, theirs.seconds, over,
                    theirs.seconds / taylor.seconds);
    }
    return std::fclose(points) != 0;
}
