/* Reads a NumPy array as a table: a matrix whose columns the caller names, or a list of records. */
#include <math.h>
#include <string.h>

#include "core/memory.h"
#include "storage/io/npy_header.h"
#include "storage/io/readers.h"

enum { BLOCK = 1 << 20 };

/* Where the data has each cell: at start[column] + row * stride. */
typedef struct layout {
    uint64_t rows, bytes;
    size_t stride, start[TODAI_COLUMNS];
    todai_npy_type types[TODAI_COLUMNS];
} layout;

static double decode(const unsigned char *bytes, todai_npy_type type)
{
    const unsigned char top = bytes[type.big_endian ? 0 : type.bytes - 1];
    uint64_t bits = type.kind == 'i' && top >= 0x80 ? UINT64_MAX : 0;
    for (size_t i = 0; i < type.bytes; i++)
        bits = bits << 8 | bytes[type.big_endian ? i : type.bytes - 1 - i];
    if (type.kind != 'f')
        return type.kind == 'i' ? (double)(int64_t)bits : (double)bits;
    const union {
        uint32_t bits;
        float value;
    } narrow = {(uint32_t)bits};
    const union {
        uint64_t bits;
        double value;
    } wide = {bits};
    return type.bytes == sizeof narrow ? narrow.value : wide.value;
}

static toda_status measure(layout *cells, uint64_t columns, size_t item, toda_error *error)
{
    if (!cells->rows || !item)
        return TODAI_FAIL(error, TODA_ERROR_FORMAT, "the array is empty");
    if (cells->rows > TODA_MAX_SITES)
        return TODAI_FAIL(error, TODA_ERROR_LIMIT, "the array has more rows than the limit of %d",
                          TODA_MAX_SITES);
    if (columns > TODA_CSV_MAX_BYTES / item / cells->rows)
        return TODAI_FAIL(error, TODA_ERROR_LIMIT, "the array is larger than the limit of %d GiB",
                          (int)(TODA_CSV_MAX_BYTES >> 30));
    cells->bytes = cells->rows * columns * item;
    return TODA_OK;
}

static toda_status name_fields(toda_csv *csv, const todai_npy_header *array,
                               const todai_header *given, toda_error *error)
{
    todai_table_note_names(csv, (todai_slice){array->names, strchr(array->names, '\0')});
    if (given && given->fields != array->fields)
        return TODAI_FAIL(error, TODA_ERROR_FORMAT,
                          "the array has the %zu fields '%s', but the list of columns has %zu",
                          array->fields, csv->names, given->fields);
    if (given)
        csv->header = *given;
    else if (!todai_header_from_list(array->names, csv->options.coefficients, &csv->header) ||
             csv->header.ambiguity || csv->header.fields != array->fields)
        return TODAI_FAIL(error, TODA_ERROR_FORMAT,
                          "the array's fields are '%s', and not " TODAI_HEADER_CHOICES
                          "; name them with %s n,q,p",
                          csv->names, todai_columns_option(csv));
    return TODA_OK;
}

static toda_status lay_out_records(toda_csv *csv, const todai_npy_header *array,
                                   const todai_header *given, layout *cells, toda_error *error)
{
    if (array->rank != 1)
        return TODAI_FAIL(error, TODA_ERROR_FORMAT,
                          "an array of records needs one dimension, and this has %zu", array->rank);
    TODAI_TRY(name_fields(csv, array, given, error));
    for (int column = 0; column < TODAI_COLUMNS; column++) {
        const size_t field = csv->header.position[column];
        if (field == TODAI_NO_POSITION)
            continue;
        cells->start[column] = array->offsets[field];
        cells->types[column] = array->types[field];
        if (array->types[field].kind)
            continue;
        if (column >= TODAI_COLUMN_NAMED)
            continue;
        if (column < TODAI_STATE_COLUMNS)
            return TODAI_FAIL(error, TODA_ERROR_FORMAT,
                              "the array's field for %s is not one number; save it as float64, "
                              "float32 or integers",
                              todai_header_name(&csv->header, column));
        if (column == TODAI_COLUMN_LABEL)
            csv->header.position[column] = TODAI_NO_POSITION;
    }
    cells->stride = array->record_bytes;
    cells->rows = array->shape[0];
    return measure(cells, 1, cells->stride, error);
}

