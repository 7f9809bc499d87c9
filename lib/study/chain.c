#include "study/chain.h"

#include <inttypes.h>
#include <string.h>

#include "study/data.h"
#include "study/inputs.h"
#include "study/words.h"

/* No name stands for a callback or a formula. */
static toda_potential potential_at(size_t index)
{
    return (toda_potential)(index + (index >= TODA_POTENTIAL_CALLBACK) +
                            (index + 1 >= TODA_POTENTIAL_FORMULA));
}

const char *todai_potential_choice(size_t index)
{
    return toda_potential_name(potential_at(index));
}

const char *todai_ends_choice(size_t index)
{
    return toda_ends_name((toda_ends)index);
}

/* The chain, with room for each parameter's values along it. */
typedef struct draft {
    todai_settings *settings;
    toda_chain chain;
    toda_coefficients *coefficients;
} draft;

static const double *repeated(todai_settings *settings, const char *name, todai_numbers pattern,
                              size_t count)
{
    if (pattern.count > count)
        todai_refuse(settings, "--%s has %zu values, but the chain takes %zu", name, pattern.count,
                     count);
    double *values = todai_settings_allocate(settings, count, sizeof *values);
    for (size_t i = 0; values && pattern.count && i < count; i++)
        values[i] = pattern.items[i % pattern.count];
    return values;
}

static void refuse_second_source(todai_settings *settings, const char *name)
{
    if (todai_setting_peek(settings, name))
        todai_refuse(settings,
                     "--%s and a column of --coefficients give the same numbers; leave one out",
                     name);
}

static bool is_from_file(const toda_chain *chain, toda_parameter parameter)
{
    for (size_t i = 0; i < chain->coefficient_count; i++)
        if (chain->coefficients[i].parameter == parameter)
            return true;
    return false;
}

/* One value is returned, for the chain's field. Several are repeated along the chain. */
static double read_parameter(draft *made, toda_parameter parameter, todai_domain domain)
{
    todai_settings *settings = made->settings;
    toda_chain *chain = &made->chain;
    const char *name = toda_parameter_name(parameter);
    if (is_from_file(chain, parameter))
        refuse_second_source(settings, name);
    const todai_numbers pattern = todai_setting_numbers(settings, name, domain);
    if (pattern.count <= 1)
        return pattern.count ? pattern.items[0] : 0;
    if (chain->ends == TODA_ENDS_INFINITE)
        todai_refuse(settings, "--%s takes several values only with " TODAI_FINITE_ENDS, name);
    const size_t count = toda_parameter_count(parameter, chain->ends, chain->particles);
    made->coefficients[chain->coefficient_count++] =
        (toda_coefficients){parameter, repeated(settings, name, pattern, count)};
    return 0;
}

static double required_parameter(draft *made, toda_parameter parameter)
{
    if (!is_from_file(&made->chain, parameter))
        todai_setting_require(made->settings, toda_parameter_name(parameter), "this potential");
    return read_parameter(made, parameter, TODAI_ANY_NUMBER);
}

/* A formula takes the parameters that it names. The chain would take a 0 for one that is absent, so
 * that becomes a definition. */
static void read_named_parameters(draft *made)
{
    toda_chain *chain = &made->chain;
    double *const fields[] = {&chain->stiffness, &chain->alpha,    &chain->beta,   &chain->decay,
                              &chain->spacing,   &chain->exponent, &chain->overlap};
    for (size_t i = 0; i < sizeof fields / sizeof *fields; i++) {
        const char *name = toda_parameter_name((toda_parameter)i);
        if (!todai_setting_peek(made->settings, name) || !todai_formulas_mention(chain, name) ||
            todai_find_definition(chain->let, name))
            continue;
        *fields[i] = read_parameter(made, (toda_parameter)i, TODAI_ANY_NUMBER);
        if (*fields[i] == 0 && !is_from_file(chain, (toda_parameter)i))
            chain->let =
                todai_settings_print(made->settings, "%s=0;%s", name, chain->let ? chain->let : "");
    }
}

