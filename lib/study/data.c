#include "study/data.h"

#include <stdio.h>
#include <string.h>
#include <toda/ring.h>
#include <toda/waves.h>

#include "formula/parse.h"
#include "study/inputs.h"

static toda_status make_named(const todai_data *data, toda_lattice *lattice, toda_error *error)
{
    return toda_lattice_set_named(lattice, data->text, error);
}

static toda_status make_from_formula(const todai_data *data, toda_lattice *lattice,
                                     toda_error *error)
{
    return toda_lattice_set_formula(lattice, data->text, 0, error);
}

static toda_status make_from_table(const todai_data *data, toda_lattice *lattice, toda_error *error)
{
    return toda_csv_apply(data->table, lattice, error);
}

static toda_status make_solitons(const todai_data *data, toda_lattice *lattice, toda_error *error)
{
    return toda_lattice_set_solitons(lattice, data->solitons, data->count, 0, error);
}

static todai_data read_one_soliton(todai_settings *settings)
{
    toda_soliton *soliton = todai_settings_allocate(settings, 1, sizeof *soliton);
    if (soliton)
        soliton->kappa = todai_setting_number(settings, "kappa", TODAI_ANY_NUMBER, 0);
    return (todai_data){.make = make_solitons, .solitons = soliton, .count = 1};
}

static todai_data read_solitons(todai_settings *settings, const toda_chain *chain)
{
    (void)chain;
    todai_setting_require(settings, "solitons", "--data solitons");
    const todai_words items = todai_setting_words(settings, "solitons");
    toda_soliton *solitons = todai_settings_allocate(settings, items.count, sizeof *solitons);
    for (size_t i = 0; solitons && i < items.count; i++) {
        const todai_words parts = todai_text_words(settings, "solitons", items.items[i], ':');
        if (parts.count != 2) {
            todai_refuse(settings, "--solitons: '%s' is not of the form KAPPA:POSITION",
                         items.items[i]);
            break;
        }
        solitons[i].kappa =
            todai_text_number(settings, "solitons", parts.items[0], TODAI_ANY_NUMBER);
        solitons[i].position =
            todai_text_number(settings, "solitons", parts.items[1], TODAI_ANY_NUMBER);
    }
    return (todai_data){.make = make_solitons, .solitons = solitons, .count = items.count};
}

static toda_status make_mode(const todai_data *data, toda_lattice *lattice, toda_error *error)
{
    return (data->is_energy ? toda_lattice_add_mode_energy : toda_lattice_add_mode)(
        lattice, data->count, data->size, data->phase, error);
}

static todai_data read_mode(todai_settings *settings, const toda_chain *chain)
{
    (void)chain;
    todai_data data = {.make = make_mode, .is_energy = todai_setting_peek(settings, "energy")};
    data.count = (size_t)todai_setting_integer(settings, "mode", 1, TODA_MAX_SITES, 1);
    data.phase = todai_setting_number(settings, "phase", TODAI_ANY_NUMBER, 0);
    if (data.is_energy && todai_setting_peek(settings, "amplitude"))
        todai_refuse(settings, "a mode is given by --amplitude or by --energy, not by both");
    data.size = data.is_energy ? todai_setting_number(settings, "energy", TODAI_NOT_NEGATIVE, 0)
                               : todai_setting_number(settings, "amplitude", TODAI_ANY_NUMBER, 1);
    return data;
}

static toda_status make_cnoidal(const todai_data *data, toda_lattice *lattice, toda_error *error)
{
    return toda_lattice_set_cnoidal(lattice, data->count, data->size, 0, error);
}

static todai_data read_cnoidal(todai_settings *settings, const toda_chain *chain)
{
    (void)chain;
    todai_data data = {.make = make_cnoidal};
    data.count = (size_t)todai_setting_integer(settings, "mode", 1, TODA_MAX_SITES, 1);
    data.size = todai_setting_number(settings, "modulus", TODAI_POSITIVE, 0.9);
    return data;
}

static int64_t middle_site(const toda_chain *chain)
{
    const bool counts_from_one =
        chain->ends != TODA_ENDS_INFINITE && chain->ends != TODA_ENDS_WINDOW;
    return chain->first + counts_from_one + (int64_t)(chain->particles / 2);
}

static toda_status make_packet(const todai_data *data, toda_lattice *lattice, toda_error *error)
{
    return toda_lattice_add_wave_packet(lattice, data->place, data->width, data->wavenumber,
                                        data->size, error);
}

static todai_data read_packet(todai_settings *settings, const toda_chain *chain)
{
    todai_setting_require(settings, "width", "--data packet");
    todai_setting_require(settings, "wavenumber", "--data packet");
    todai_data data = {.make = make_packet};
    data.place = todai_setting_number(settings, "at", TODAI_ANY_NUMBER, (double)middle_site(chain));
    data.width = todai_setting_number(settings, "width", TODAI_POSITIVE, 0);
    data.wavenumber = todai_setting_number(settings, "wavenumber", TODAI_ANY_NUMBER, 0);
    data.size = todai_setting_number(settings, "amplitude", TODAI_ANY_NUMBER, 1);
    return data;
}

static toda_status make_kick(const todai_data *data, toda_lattice *lattice, toda_error *error)
{
    return toda_lattice_add_kick(lattice, (int64_t)data->place, data->size, error);
}

