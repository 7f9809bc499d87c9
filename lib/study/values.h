/* Options as numbers, lists and names. Lists live as long as the settings, and are empty after a
 * failure. `name` is always an option's, for the messages. */
#ifndef TODAI_STUDY_VALUES_H
#define TODAI_STUDY_VALUES_H

#include "measure/quantity.h"
#include "study/settings.h"

typedef struct todai_words {
    size_t count;
    const char *const *items;
} todai_words;

typedef struct todai_numbers {
    size_t count;
    const double *items;
} todai_numbers;

typedef enum todai_domain {
    TODAI_ANY_NUMBER,
    TODAI_POSITIVE,
    TODAI_NOT_NEGATIVE,
    TODAI_NOT_ZERO
} todai_domain;

/* Whether `text` is written as one number, or as several with commas between them. */
bool todai_text_is_numbers(const char *text);

/* A NULL text has no words. */
todai_words todai_text_words(todai_settings *settings, const char *name, const char *text,
                             char separator);
double todai_text_number(todai_settings *settings, const char *name, const char *text,
                         todai_domain domain);
int64_t todai_text_integer(todai_settings *settings, const char *name, const char *text,
                           int64_t least, int64_t most);
int64_t todai_text_site(todai_settings *settings, const char *name, const char *text);

/* The index of `text` among name_at(0), name_at(1), ..., which end with NULL. */
size_t todai_text_choice(todai_settings *settings, const char *name, const char *text,
                         const char *(*name_at)(size_t));

double todai_setting_number(todai_settings *settings, const char *name, todai_domain domain,
                            double fallback);
int64_t todai_setting_integer(todai_settings *settings, const char *name, int64_t least,
                              int64_t most, int64_t fallback);

/* The first choice is the default. */
size_t todai_setting_choice(todai_settings *settings, const char *name,
                            const char *(*name_at)(size_t));

/* These are empty if the option is not set. Items are what was set one by one. */
todai_range todai_setting_range(todai_settings *settings, const char *name);
todai_words todai_setting_words(todai_settings *settings, const char *name);
todai_words todai_setting_items(todai_settings *settings, const char *name);
todai_numbers todai_setting_numbers(todai_settings *settings, const char *name,
                                    todai_domain domain);

/* A number for a message, in digits that read back. */
typedef struct todai_digits {
    char text[32];
} todai_digits;
todai_digits todai_spelling(double value);

static inline bool todai_is_infinite(const toda_lattice *lattice)
{
    return toda_lattice_chain(lattice)->ends == TODA_ENDS_INFINITE;
}

static inline todai_range todai_particles_of(const toda_lattice *lattice)
{
    todai_range sites;
    toda_lattice_range(lattice, &sites.first, &sites.count);
    return sites;
}

static inline todai_range todai_bonds_of(const toda_lattice *lattice)
{
    todai_range bonds;
    toda_lattice_bonds(lattice, &bonds.first, &bonds.count);
    return bonds;
}

#endif