static void read_bond_parameters(draft *made)
{
    toda_chain *chain = &made->chain;
    const toda_potential potential = chain->potential;
    if (potential == TODA_POTENTIAL_FORMULA) {
        read_named_parameters(made);
        return;
    }
    const bool may_have_two_wells =
        potential == TODA_POTENTIAL_BETA || potential == TODA_POTENTIAL_ALPHA_BETA;
    if (potential != TODA_POTENTIAL_QUARTIC)
        chain->stiffness = read_parameter(made, TODA_PARAMETER_STIFFNESS,
                                          may_have_two_wells ? TODAI_NOT_ZERO : TODAI_POSITIVE);
    if (potential == TODA_POTENTIAL_ALPHA || potential == TODA_POTENTIAL_ALPHA_BETA)
        chain->alpha = required_parameter(made, TODA_PARAMETER_ALPHA);
    if (potential == TODA_POTENTIAL_BETA || potential == TODA_POTENTIAL_ALPHA_BETA ||
        potential == TODA_POTENTIAL_QUARTIC)
        chain->beta = required_parameter(made, TODA_PARAMETER_BETA);
    if (potential == TODA_POTENTIAL_TODA || potential == TODA_POTENTIAL_MORSE)
        chain->decay = read_parameter(made, TODA_PARAMETER_DECAY, TODAI_NOT_ZERO);
    if (potential == TODA_POTENTIAL_LENNARD_JONES)
        chain->spacing = read_parameter(made, TODA_PARAMETER_SPACING, TODAI_POSITIVE);
    if (potential == TODA_POTENTIAL_HERTZ) {
        chain->exponent = read_parameter(made, TODA_PARAMETER_EXPONENT, TODAI_POSITIVE);
        chain->overlap = read_parameter(made, TODA_PARAMETER_OVERLAP, TODAI_NOT_NEGATIVE);
    }
}

/* Fills `most` fields from an option, which may leave out the last. */
static void read_up_to(todai_settings *settings, const char *name, size_t most,
                       double *const fields[])
{
    const todai_numbers given = todai_setting_numbers(settings, name, TODAI_ANY_NUMBER);
    if (given.count > most)
        todai_refuse(settings, "--%s takes at most %zu values", name, most);
    for (size_t i = 0; i < most && i < given.count; i++)
        *fields[i] = given.items[i];
}

static void read_onsite_potential(todai_settings *settings, toda_chain *chain)
{
    if (!chain->onsite_formula)
        read_up_to(settings, "onsite", 2, (double *[]){&chain->onsite_k2, &chain->onsite_k4});
    read_up_to(settings, "cosine", 3,
               (double *[]){&chain->onsite_cosine, &chain->onsite_period, &chain->onsite_spacing});
    if ((chain->onsite_k2 != 0 && is_from_file(chain, TODA_PARAMETER_ONSITE_K2)) ||
        (chain->onsite_k4 != 0 && is_from_file(chain, TODA_PARAMETER_ONSITE_K4)))
        refuse_second_source(settings, "onsite");
    if (chain->onsite_cosine != 0 && is_from_file(chain, TODA_PARAMETER_ONSITE_COSINE))
        refuse_second_source(settings, "cosine");
}

/* N and N+1 name the last particle and the site after it, whatever the chain's length. */
static int64_t read_driven_site(todai_settings *settings, const toda_chain *chain, const char *text)
{
    const int64_t last =
        chain->first + (int64_t)chain->particles - (chain->ends == TODA_ENDS_WINDOW);
    return strcmp(text, "N") == 0     ? last
           : strcmp(text, "N+1") == 0 ? last + 1
                                      : todai_text_site(settings, "drive", text);
}

