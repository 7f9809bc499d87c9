#include "study/recipe.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <toda/ensemble.h>

#include "core/memory.h"
#include "core/status.h"
#include "study/chain.h"
#include "study/inputs.h"
#include "study/words.h"

static const char *streams_name(size_t index)
{
    static const char *const names[] = {"consecutive", "independent", NULL};
    return names[index];
}

uint64_t todai_read_seed(todai_settings *settings)
{
    const char *text = todai_setting_text(settings, "seed", "0");
    errno = 0;
    const uint64_t seed = strtoull(text, NULL, 10);
    if (errno || !*text || text[strspn(text, "0123456789")])
        todai_refuse(settings, "--seed: '%s' is not a whole number from 0 to %" PRIu64, text,
                     UINT64_MAX);
    return todai_setting_choice(settings, "streams", streams_name) ? toda_member_seed(seed, 0)
                                                                   : seed;
}

static const char *generator_name(size_t index)
{
    return toda_generator_name((toda_generator)index);
}

toda_generator todai_read_generator(todai_settings *settings)
{
    return (toda_generator)todai_setting_choice(settings, "generator", generator_name);
}

/* Options that release 1.0 accepted keep that release's draws. */
static void read_thermal(todai_recipe *recipe, todai_settings *settings)
{
    toda_thermal *thermal = &recipe->thermal;
    todai_setting_require(settings, "temperature", "--data thermal");
    thermal->size = sizeof *thermal;
    thermal->at_pressure = todai_setting_peek(settings, "pressure") != NULL;
    const bool is_fast =
        todai_read_generator(settings) != TODA_GENERATOR_SPLITMIX || thermal->at_pressure;
    thermal->sampler = is_fast ? TODA_SAMPLER_DIRECT : TODA_SAMPLER_METROPOLIS;
    const char *text = todai_setting_text(settings, "temperature", "0");
    if (todai_text_is_numbers(text) || strchr(text, ';'))
        thermal->temperature = todai_text_number(settings, "temperature", text, TODAI_NOT_NEGATIVE);
    else
        recipe->temperatures = todai_settings_print(settings, "p=%s", text);
    thermal->pressure = todai_setting_number(settings, "pressure", TODAI_ANY_NUMBER, 0);
}

static void read_modes(todai_recipe *recipe, todai_settings *settings)
{
    todai_setting_require(settings, "modes", "--data modes");
    todai_setting_require(settings, "energy", "--data modes");
    recipe->modes = todai_setting_range(settings, "modes");
    if (recipe->modes.first < 1)
        todai_refuse(settings, "--modes: modes are numbered from 1");
    recipe->energy = todai_setting_number(settings, "energy", TODAI_NOT_NEGATIVE, 0);
}

static void read_spread(todai_recipe *recipe, todai_settings *settings)
{
    const todai_numbers deviations = todai_setting_numbers(settings, "spread", TODAI_NOT_NEGATIVE);
    if (deviations.count != 2) {
        todai_refuse(settings, "--spread takes two standard deviations: that of q and that of p");
        return;
    }
    recipe->q_spread = deviations.items[0];
    recipe->p_spread = deviations.items[1];
}

void todai_recipe_read_draws(todai_recipe *recipe, todai_settings *settings)
{
    const char *data = todai_setting_text(settings, "data", "");
    recipe->is_thermal = strcmp(data, "thermal") == 0;
    recipe->is_spread = todai_setting_peek(settings, "spread");
    if (recipe->is_thermal)
        read_thermal(recipe, settings);
    if (todai_data_is_formula(settings) && todai_formula_draws(data, recipe->chain.let))
        recipe->drawn_data = data;
    if (strcmp(data, "modes") == 0)
        read_modes(recipe, settings);
    if (recipe->is_spread)
        read_spread(recipe, settings);
    recipe->total_energy = todai_setting_number(settings, "total-energy", TODAI_ANY_NUMBER, NAN);
    recipe->is_random = recipe->chains_differ || recipe->drawn_data || recipe->is_thermal ||
                        recipe->modes.count > 0 || recipe->is_spread;
    if (recipe->is_random)
        recipe->seed = todai_read_seed(settings);
}

/* A mistake in a formula is one in the options. */
static toda_status blame_formula(bool has_formula, toda_status status, toda_error *error)
{
    if (!has_formula || (status != TODA_ERROR_ARGUMENT && status != TODA_ERROR_UNKNOWN_NAME &&
                         status != TODA_ERROR_FORMAT))
        return status;
    return toda_error_set(error, TODA_ERROR_OPTION, error ? error->message : NULL);
}

static toda_status make_before_draws(const todai_recipe *recipe, uint64_t seed,
                                     toda_progress_fn progress, void *context,
                                     toda_lattice **lattice, toda_error *error)
{
    toda_chain chain = recipe->chain;
    if (recipe->chains_differ)
        chain.seed = seed;
    TODAI_TRY(blame_formula(todai_chain_has_formula(&chain),
                            toda_lattice_new(lattice, &chain, error), error));
    TODAI_TRY(toda_lattice_set_progress(*lattice, progress, context, error));
    if (!recipe->data.make || recipe->drawn_data)
        return TODA_OK;
    return blame_formula(recipe->data.is_formula, recipe->data.make(&recipe->data, *lattice, error),
                         error);
}

/* "columns" and "from-zero" describe the file of the data, or without one that of the chain. */
static bool describes_coefficients(const todai_settings *settings)
{
    const char *path = todai_setting_peek(settings, "coefficients");
    return !todai_data_is_table(settings) ||
           (path && strcmp(path, todai_setting_peek(settings, "data")) == 0);
}

