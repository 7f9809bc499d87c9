#include "common/data.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "common/report.h"

const flag_group data_flags = {
    "Parameters of the data",
    (const flag[]){
        {"kappa", "K", "of PureS (default 0.4); a negative one moves right", "--data PureS"},
        {"solitons", "LIST", "items KAPPA:POSITION", "--data solitons"},
        {"mode", "K", "the normal mode (default 1)", "--data mode"},
        {"amplitude", "X", "of a mode or a packet (default 1)", "--data mode or packet"},
        {"phase", "X", "of a mode (default 0, which is at rest)", "--data mode"},
        {"modes", "LO:HI", "the modes that share --energy", "--data modes"},
        {"energy", "E", "their total harmonic energy", "--data modes"},
        {"at", "SITE", "where a packet or a kick is (default: the middle)",
         "--data packet or kick"},
        {"width", "W", "of a packet, in sites", "--data packet"},
        {"wavenumber", "K", "of a packet, from -pi to pi", "--data packet"},
        {"momentum", "P", "of a kick (default 1)", "--data kick"},
        {"temperature", "T", "of a thermal state", "--data thermal"},
        {"seed", "S", "of everything random (default 0)",
         "--data thermal or modes, --baths, or --observe lyapunov"},
        {0}}};

static toda_status make_rest(toda_lattice *lattice, uint64_t member, toda_error *error)
{
    (void)lattice, (void)member, (void)error;
    return TODA_OK;
}

static toda_status make_solitons(toda_lattice *lattice, uint64_t member, toda_error *error)
{
    (void)member;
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

static toda_status make_mode(toda_lattice *lattice, uint64_t member, toda_error *error)
{
    (void)member;
    return toda_lattice_add_mode(lattice, (size_t)flag_integer("mode", 1, TODA_MAX_SITES, 1),
                                 flag_number("amplitude", ANY_NUMBER, 1),
                                 flag_number("phase", ANY_NUMBER, 0), error);
}

static toda_status make_modes(toda_lattice *lattice, uint64_t member, toda_error *error)
{
    flag_require("modes", "--data modes");
    flag_require("energy", "--data modes");
    site_range modes = flag_range("modes");
    if (modes.first < 1)
        fail_usage("--modes: modes are numbered from 1");
    size_t lowest = (size_t)modes.first;
    return toda_lattice_add_mode_packet(lattice, lowest, lowest + modes.count - 1,
                                        flag_number("energy", NOT_NEGATIVE, 0),
                                        flag_seed() + member, error);
}

static int64_t middle_site(const toda_lattice *lattice)
{
    if (toda_lattice_chain(lattice)->ends == TODA_ENDS_INFINITE)
        return 0;
    site_range sites;
    toda_lattice_range(lattice, &sites.first, &sites.count);
    return sites.first + (int64_t)(sites.count / 2);
}

static toda_status make_packet(toda_lattice *lattice, uint64_t member, toda_error *error)
{
    (void)member;
    flag_require("width", "--data packet");
    flag_require("wavenumber", "--data packet");
    return toda_lattice_add_wave_packet(
        lattice, flag_number("at", ANY_NUMBER, (double)middle_site(lattice)),
        flag_number("width", POSITIVE, 0), flag_number("wavenumber", ANY_NUMBER, 0),
        flag_number("amplitude", ANY_NUMBER, 1), error);
}

static toda_status make_kick(toda_lattice *lattice, uint64_t member, toda_error *error)
{
    (void)member;
    int64_t site =
        flag_integer("at", -TODA_MAX_SITE_NUMBER, TODA_MAX_SITE_NUMBER, middle_site(lattice));
    return toda_lattice_add_kick(lattice, site, flag_number("momentum", ANY_NUMBER, 1), error);
}

static toda_status make_thermal(toda_lattice *lattice, uint64_t member, toda_error *error)
{
    flag_require("temperature", "--data thermal");
    return toda_lattice_set_thermal(lattice, flag_number("temperature", NOT_NEGATIVE, 0),
                                    flag_seed() + member, error);
}

const data_family *data_family_at(size_t index)
{
    static const data_family families[] = {
        {"solitons", "an exact solution with any number of solitons (--solitons)", make_solitons},
        {"mode", "a normal mode of a finite chain (--mode, --amplitude, --phase)", make_mode},
        {"modes", "modes with random phases (--modes, --energy, --seed)", make_modes},
        {"packet", "a Gaussian wave packet (--width, --wavenumber, --amplitude, --at)",
         make_packet},
        {"kick", "one moving particle (--momentum, --at)", make_kick},
        {"thermal", "a draw from the Gibbs distribution (--temperature, --seed)", make_thermal},
        {"rest", "every particle at rest", make_rest}};
    return index < COUNT_OF(families) ? &families[index] : NULL;
}

bool is_paper_data(const char *name)
{
    for (size_t i = 0; toda_data_name(i); i++)
        if (strcmp(toda_data_name(i), name) == 0)
            return true;
    return false;
}

const char *paper_data_list(void)
{
    return "NoS,PureS,double,quad,dirac";
}

static toda_status set_data(toda_lattice *lattice, const char *data, uint64_t member,
                            toda_error *error)
{
    if (strcmp(data, "PureS") == 0 && flag_given("kappa")) {
        toda_soliton soliton = {flag_number("kappa", ANY_NUMBER, 0), 0};
        return toda_lattice_set_solitons(lattice, &soliton, 1, 0, error);
    }
    if (is_paper_data(data))
        return toda_lattice_set_named(lattice, data, error);
    for (size_t i = 0; data_family_at(i); i++)
        if (strcmp(data_family_at(i)->name, data) == 0)
            return data_family_at(i)->make(lattice, member, error);
    if (access(data, F_OK) != 0 && errno == ENOENT)
        fail("unknown data '%s': no such file, and 'toda list' has no such name", data);
    return toda_csv_load(lattice, data, error);
}

bool is_random_data(const char *data)
{
    return strcmp(data, "thermal") == 0 || strcmp(data, "modes") == 0;
}

toda_lattice *lattice_with_data(const toda_chain *chain, const char *data, uint64_t member)
{
    toda_error error;
    toda_lattice *lattice = NULL;
    require(toda_lattice_new(&lattice, chain, &error), &error);
    require(set_data(lattice, data, member, &error), &error);
    return lattice;
}