static toda_drive read_harmonic_drive(todai_settings *settings, const toda_chain *chain,
                                      const char *text)
{
    const todai_words parts = todai_text_words(settings, "drive", text, ':');
    if (parts.count != 3 && parts.count != 4) {
        todai_refuse(
            settings,
            "--drive: '%s' is not of the form SITE:AMPLITUDE:FREQUENCY[:PHASE] or SITE:FORMULA",
            text);
        return (toda_drive){0};
    }
    toda_drive drive = {.site = read_driven_site(settings, chain, parts.items[0])};
    double *const fields[] = {&drive.amplitude, &drive.frequency, &drive.phase};
    for (size_t i = 1; i < parts.count; i++)
        *fields[i - 1] = todai_text_number(settings, "drive", parts.items[i], TODAI_ANY_NUMBER);
    return drive;
}

/* An item with one colon is a formula, unless that is a mere number. Any other is a list of
 * harmonic drives. */
static void read_drives(todai_settings *settings, toda_chain *chain)
{
    const todai_words items = todai_setting_items(settings, "drive");
    if (items.count == 0)
        return;
    /* Each drive takes several characters. */
    toda_drive *drives = todai_settings_allocate(
        settings, strlen(todai_setting_peek(settings, "drive")) / 2 + 1, sizeof *drives);
    for (size_t i = 0; drives && i < items.count; i++) {
        const char *item = items.items[i] + strspn(items.items[i], " "), *colon = strchr(item, ':');
        if (colon && !strchr(colon + 1, ':') && !todai_text_is_numbers(colon + 1)) {
            const char *site =
                todai_settings_print(settings, "%.*s", (int)strcspn(item, ": "), item);
            chain->drive_formula = todai_settings_print(
                settings, "%s%s%" PRId64 "%s", chain->drive_formula ? chain->drive_formula : "",
                chain->drive_formula ? ";" : "", read_driven_site(settings, chain, site),
                item + strlen(site));
            continue;
        }
        const todai_words list = todai_text_words(settings, "drive", item, ',');
        for (size_t j = 0; j < list.count; j++)
            drives[chain->drive_count++] = read_harmonic_drive(settings, chain, list.items[j]);
    }
    chain->drives = chain->drive_count ? drives : NULL;
}

static const char *formula_unless_numbers(todai_settings *settings, const char *name)
{
    const char *text = todai_setting_peek(settings, name);
    return text && !todai_text_is_numbers(text) ? todai_setting_text(settings, name, NULL) : NULL;
}

bool todai_start_has_formula(todai_settings *settings)
{
    const char *temperature = todai_setting_peek(settings, "temperature");
    return todai_data_is_formula(settings) || (temperature && !todai_text_is_numbers(temperature));
}

/* These come before the table of coefficients, whose further columns they may name. */
static void read_formulas(todai_settings *settings, toda_chain *chain)
{
    if (chain->ends != TODA_ENDS_INFINITE) {
        chain->onsite_formula = formula_unless_numbers(settings, "onsite");
        chain->force_formula = formula_unless_numbers(settings, "force");
        chain->coupling_formula = todai_setting_text(settings, "coupling", NULL);
        chain->friction_formula = todai_setting_text(settings, "friction", NULL);
        read_drives(settings, chain);
    }
    /* Data and quantities find draws and columns in the chain, which takes columns only if it has
     * some text. */
    const char *let = todai_setting_peek(settings, "let");
    if (todai_chain_has_formula(chain) || todai_formula_draws(let, NULL))
        chain->let = todai_setting_text(settings, "let", NULL);
    else if (todai_setting_peek(settings, "coefficients") &&
             (let || todai_start_has_formula(settings)))
        chain->let = todai_setting_text(settings, "let", "has_columns=1");
    /* Each member is then made from the files anew, after a checkpoint too. */
    settings->holds_files |=
        todai_chain_has_draws(chain) && todai_setting_peek(settings, "members");
}

