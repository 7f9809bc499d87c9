/* The parts of a line: fields, quotes and comments. */
#ifndef TODAI_IO_FIELDS_H
#define TODAI_IO_FIELDS_H

#include "storage/io/lines.h"

/* In the order of trial. A space stands for any run of spaces and tabs. */
#define TODAI_DELIMITERS ";\t,| "

/* Takes the next field, trimmed and unquoted, off `rest`. False at the end or at a comment. */
bool todai_next_field(todai_slice *rest, char delimiter, todai_slice *field);

bool todai_has_odd_quotes(todai_slice line);

/* Whether a field opens a double quote that the line does not close. */
bool todai_ends_inside_quotes(todai_slice line, char delimiter);

/* Whether the line holds only blanks, delimiters and quotes. */
bool todai_is_empty_row(todai_slice line);

/* Whether the line is a comment; if so, its mark is taken off. */
bool todai_strip_comment_mark(todai_slice *line);

/* Which of these lower-case words, with spaces between them, the text is in any letter case. The
 * first gives 1, and none gives 0. */
int todai_text_among(todai_slice text, const char *words);

#endif
