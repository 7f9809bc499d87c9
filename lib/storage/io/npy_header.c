#include "storage/io/npy_header.h"

#include <stdlib.h>
#include <string.h>

#include "core/status.h"

enum {
    MAGIC_SIZE = sizeof TODAI_NPY_MAGIC - 1,
    LONGEST_TYPE_SHOWN = 20,
    LARGEST_RECORD = 64 << 20
};

/* The part of the dictionary that is yet to be read. It ends with a zero byte. */
typedef struct scanner {
    const char *at;
    const char *text; /* the last string that was taken */
    size_t length;
} scanner;

bool todai_npy_has_magic(const unsigned char *bytes, size_t size)
{
    return size >= MAGIC_SIZE && !memcmp(bytes, TODAI_NPY_MAGIC, MAGIC_SIZE);
}

static bool take(scanner *in, const char *token)
{
    in->at += strspn(in->at, " \t\n");
    if (strncmp(in->at, token, strlen(token)) != 0)
        return false;
    in->at += strlen(token);
    return true;
}

static bool take_string(scanner *in)
{
    if (!take(in, "'") && !take(in, "\""))
        return false;
    const char *end = strchr(in->at, in->at[-1]);
    if (!end)
        return false;
    in->text = in->at;
    in->length = (size_t)(end - in->at);
    in->at = end + 1;
    return true;
}

static bool took(const scanner *in, const char *word)
{
    return in->length == strlen(word) && !memcmp(in->text, word, in->length);
}

static toda_status malformed(toda_error *error)
{
    return TODAI_FAIL(error, TODA_ERROR_FORMAT, "the header of the .npy file is malformed");
}

static char printable(char c)
{
    return (char)(c < ' ' || c > '~' ? '?' : c);
}

/* The size of a type such as '<U5', '|V8' or '<M8[ns]'; or false, as for a Python object. */
static bool size_of_other(const scanner *in, size_t *bytes)
{
    if (in->length < 3 || !strchr("<>|", in->text[0]) || !strchr("bcfiumMSUV", in->text[1]))
        return false;
    const size_t digits = strspn(in->text + 2, "0123456789");
    *bytes = strtoul(in->text + 2, NULL, 10) * (in->text[1] == 'U' ? 4 : 1);
    return digits > 0 && digits < 8;
}

static toda_status take_type(scanner *in, bool is_field, todai_npy_type *type, toda_error *error)
{
    if (!take_string(in))
        return malformed(error);
    const char *text = in->text;
    if (in->length == 3 && strchr("<>|", text[0]) && strchr("fiu", text[1]) &&
        strchr(text[1] == 'f' ? "48" : "1248", text[2]) && (text[0] != '|' || text[2] == '1')) {
        *type = (todai_npy_type){text[1], text[0] == '>', (size_t)(text[2] - '0')};
        return TODA_OK;
    }
    *type = (todai_npy_type){.kind = 0};
    if (is_field && size_of_other(in, &type->bytes))
        return TODA_OK;
    char shown[LONGEST_TYPE_SHOWN + 1] = "";
    for (size_t i = 0; i < in->length && i < LONGEST_TYPE_SHOWN; i++)
        shown[i] = printable(text[i]);
    return TODAI_FAIL(error, TODA_ERROR_FORMAT,
                      "the array holds the type '%s'; save it as float64, float32 or integers",
                      shown);
}

/* A name takes less room in the list than with its quotes in the header. */
static void add_name(todai_npy_header *header, const scanner *in)
{
    char *end = header->names + strlen(header->names);
    if (header->fields)
        *end++ = ',';
    for (size_t i = 0; i < in->length; i++)
        *end++ = (char)(strchr(",#'\"", in->text[i]) ? '?' : printable(in->text[i]));
    if (!in->length)
        *end++ = '_';
    *end = '\0';
}

/* The (3,) of ('place', '<f8', (3,)), which makes the field no single number. */
static bool take_inner_shape(scanner *in, todai_npy_type *type)
{
    if (!take(in, "("))
        return false;
    type->kind = 0;
    while (!take(in, ")")) {
        char *end;
        const unsigned long size = strtoul(in->at, &end, 10);
        if (end == in->at || size > LARGEST_RECORD)
            return false;
        const uint64_t bytes = (uint64_t)type->bytes * size;
        type->bytes = bytes > LARGEST_RECORD ? LARGEST_RECORD + 1 : (size_t)bytes;
        in->at = end;
        take(in, ",");
    }
    return true;
}

