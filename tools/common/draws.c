#include "common/draws.h"

#include <string.h>

#include "common/report.h"

static const char *streams_name(int index)
{
    static const char *const names[] = {"consecutive", "independent", NULL};
    return names[index];
}

uint64_t seed_from_flags(uint64_t member)
{
    bool is_independent = flag_choice("streams", streams_name, 0);
    return is_independent ? toda_member_seed(flag_seed(), member) : flag_seed() + member;
}

static const char *generator_name(int index)
{
    return toda_generator_name((toda_generator)index);
}

toda_generator generator_from_flags(void)
{
    return (toda_generator)flag_choice("generator", generator_name, TODA_GENERATOR_SPLITMIX);
}

/* A command line that release 1.0 accepted keeps that release's draws. */
static toda_thermal thermal_from_flags(void)
{
    flag_require("temperature", "--data thermal");
    bool is_fast = generator_from_flags() != TODA_GENERATOR_SPLITMIX || flag_given("pressure");
    return (toda_thermal){.size = sizeof(toda_thermal),
                          .temperature = flag_number("temperature", NOT_NEGATIVE, 0),
                          .pressure = flag_number("pressure", ANY_NUMBER, 0),
                          .at_pressure = flag_given("pressure"),
                          .sampler = is_fast ? TODA_SAMPLER_DIRECT : TODA_SAMPLER_METROPOLIS};
}

static void read_modes(random_data *draws)
{
    flag_require("modes", "--data modes");
    flag_require("energy", "--data modes");
    draws->modes = flag_range("modes");
    if (draws->modes.first < 1)
        fail_usage("--modes: modes are numbered from 1");
    draws->energy = flag_number("energy", NOT_NEGATIVE, 0);
}

static void read_spread(random_data *draws)
{
    number_list deviations = flag_numbers("spread", NOT_NEGATIVE, NULL);
    if (deviations.count != 2)
        fail_usage("--spread takes two standard deviations: that of q and that of p");
    draws->q_spread = deviations.items[0];
    draws->p_spread = deviations.items[1];
}

random_data random_data_from_flags(const char *data)
{
    random_data draws = {.is_thermal = strcmp(data, "thermal") == 0,
                         .is_spread = flag_given("spread")};
    if (draws.is_thermal)
        draws.thermal = thermal_from_flags();
    if (strcmp(data, "modes") == 0)
        read_modes(&draws);
    if (draws.is_spread)
        read_spread(&draws);
    if (data_is_random(&draws))
        draws.seed = seed_from_flags(0);
    return draws;
}

bool data_is_random(const random_data *draws)
{
    return draws->is_thermal || draws->modes.count > 0 || draws->is_spread;
}

toda_status draw_data(const random_data *draws, toda_lattice *lattice, uint64_t member,
                      toda_error *error)
{
    toda_status status = TODA_OK;
    toda_thermal thermal = draws->thermal;
    thermal.seed = draws->seed + member;
    size_t lowest = (size_t)draws->modes.first;
    if (draws->is_thermal)
        status = toda_lattice_draw_thermal(lattice, &thermal, error);
    else if (draws->modes.count > 0)
        status = toda_lattice_add_mode_packet(lattice, lowest, lowest + draws->modes.count - 1,
                                              draws->energy, thermal.seed, error);
    if (status == TODA_OK && draws->is_spread)
        status = toda_lattice_add_gaussian(lattice, draws->q_spread, draws->p_spread, thermal.seed,
                                           error);
    return status;
}