/* A lone word is a potential's name, or a misspelt one, unless it has been defined. */
static void read_potential(todai_settings *settings, toda_chain *chain)
{
    const char *text = todai_setting_text(settings, "potential", "toda");
    const bool is_word =
        !text[strspn(text, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ-_")];
    if (is_word && !todai_formula_mentions(text, todai_setting_peek(settings, "let"), "r")) {
        chain->potential =
            potential_at(todai_text_choice(settings, "potential", text, todai_potential_choice));
        return;
    }
    chain->potential = TODA_POTENTIAL_FORMULA;
    chain->potential_formula = text;
}

static void read_forces(draft *made)
{
    toda_chain *chain = &made->chain;
    if (!chain->force_formula)
        chain->force = read_parameter(made, TODA_PARAMETER_FORCE, TODAI_ANY_NUMBER);
    chain->damping = read_parameter(made, TODA_PARAMETER_DAMPING, TODAI_NOT_NEGATIVE);
    if (chain->ends == TODA_ENDS_FREE)
        chain->tension = todai_setting_number(made->settings, "tension", TODAI_ANY_NUMBER, 0);
}

static const double *read_factors(todai_settings *settings, const char *name, todai_domain domain,
                                  size_t count, const double *from_file)
{
    if (from_file)
        refuse_second_source(settings, name);
    if (!todai_setting_peek(settings, name))
        return from_file;
    return repeated(settings, name, todai_setting_numbers(settings, name, domain), count);
}

static void read_finite_chain(draft *made, bool describes_table)
{
    todai_settings *settings = made->settings;
    toda_chain *chain = &made->chain;
    todai_setting_require(settings, "particles", "a finite chain");
    chain->particles = (size_t)todai_setting_integer(settings, "particles", 1, TODA_MAX_SITES, 1);
    if (chain->ends == TODA_ENDS_WINDOW)
        chain->first =
            todai_setting_integer(settings, "first", -TODA_MAX_SITE_NUMBER, TODA_MAX_SITE_NUMBER,
                                  -(int64_t)(chain->particles / 2));
    read_formulas(settings, chain);
    if (todai_setting_peek(settings, "coefficients")) {
        toda_csv *table = todai_input_table(settings, "coefficients", describes_table);
        TODAI_IF_SOUND(settings, toda_csv_chain(table, chain, &settings->failure));
    }
    for (size_t i = 0; i < chain->coefficient_count; i++)
        made->coefficients[i] = chain->coefficients[i];
    chain->coefficients = made->coefficients;
    const size_t bonds =
        toda_parameter_count(TODA_PARAMETER_STIFFNESS, chain->ends, chain->particles);
    chain->masses =
        read_factors(settings, "masses", TODAI_POSITIVE, chain->particles, chain->masses);
    chain->springs = read_factors(settings, "springs", TODAI_NOT_NEGATIVE, bonds, chain->springs);
    read_onsite_potential(settings, chain);
    read_forces(made);
}

toda_chain todai_read_chain(todai_settings *settings, bool describes_table)
{
    size_t parameters = 0;
    while (toda_parameter_name((toda_parameter)parameters))
        parameters++;
    draft made = {.settings = settings,
                  .chain.size = sizeof made.chain,
                  .coefficients =
                      todai_settings_allocate(settings, parameters, sizeof(toda_coefficients))};
    if (!made.coefficients)
        return made.chain;
    read_potential(settings, &made.chain);
    made.chain.ends = (toda_ends)todai_setting_choice(settings, "ends", todai_ends_choice);
    if (made.chain.ends != TODA_ENDS_INFINITE)
        read_finite_chain(&made, describes_table);
    else if (todai_setting_peek(settings, "particles"))
        todai_refuse(settings, "--particles needs " TODAI_FINITE_ENDS);
    else
        read_formulas(settings, &made.chain);
    made.chain.coefficients = made.coefficients;
    read_bond_parameters(&made);
    if (made.chain.coefficient_count == 0)
        made.chain.coefficients = NULL;
    return made.chain;
}
