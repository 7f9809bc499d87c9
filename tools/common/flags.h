/* The command line. Reading a flag marks it as used, and flags_finish() refuses the unused ones,
 * so a subcommand reads a flag only where it has an effect. */
#ifndef TOOLS_FLAGS_H
#define TOOLS_FLAGS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <toda/toda.h>

typedef struct flag {
    const char *name;  /* Without the dashes. */
    const char *value; /* What to call its value; NULL for a switch. */
    const char *help;
    const char *needs; /* What it has no effect without, or NULL. */
} flag;

typedef struct flag_group {
    const char *title;
    /* Up to one without a name. NULL stands for the study's options whose group starts with the
     * title. Those go to flags_study() as well. */
    const flag *flags;
} flag_group;

/* All of the study's options, and three of their groups. */
extern const flag_group study_flags, stepping_flags, chain_flags, data_flags;

typedef struct subcommand {
    const char *name;
    const char *summary;
    const char *usage;
    const char *description;
    const char *operand; /* What to call the one word that it needs beside flags, or NULL. */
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

typedef enum number_domain { ANY_NUMBER, POSITIVE, NOT_NEGATIVE, NOT_ZERO } number_domain;

/* Returns false if it has printed the subcommand's help instead. */
bool flags_parse(const subcommand *command, int argc, char **argv);
const char *flags_operand(void);
void flags_finish(void);
void flags_free(void);

/* The study that has been given the flags, and a host for it that shares work among the ranks. */
toda_study *flags_study(void);
toda_study_host study_host(void);

/* Whether the flag is there, and its value or NULL. These two alone leave the flag unused. */
bool flag_given(const char *name);
const char *flag_peek(const char *name);

/* Fails unless the flag is there; `by` names what needs it. */
void flag_require(const char *name, const char *by);

bool flag_switch(const char *name);
const char *flag_text(const char *name, const char *fallback);
double flag_number(const char *name, number_domain domain, double fallback);
int64_t flag_integer(const char *name, int64_t least, int64_t most, int64_t fallback);

/* The index of the value among name_at(0), name_at(1), ..., which end with NULL. */
int flag_choice(const char *name, const char *(*name_at)(int), int fallback);

/* A repeated item is an error. With a NULL fallback, an absent flag gives an empty list. */
word_list flag_word_set(const char *name, const char *fallback);
number_list flag_number_set(const char *name, number_domain domain, const char *fallback);

/* flag_choice() for one item of the flag's value. */
int parse_choice(const char *name, const char *text, const char *(*name_at)(int));

/* Zeroed memory that lives until flags_free(). */
void *flags_allocate(size_t count, size_t size);

#endif
