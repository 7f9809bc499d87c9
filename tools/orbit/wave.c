#include "orbit/wave.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "common/cells.h"
#include "common/flags.h"
#include "common/report.h"
#include "common/warnings.h"

static const char *past_spaces(const char *text)
{
    return text + strspn(text, " \t\n");
}

/* Where the name's formula starts among the items of `let`; NULL if it has none. */
static const char *definition(const char *let, const char *name)
{
    const size_t length = strlen(name);
    for (const char *item = let; item; item = strchr(item, ';')) {
        item = past_spaces(item + (*item == ';'));
        if (strncmp(item, name, length) == 0 && *past_spaces(item + length) == '=')
            return past_spaces(item + length) + 1;
    }
    return NULL;
}

static const char *all_names(void)
{
    return flag_given("let") ? toda_study_get(flags_study(), "let") : NULL;
}

bool let_number(const char *name, double *value)
{
    const char *text = definition(all_names(), name);
    if (!text)
        return false;
    char *end = NULL;
    *value = strtod(text, &end);
    if (end == text || !isfinite(*value) || !strchr(";", *past_spaces(end)))
        fail_usage("--let must give %s as a plain number here", name);
    return true;
}

void let_change(const char *name, double value)
{
    const char *let = all_names(), *text = definition(let, name);
    char *changed = text_of("%.*s%s%s", (int)(text - let), let, plain_number(value).text,
                            text + strcspn(text, ";"));
    toda_error error;
    require(toda_study_set(flags_study(), "let", NULL, &error), &error);
    require(toda_study_set(flags_study(), "let", changed, &error), &error);
    free(changed);
}

double frequency_from_flags(void)
{
    double frequency = 0;
    return let_number(flag_text("frequency", ""), &frequency)
               ? frequency
               : flag_number("frequency", POSITIVE, 0);
}

static const char *polarity_name(int index)
{
    return toda_polarity_name((toda_polarity)index);
}

/* The study puts the crest in the middle, unless it is told otherwise. */
static double middle_site(const toda_lattice *lattice)
{
    const toda_chain *chain = toda_lattice_chain(lattice);
    int64_t first = 0;
    if (chain->ends != TODA_ENDS_INFINITE)
        toda_lattice_range(lattice, &first, NULL);
    const int64_t middle = first + (int64_t)(chain->particles / 2);
    return (double)middle;
}

toda_wave *wave_from_flags(const char *data, const toda_lattice *guess)
{
    toda_wave *wave = NULL;
    toda_error error;
    if (flag_given("frequency")) {
        require(toda_wave_new_orbit(&wave, guess, frequency_from_flags(), &error), &error);
        warnings_of(toda_wave_lattice(wave));
    } else if (strcmp(data, "solitary") == 0 && !flag_given("spread") &&
               !flag_given("total-energy")) {
        require(toda_wave_new_solitary(&wave, guess, flag_number("speed", ANY_NUMBER, 0),
                                       flag_number("at", ANY_NUMBER, middle_site(guess)),
                                       (toda_polarity)flag_choice("polarity", polarity_name, 0),
                                       &error),
                &error);
    }
    return wave;
}