static toda_status lay_out_matrix(toda_csv *csv, const todai_npy_header *array,
                                  const todai_header *given, layout *cells, toda_error *error)
{
    if (array->rank != 1 && array->rank != 2)
        return TODAI_FAIL(error, TODA_ERROR_FORMAT,
                          "a table needs one or two dimensions, and the array has %zu",
                          array->rank);
    const uint64_t height = array->shape[0], width = array->rank == 2 ? array->shape[1] : 1;
    if (!given)
        return TODAI_FAIL(error, TODA_ERROR_FORMAT,
                          "the array of %" PRIu64 " by %" PRIu64
                          " has no names for its columns; name them with %s %s",
                          height, width, todai_columns_option(csv),
                          csv->options.coefficients ? (width == 1 ? "mass" : "n,mass")
                          : width == 2              ? "q,p"
                                                    : "n,q,p");
    /* numpy.save(path, [q, p]) gives each variable a row. */
    const bool transposed = array->rank == 2 && width != given->fields && height == given->fields;
    if (width != given->fields && !transposed)
        return TODAI_FAIL(error, TODA_ERROR_FORMAT,
                          "the array is %" PRIu64 " by %" PRIu64
                          ", but the list of columns has %zu",
                          height, width, given->fields);
    csv->header = *given;
    cells->rows = transposed ? width : height;
    const size_t item = array->types[0].bytes;
    TODAI_TRY(measure(cells, given->fields, item, error));
    const bool rows_are_contiguous = array->fortran_order == transposed;
    cells->stride = rows_are_contiguous ? given->fields * item : item;
    for (int column = 0; column < TODAI_COLUMNS; column++) {
        cells->start[column] =
            given->position[column] * (rows_are_contiguous ? item : cells->rows * item);
        cells->types[column] = array->types[0];
    }
    return TODA_OK;
}

/* The room grows with what a pipe really gives, so that a false header costs no memory. */
static toda_status read_data(todai_source *source, uint64_t bytes, unsigned char **data,
                             toda_error *error)
{
    const uint64_t known = source->size > source->taken ? source->size - source->taken : 0;
    size_t held = 0, room = 0, given = 1;
    while (held < bytes && given) {
        if (held == room) {
            room = 2 * room + BLOCK + known < bytes ? 2 * room + BLOCK + known : bytes;
            unsigned char *larger = todai_allocate(room, 1);
            if (!larger)
                return TODAI_OUT_OF_MEMORY(error, "the array");
            if (held)
                memcpy(larger, *data, held);
            todai_free(*data);
            *data = larger;
        }
        const size_t wanted = room - held < BLOCK ? room - held : BLOCK;
        TODAI_TRY(todai_source_read(source, *data + held, wanted, &given, error));
        held += given;
    }
    if (held < bytes)
        return TODAI_FAIL(error, TODA_ERROR_TRUNCATED,
                          "the array ends after %zu of its %" PRIu64 " bytes", held, bytes);
    TODAI_TRY(todai_source_read(source, &(char){0}, 1, &given, error));
    if (given)
        return TODAI_FAIL(error, TODA_ERROR_FORMAT,
                          "more bytes follow the array; a file may hold only one");
    return TODA_OK;
}

static toda_status take_row(toda_csv *csv, const layout *cells, const unsigned char *data,
                            uint64_t row, toda_error *error)
{
    double values[TODAI_COLUMNS];
    for (int column = 0; column < TODAI_COLUMNS; column++) {
        values[column] = NAN;
        if (!todai_header_has(&csv->header, column) || !cells->types[column].kind)
            continue;
        values[column] =
            decode(data + cells->start[column] + row * cells->stride, cells->types[column]);
        const char *fault = todai_value_fault(csv->header.view, column, values[column]);
        if (fault && column < TODAI_STATE_COLUMNS) {
            char text[TODA_CSV_NUMBER_SIZE];
            toda_csv_number(text, values[column]);
            return TODAI_FAIL_IN(csv, error, TODA_ERROR_FORMAT, row + 1, "%s is %s, %s",
                                 todai_header_name(&csv->header, column), text, fault);
        }
    }
    return todai_table_append(csv, values, row + 1, error);
}

toda_status todai_read_array(toda_csv *csv, todai_source *source, const todai_header *given,
                             toda_error *error)
{
    todai_npy_header array;
    TODAI_TRY(todai_npy_header_read(source, &array, error));
    layout cells = {.rows = 0};
    TODAI_TRY((array.fields ? lay_out_records : lay_out_matrix)(csv, &array, given, &cells, error));
    unsigned char *data = NULL;
    toda_status status = read_data(source, cells.bytes, &data, error);
    for (uint64_t row = 0; status == TODA_OK && data && row < cells.rows; row++) {
        status = take_row(csv, &cells, data, row, error);
        if (status == TODA_OK && (row + 1) % BLOCK == 0)
            status = todai_source_report(source, error);
    }
    todai_free(data);
    return status;
}
