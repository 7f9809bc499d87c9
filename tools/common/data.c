#include "common/data.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "common/draws.h"
#include "common/input.h"
#include "common/progress.h"
#include "common/report.h"
#include "common/sites.h"
#include "common/warnings.h"

#define RANDOM "random data, --baths, --exchange, or Lyapunov exponents"

const flag_group data_flags = {
    "Parameters of the data",
    (const flag[]){
        {"kappa", "K", "of PureS (default 0.4); a negative one moves right", "--data PureS"},
        {"solitons", "LIST", "items KAPPA:POSITION", "--data solitons"},
        {"mode", "K", "the normal mode, or the crests of a wave (default 1)",
         "--data mode or cnoidal"},
        {"modulus", "M", "of a cnoidal wave, from 0 to 1 (default 0.9)", "--data cnoidal"},
        {"amplitude", "X", "of a mode or a packet (default 1)", "--data mode or packet"},
        {"phase", "X", "of a mode (default 0, which is at rest)", "--data mode"},
        {"modes", "LO:HI", "the modes that share --energy", "--data modes"},
        {"energy", "E", "the harmonic energy of the mode or the modes", "--data mode or modes"},
        {"at", "SITE", "where a packet or a kick is (default: the middle)",
         "--data packet or kick"},
        {"width", "W", "of a packet, in sites", "--data packet"},
        {"wavenumber", "K", "of a packet, from -pi to pi", "--data packet"},
        {"momentum", "P", "of a kick (default 1)", "--data kick"},
        {"temperature", "T", "of a thermal state", "--data thermal"},
        {"pressure", "P", "draw the bonds independently, under this added pressure",
         "--data thermal"},
        {"spread", "DQ,DP", "add Gaussian noise of these deviations to each q and p", NULL},
        {"seed", "S", "of everything random (default 0)", RANDOM},
        {"streams", "NAME", "members' seeds: consecutive (default) or independent", RANDOM},
        {"generator", "NAME", "splitmix (default), or the faster philox",
         "--data thermal, --baths or --exchange"},
        {"columns", "LIST", "name a file's columns, such as n,q,p; _ skips one", "a file to read"},
        {"from-zero", NULL, "a file numbers its particles from 0", "a file to read"},
        {0}}};

static toda_status make_solitons(toda_lattice *lattice, toda_error *error)
{
    flag_require("solitons", "--data solitons");
    word_list items = flag_words("solitons", NULL);
    toda_soliton *solitons = flags_allocate(items.count, sizeof *solitons);
    for (size_t i = 0; i < items.count; i++) {
        word_list parts = split_words("solitons", items.items[i], ':');
        if (parts.count != 2)
            fail_usage("--solitons: '%s' is not of the form KAPPA:POSITION", items.items[i]);
        solitons[i] = (toda_soliton){parse_number("solitons", parts.items[0], ANY_NUMBER),
                                     parse_number("solitons", parts.items[1], ANY_NUMBER)};
    }
    return toda_lattice_set_solitons(lattice, solitons, items.count, 0, error);
}

static toda_status make_mode(toda_lattice *lattice, toda_error *error)
{
    size_t mode = (size_t)flag_integer("mode", 1, TODA_MAX_SITES, 1);
    double phase = flag_number("phase", ANY_NUMBER, 0);
    if (!flag_given("energy"))
        return toda_lattice_add_mode(lattice, mode, flag_number("amplitude", ANY_NUMBER, 1), phase,
                                     error);
    if (flag_given("amplitude"))
        fail_usage("a mode is given by --amplitude or by --energy, not by both");
    return toda_lattice_add_mode_energy(lattice, mode, flag_number("energy", NOT_NEGATIVE, 0),
                                        phase, error);
}

static toda_status make_cnoidal(toda_lattice *lattice, toda_error *error)
{
    return toda_lattice_set_cnoidal(lattice, (size_t)flag_integer("mode", 1, TODA_MAX_SITES, 1),
                                    flag_number("modulus", POSITIVE, 0.9), 0, error);
}

