/* Users' text, made safe to show: a name must not break a line or steer the terminal. */
#ifndef TOOLS_TEXT_H
#define TOOLS_TEXT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>

/* The most bytes that escape_into() makes of one. */
enum { ESCAPE_GROWTH = 4 };

/* The bytes of the printable UTF-8 character at `text`; 0 for anything else. */
int printable_length(const char *text);

/* Copies `text`, with \n, \r, \t or \xHH for each byte that is not part of a printable character.
 * `target` needs room for ESCAPE_GROWTH times its length, and a terminator. */
void escape_into(char *target, const char *text);

/* Writes `text` in the same way. */
void put_escaped(FILE *file, const char *text);

/* Whether a file's name ends so, in either case. */
bool has_suffix(const char *path, const char *suffix);

#endif
