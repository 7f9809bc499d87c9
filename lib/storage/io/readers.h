/* The two kinds of file that hold a table. Each reader appends its rows to an empty table. */
#ifndef TODAI_IO_READERS_H
#define TODAI_IO_READERS_H

#include "storage/io/source.h"
#include "storage/io/table.h"

/* `given` is what the caller says of the columns, or NULL. */
toda_status todai_read_text(toda_csv *csv, todai_source *source, const todai_header *given,
                            toda_error *error);
toda_status todai_read_array(toda_csv *csv, todai_source *source, const todai_header *given,
                             toda_error *error);

#endif
