/* The command line. Reading a flag marks it as used, and flags_finish() refuses the unused ones,
 * so a subcommand reads a flag only where it has an effect. */
#ifndef TOOLS_FLAGS_H
#define TOOLS_FLAGS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct flag {
    const char *name;  /* Without the dashes. */
    const char *value; /* What to call its value; NULL for a switch. */
    const char *help;
    const char *needs; /* What it has no effect without, or NULL. */
} flag;

typedef struct flag_group {
    const char *title;
    const flag *flags; /* Up to one without a name. */
} flag_group;

typedef struct subcommand {
    const char *name;
    const char *summary;
    const char *usage;
    const char *description;
    const flag_group *groups[12]; /* Up to a NULL. */
    int (*run)(void);
} subcommand;

/* The items of a comma-separated value. They live until flags_free(). */
typedef struct word_list {
    size_t count;
    const char *const *items;
} word_list;

typedef struct number_list {
    size_t count;
    const double *items;
} number_list;

typedef struct site_range {
    int64_t first;
    size_t count;
} site_range;

typedef enum number_domain { ANY_NUMBER, POSITIVE, NOT_NEGATIVE, NOT_ZERO } number_domain;

/* Returns false if it has printed the subcommand's help instead. */
bool flags_parse(const subcommand *command, int argc, char **argv);
void flags_finish(void);
void flags_free(void);

/* Stands in for the flag if it is absent, and need not be used. `value` is not copied. */
void flag_default(const char *name, const char *value);

/* Whether the flag is there, and its value or NULL. These two alone leave the flag unused. */
bool flag_given(const char *name);
const char *flag_peek(const char *name);

/* Fails unless the flag is there; `by` names what needs it. */
void flag_require(const char *name, const char *by);

bool flag_switch(const char *name);
const char *flag_text(const char *name, const char *fallback);
double flag_number(const char *name, number_domain domain, double fallback);
int64_t flag_integer(const char *name, int64_t least, int64_t most, int64_t fallback);
uint64_t flag_seed(void);

/* LO:HI; the count is 0 if the flag is absent. */
site_range flag_range(const char *name);

/* The index of the value among name_at(0), name_at(1), ..., which end with NULL. */
int flag_choice(const char *name, const char *(*name_at)(int), int fallback);

/* With a NULL fallback, an absent flag gives an empty list. */
word_list flag_words(const char *name, const char *fallback);
number_list flag_numbers(const char *name, number_domain domain, const char *fallback);

/* The same, where a repeated item is an error. */
word_list flag_word_set(const char *name, const char *fallback);
number_list flag_number_set(const char *name, number_domain domain, const char *fallback);

/* Pieces of the value of the flag `name`. */
word_list split_words(const char *name, const char *text, char separator);
double parse_number(const char *name, const char *text, number_domain domain);
int64_t parse_integer(const char *name, const char *text, int64_t least, int64_t most);
int parse_choice(const char *name, const char *text, const char *(*name_at)(int));

/* Zeroed memory that lives until flags_free(). */
void *flags_allocate(size_t count, size_t size);

#endif
