/* How a result was made, as JSON and as a shell command. docs/formats.md describes both. */
#ifndef TOOLS_RECORD_H
#define TOOLS_RECORD_H

#include <stdbool.h>
#include <stddef.h>

typedef struct record_entry {
    const char *name, *value; /* A switch has the value "". */
} record_entry;

/* Its texts live until flags_free(). Those that are unknown are NULL. */
typedef struct result_record {
    const char *subcommand, *version;
    const char *history; /* What went into the result, apart from the options. */
    const char *omits;   /* What the command prints, but this file lacks. */
    const char *size;    /* The bytes of the finished table that it lies beside. */
    record_entry *options;
    size_t count;
} result_record;

/* That of a command line, whose flags have been found sound. */
result_record record_of_words(const char *subcommand, int count, char **words);

/* That of toda solve, from the lines of toda_study_record(), up to a NULL. */
result_record record_of_lines(const char *const *lines);
void record_add_line(result_record *made, const char *line);

/* Sets an option, unless the value is NULL. */
void record_set(result_record *made, const char *name, const char *value);
const char *record_get(const result_record *made, const char *name);

/* A command for any POSIX shell, without control characters. The caller frees it. */
char *record_command(const result_record *made);

/* ASCII without <, > and &, so it can stand in XML too. The caller frees it. */
char *record_json(const result_record *made);

/* Reads the JSON at the start of `text`. Returns false if it is no record. */
bool record_parse(result_record *made, const char *text);

#endif