/* Such as [('n', '<i8'), ('q', '<f8')], after its bracket. */
static toda_status take_fields(scanner *in, todai_npy_header *header, toda_error *error)
{
    while (take(in, "(")) {
        if (header->fields == TODA_NPY_MAX_FIELDS)
            return TODAI_FAIL(error, TODA_ERROR_LIMIT,
                              "the array's records have more than the limit of %d fields",
                              TODA_NPY_MAX_FIELDS);
        if (!take_string(in) || !take(in, ","))
            return malformed(error);
        const scanner name = *in;
        todai_npy_type type;
        TODAI_TRY(take_type(in, true, &type, error));
        if (take(in, ",") && !take_inner_shape(in, &type))
            return malformed(error);
        if (!take(in, ")"))
            return malformed(error);
        if (name.length || type.kind) {
            add_name(header, &name);
            header->offsets[header->fields] = header->record_bytes;
            header->types[header->fields++] = type;
        }
        header->record_bytes += type.bytes;
        if (header->record_bytes > LARGEST_RECORD)
            return TODAI_FAIL(error, TODA_ERROR_LIMIT,
                              "the array's records are larger than the limit of %d MiB",
                              LARGEST_RECORD >> 20);
        take(in, ",");
    }
    return header->fields && take(in, "]") ? TODA_OK : malformed(error);
}

static toda_status take_shape(scanner *in, todai_npy_header *header, toda_error *error)
{
    if (!take(in, "("))
        return malformed(error);
    while (!take(in, ")")) {
        if (*in->at < '0' || *in->at > '9')
            return malformed(error);
        if (header->rank == TODAI_NPY_MAX_RANK)
            return TODAI_FAIL(error, TODA_ERROR_FORMAT, "the array has more than %d dimensions",
                              TODAI_NPY_MAX_RANK);
        uint64_t size = 0;
        for (; *in->at >= '0' && *in->at <= '9'; in->at++) {
            if (size > INT64_MAX / 10)
                return malformed(error);
            size = 10 * size + (uint64_t)(*in->at - '0');
        }
        header->shape[header->rank++] = size;
        take(in, "L"); /* from Python 2 */
        take(in, ",");
    }
    return TODA_OK;
}

static toda_status take_order(scanner *in, todai_npy_header *header, toda_error *error)
{
    header->fortran_order = take(in, "True");
    return header->fortran_order || take(in, "False") ? TODA_OK : malformed(error);
}

static toda_status take_description(scanner *in, todai_npy_header *header, toda_error *error)
{
    return take(in, "[") ? take_fields(in, header, error)
                         : take_type(in, false, header->types, error);
}

static toda_status take_dictionary(scanner *in, todai_npy_header *header, toda_error *error)
{
    enum { KEYS = 3 };
    static const struct {
        const char *name;
        toda_status (*take)(scanner *, todai_npy_header *, toda_error *);
    } keys[KEYS] = {
        {"descr", take_description}, {"fortran_order", take_order}, {"shape", take_shape}};
    bool seen[KEYS] = {false};
    if (!take(in, "{"))
        return malformed(error);
    for (int count = 0; count < KEYS; count++) {
        if (!take_string(in) || !take(in, ":"))
            return malformed(error);
        int key = 0;
        while (key < KEYS && (seen[key] || !took(in, keys[key].name)))
            key++;
        if (key == KEYS)
            return malformed(error);
        seen[key] = true;
        TODAI_TRY(keys[key].take(in, header, error));
        take(in, ",");
    }
    return take(in, "}") ? TODA_OK : malformed(error);
}

static toda_status read_exactly(todai_source *source, void *bytes, size_t size, toda_error *error)
{
    size_t given;
    TODAI_TRY(todai_source_read(source, bytes, size, &given, error));
    if (given < size)
        return TODAI_FAIL(error, TODA_ERROR_TRUNCATED, "the .npy file ends inside its header");
    return TODA_OK;
}

toda_status todai_npy_header_read(todai_source *source, todai_npy_header *header, toda_error *error)
{
    unsigned char start[MAGIC_SIZE + 2], digits[4] = {0};
    TODAI_TRY(read_exactly(source, start, sizeof start, error));
    if (!todai_npy_has_magic(start, sizeof start))
        return TODAI_FAIL(error, TODA_ERROR_FORMAT, "this is not a .npy file");
    const int version = start[MAGIC_SIZE];
    if (version < 1 || version > 3)
        return TODAI_FAIL(error, TODA_ERROR_VERSION,
                          "the .npy file has version %d; versions 1 to 3 are read", version);
    TODAI_TRY(read_exactly(source, digits, version == 1 ? 2 : 4, error));
    size_t length = 0;
    for (int i = 3; i >= 0; i--)
        length = length << 8 | digits[i];
    if (length > TODA_NPY_MAX_HEADER)
        return TODAI_FAIL(error, TODA_ERROR_LIMIT,
                          "the header of the .npy file is longer than the limit of %d bytes",
                          TODA_NPY_MAX_HEADER);
    char text[TODA_NPY_MAX_HEADER + 1];
    TODAI_TRY(read_exactly(source, text, length, error));
    text[length] = '\0';
    memset(header, 0, sizeof *header);
    return take_dictionary(&(scanner){.at = text}, header, error);
}