static todai_data read_kick(todai_settings *settings, const toda_chain *chain)
{
    todai_data data = {.make = make_kick};
    data.place = (double)todai_setting_integer(settings, "at", -TODA_MAX_SITE_NUMBER,
                                               TODA_MAX_SITE_NUMBER, middle_site(chain));
    data.size = todai_setting_number(settings, "momentum", TODAI_ANY_NUMBER, 1);
    return data;
}

static const char *polarity_name(size_t index)
{
    return toda_polarity_name((toda_polarity)index);
}

static toda_status make_solitary(const todai_data *data, toda_lattice *lattice, toda_error *error)
{
    return toda_lattice_set_solitary(lattice, data->size, data->place, (toda_polarity)data->count,
                                     error);
}

static todai_data read_solitary(todai_settings *settings, const toda_chain *chain)
{
    todai_setting_require(settings, "speed", "--data solitary");
    todai_data data = {.make = make_solitary};
    data.size = todai_setting_number(settings, "speed", TODAI_ANY_NUMBER, 0);
    data.place = todai_setting_number(settings, "at", TODAI_ANY_NUMBER, (double)middle_site(chain));
    data.count = todai_setting_choice(settings, "polarity", polarity_name);
    return data;
}

static const struct family {
    const char *name, *summary;
    todai_data (*read)(todai_settings *settings, const toda_chain *chain); /* NULL for rest */
} families[] = {
    {"solitons", "an exact solution with any number of solitons (--solitons)", read_solitons},
    {"solitary", "the solitary wave of any bond (--speed, --at, --polarity)", read_solitary},
    {"mode", "a normal mode of a finite chain (--mode, --amplitude or --energy, --phase)",
     read_mode},
    {"modes", "modes with random phases (--modes, --energy, --seed)", NULL},
    {"cnoidal", "Toda's periodic wave on a ring (--mode, --modulus)", read_cnoidal},
    {"packet", "a Gaussian wave packet (--width, --wavenumber, --amplitude, --at)", read_packet},
    {"kick", "one moving particle (--momentum, --at)", read_kick},
    {"thermal", "a draw from the Gibbs distribution (--temperature, --pressure, --seed)", NULL},
    {"rest", "every particle at rest", NULL}};

/* The families are listed after the paper's data. */
static const struct family *family_at(size_t index)
{
    size_t named = 0;
    while (toda_data_name(named))
        named++;
    return index - named < sizeof families / sizeof *families ? &families[index - named] : NULL;
}

const char *todai_data_choice(size_t index)
{
    return family_at(index) ? family_at(index)->name : toda_data_name(index);
}

const char *todai_data_summary(size_t index)
{
    return family_at(index) ? family_at(index)->summary : toda_data_summary(index);
}

static size_t index_of(const char *text)
{
    size_t index = 0;
    while (todai_data_choice(index) && strcmp(todai_data_choice(index), text) != 0)
        index++;
    return index;
}

bool todai_data_is_table(const todai_settings *settings)
{
    const char *text = todai_setting_peek(settings, "data");
    return text && !todai_data_choice(index_of(text)) && todai_input_exists(settings->host, text);
}

/* A missing file such as beta=1.csv is to be reported as that, so a formula must start with one of
 * the variables. */
bool todai_data_is_formula(const todai_settings *settings)
{
    static const char *const variables[] = {"q", "p", "r", "a", "b", "a_minus_half"};
    todai_text name, formula;
    if (!todai_text_split(todai_text_of(todai_setting_peek(settings, "data")), '=', &name,
                          &formula))
        return false;
    for (size_t i = 0; i < sizeof variables / sizeof *variables; i++)
        if (todai_text_is(name, variables[i]))
            return !todai_data_is_table(settings);
    return false;
}

/* A file's name may hold control characters, which a message would show as question marks. */
static void refuse_unknown(todai_settings *settings, const char *text)
{
    char shown[TODA_MESSAGE_SIZE / 2] = "";
    for (size_t length = 0; *text && length + 5 < sizeof shown; text++) {
        const unsigned char byte = (unsigned char)*text;
        length += (size_t)(byte == '\n'
                               ? snprintf(shown + length, 5, "\\n")
                               : snprintf(shown + length, 5, byte < ' ' ? "\\x%02x" : "%c", byte));
    }
    todai_refuse_as(settings, TODA_ERROR_UNKNOWN_NAME,
                    "unknown data '%s': no such file, and 'toda list' has no such name", shown);
}

todai_data todai_read_data(todai_settings *settings, const toda_chain *chain)
{
    const char *text = todai_setting_text(settings, "data", "rest");
    const size_t index = index_of(text);
    const struct family *family = family_at(index);
    if (family)
        return family->read ? family->read(settings, chain) : (todai_data){0};
    if (strcmp(text, "PureS") == 0 && todai_setting_peek(settings, "kappa"))
        return read_one_soliton(settings);
    if (todai_data_choice(index))
        return (todai_data){.make = make_named, .text = text};
    if (todai_data_is_formula(settings))
        return (todai_data){.make = make_from_formula, .text = text, .is_formula = true};
    if (!todai_data_is_table(settings))
        refuse_unknown(settings, text);
    return (todai_data){.make = make_from_table,
                        .table = todai_input_table(settings, "data", true)};
}
