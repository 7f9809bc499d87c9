/* From a user's text to a tape. docs/formulas.md has the grammar. */
#ifndef TODAI_FORMULA_PARSE_H
#define TODAI_FORMULA_PARSE_H

#include "formula/tape.h"

/* A piece of text without a terminator. */
typedef struct todai_text {
    const char *start, *end;
} todai_text;

/* All of a string; NULL counts as empty. */
todai_text todai_text_of(const char *string);

bool todai_text_is(todai_text text, const char *string);

/* Takes the next item that is not blank off a list that ';' separates, or returns false. */
bool todai_text_next(todai_text *list, todai_text *item);

/* Splits an item at the first `mark`, and trims both parts. Returns false if it has none. */
bool todai_text_split(todai_text item, char mark, todai_text *before, todai_text *after);

typedef struct todai_name {
    const char *name;
    todai_ref ref;
    bool is_used; /* the parser sets this */
} todai_name;

/* What a formula's names mean. */
typedef struct todai_scope {
    const char *what; /* for messages, such as "the potential" */
    /* Its own variables, and then the names that it shares with other formulas. */
    todai_name *variables, *names;
    size_t variable_count, name_count;
    /* "name = formula; ...", or NULL. Each is read where it is used, with that formula's variables.
     */
    const char *let;
    uint64_t seed; /* of the draws */
    /* If not NULL, sum(x) is what this returns; or -1 if it can take no more. */
    todai_ref (*sum)(void *context, todai_tape *tape, todai_ref term);
    void *context;
} todai_scope;

toda_status todai_parse(todai_tape *tape, const todai_scope *scope, todai_text text,
                        todai_ref *result, toda_error *error);

/* Checks the form of a `let`: its names, and the grammar of each formula. */
toda_status todai_check_let(const char *let, toda_error *error);

/* Finds the formula that `let` gives a name. */
bool todai_let_find(const char *let, todai_text name, todai_text *formula);

/* One of the library's own formulas of x and y. */
todai_ref todai_spelled(todai_tape *tape, const char *text, todai_ref x, todai_ref y);

#endif