static int64_t middle_site(const toda_lattice *lattice)
{
    site_range sites = particles_of(lattice);
    return is_infinite(lattice) ? 0 : sites.first + (int64_t)(sites.count / 2);
}

static toda_status make_packet(toda_lattice *lattice, toda_error *error)
{
    flag_require("width", "--data packet");
    flag_require("wavenumber", "--data packet");
    return toda_lattice_add_wave_packet(
        lattice, flag_number("at", ANY_NUMBER, (double)middle_site(lattice)),
        flag_number("width", POSITIVE, 0), flag_number("wavenumber", ANY_NUMBER, 0),
        flag_number("amplitude", ANY_NUMBER, 1), error);
}

static toda_status make_kick(toda_lattice *lattice, toda_error *error)
{
    int64_t site =
        flag_integer("at", -TODA_MAX_SITE_NUMBER, TODA_MAX_SITE_NUMBER, middle_site(lattice));
    return toda_lattice_add_kick(lattice, site, flag_number("momentum", ANY_NUMBER, 1), error);
}

const data_family *data_family_at(size_t index)
{
    static const data_family families[] = {
        {"solitons", "an exact solution with any number of solitons (--solitons)", make_solitons},
        {"mode", "a normal mode of a finite chain (--mode, --amplitude or --energy, --phase)",
         make_mode},
        {"modes", "modes with random phases (--modes, --energy, --seed)", NULL},
        {"cnoidal", "Toda's periodic wave on a ring (--mode, --modulus)", make_cnoidal},
        {"packet", "a Gaussian wave packet (--width, --wavenumber, --amplitude, --at)",
         make_packet},
        {"kick", "one moving particle (--momentum, --at)", make_kick},
        {"thermal", "a draw from the Gibbs distribution (--temperature, --pressure, --seed)", NULL},
        {"rest", "every particle at rest", NULL}};
    return index < COUNT_OF(families) ? &families[index] : NULL;
}

bool is_paper_data(const char *name)
{
    for (size_t i = 0; toda_data_name(i); i++)
        if (strcmp(toda_data_name(i), name) == 0)
            return true;
    return false;
}

bool is_data_name(const char *name)
{
    for (size_t i = 0; data_family_at(i); i++)
        if (strcmp(data_family_at(i)->name, name) == 0)
            return true;
    return is_paper_data(name);
}

const char *paper_data_list(void)
{
    return "NoS,PureS,double,quad,dirac";
}

static toda_status set_data(toda_lattice *lattice, const char *data, toda_error *error)
{
    if (strcmp(data, "PureS") == 0 && flag_given("kappa")) {
        toda_soliton soliton = {flag_number("kappa", ANY_NUMBER, 0), 0};
        return toda_lattice_set_solitons(lattice, &soliton, 1, 0, error);
    }
    if (is_paper_data(data))
        return toda_lattice_set_named(lattice, data, error);
    for (size_t i = 0; data_family_at(i); i++)
        if (strcmp(data_family_at(i)->name, data) == 0)
            return data_family_at(i)->make ? data_family_at(i)->make(lattice, error) : TODA_OK;
    if (strcmp(data, "-") != 0 && access(data, F_OK) != 0 && errno == ENOENT)
        fail("unknown data '%s': no such file, and 'toda list' has no such name", data);
    return toda_csv_apply(input_table(data), lattice, error);
}

toda_lattice *lattice_before_draws(const toda_chain *chain, const char *data)
{
    toda_error error;
    toda_lattice *lattice = NULL;
    require(toda_lattice_new(&lattice, chain, &error), &error);
    require(toda_lattice_set_progress(lattice, progress_of_call, NULL, &error), &error);
    require(set_data(lattice, data, &error), &error);
    input_add_chain_warnings(lattice);
    warnings_of(lattice);
    return lattice;
}

toda_lattice *lattice_with_data(const toda_chain *chain, const char *data, uint64_t member)
{
    toda_lattice *lattice = lattice_before_draws(chain, data);
    random_data draws = random_data_from_flags(data);
    toda_error error;
    require(draw_data(&draws, lattice, member, &error), &error);
    warnings_of(lattice);
    return lattice;
}
