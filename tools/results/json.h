/* JSON's strings, which are all that a record holds. A byte that is not UTF-8 is written as
 * Python's os.fsdecode() has it, as one of U+DC80 to U+DCFF. */
#ifndef TOOLS_JSON_H
#define TOOLS_JSON_H

#include <stdbool.h>

#include "solve/buffer.h"

/* In ASCII, with <, > and & escaped too. */
void json_put_string(buffer *out, const char *text);

/* These skip white space, and then move `at` past what they take, if it is there. */
bool json_take(const char **at, char mark);

/* A string, and one with a colon after it; or NULL. They live until flags_free(). */
const char *json_take_string(const char **at);
const char *json_take_name(const char **at);

#endif