static void warn_of_coefficients(todai_settings *settings, const toda_lattice *lattice,
                                 toda_warnings *warnings)
{
    const toda_csv *table = todai_input_table(settings, "coefficients", false);
    toda_chain chain = *toda_lattice_chain(lattice);
    const char *temperature = todai_setting_peek(settings, "temperature"),
               *data = todai_data_is_formula(settings) ? todai_setting_peek(settings, "data") : "";
    /* The table looks for its columns in the chain's texts, but the data may name them too. */
    for (size_t i = 0; i < chain.column_count; i++)
        if (todai_formula_mentions(data, NULL, chain.columns[i].name) ||
            todai_formula_mentions(temperature, NULL, chain.columns[i].name))
            chain.let = todai_settings_print(settings, "%s;used_by_data_%zu=%s",
                                             chain.let ? chain.let : "", i, chain.columns[i].name);
    char text[TODA_MESSAGE_SIZE];
    for (size_t i = 0; table && toda_csv_warning(table, &chain, i, text); i++)
        toda_warnings_add(warnings, TODA_WARNING_TABLE, text);
}

void todai_recipe_read(todai_recipe *recipe, todai_settings *settings, toda_warnings *warnings)
{
    todai_host *host = settings->host;
    toda_error *error = &settings->failure;
    recipe->chain = host->lattice ? *toda_lattice_chain(host->lattice)
                                  : todai_read_chain(settings, describes_coefficients(settings));
    if (!recipe->chain.let && todai_start_has_formula(settings))
        recipe->chain.let = todai_setting_text(settings, "let", NULL);
    recipe->chains_differ = !host->lattice && todai_chain_has_draws(&recipe->chain);
    todai_recipe_read_draws(recipe, settings);
    recipe->data = todai_read_data(settings, &recipe->chain);
    if (host->lattice && !todai_setting_peek(settings, "data"))
        TODAI_IF_SOUND(settings, toda_lattice_clone(&recipe->common, host->lattice, error));
    else
        TODAI_IF_SOUND(settings, make_before_draws(recipe, recipe->seed, todai_host_poll_call, host,
                                                   &recipe->common, error));
    if (!todai_is_sound(settings))
        return;
    todai_warnings_copy(warnings, toda_lattice_warnings(recipe->common));
    if (!host->lattice && recipe->chain.ends != TODA_ENDS_INFINITE &&
        todai_setting_peek(settings, "coefficients"))
        warn_of_coefficients(settings, recipe->common, warnings);
    if (recipe->chains_differ)
        todai_recipe_free(recipe);
}

void todai_recipe_free(todai_recipe *recipe)
{
    toda_lattice_free(recipe->common);
    recipe->common = NULL;
}

/* A copy of the lattice works the formula out, as its momenta. */
static toda_status draw_by_site(const todai_recipe *recipe, toda_thermal thermal,
                                toda_lattice *lattice, toda_error *error)
{
    const todai_range sites = todai_particles_of(lattice);
    double *temperatures = todai_allocate(sites.count, sizeof *temperatures);
    toda_lattice *copy = NULL;
    toda_status status = temperatures ? toda_lattice_clone(&copy, lattice, error)
                                      : TODAI_OUT_OF_MEMORY(error, "the temperatures");
    toda_error why;
    if (status == TODA_OK &&
        (status = toda_lattice_set_formula(copy, recipe->temperatures, thermal.seed, &why))) {
        status = blame_formula(true, status, NULL);
        todai_describe(error, status, "--temperature, read as data for p: %s", why.message);
    }
    if (status == TODA_OK)
        status = toda_lattice_get(copy, TODA_VIEW_STRAIN, sites.first, sites.count, NULL,
                                  temperatures, error);
    thermal.temperatures = temperatures;
    if (status == TODA_OK)
        status = toda_lattice_draw_thermal(lattice, &thermal, error);
    toda_lattice_free(copy);
    todai_free(temperatures);
    return status;
}

static toda_status make(const todai_recipe *recipe, uint64_t seed, toda_progress_fn progress,
                        void *context, toda_lattice **lattice, toda_error *error)
{
    TODAI_TRY(recipe->common ? toda_lattice_clone(lattice, recipe->common, error)
                             : make_before_draws(recipe, seed, progress, context, lattice, error));
    TODAI_TRY(toda_lattice_set_progress(*lattice, progress, context, error));
    if (recipe->drawn_data)
        TODAI_TRY(blame_formula(
            true, toda_lattice_set_formula(*lattice, recipe->drawn_data, seed, error), error));
    toda_thermal thermal = recipe->thermal;
    thermal.seed = seed;
    const size_t lowest = (size_t)recipe->modes.first;
    if (recipe->is_thermal)
        TODAI_TRY(recipe->temperatures ? draw_by_site(recipe, thermal, *lattice, error)
                                       : toda_lattice_draw_thermal(*lattice, &thermal, error));
    if (recipe->modes.count > 0)
        TODAI_TRY(toda_lattice_add_mode_packet(*lattice, lowest, lowest + recipe->modes.count - 1,
                                               recipe->energy, seed, error));
    if (recipe->is_spread)
        TODAI_TRY(
            toda_lattice_add_gaussian(*lattice, recipe->q_spread, recipe->p_spread, seed, error));
    return isnan(recipe->total_energy)
               ? TODA_OK
               : toda_lattice_scale_energy(*lattice, recipe->total_energy, error);
}

toda_status todai_recipe_make(const todai_recipe *recipe, uint64_t member,
                              toda_progress_fn progress, void *context, toda_lattice **lattice,
                              toda_error *error)
{
    *lattice = NULL;
    const toda_status status =
        make(recipe, recipe->seed + member, progress, context, lattice, error);
    if (status != TODA_OK) {
        toda_lattice_free(*lattice);
        *lattice = NULL;
    }
    return status;
}
