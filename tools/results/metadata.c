#include "results/metadata.h"

#include <stdint.h>

#include "solve/buffer.h"

static result_record current;

void metadata_set(result_record made)
{
    current = made;
}

/* The CRC of the PNG specification, section 5.5. */
static uint32_t crc_of(const char *bytes, size_t size)
{
    uint32_t crc = UINT32_MAX;
    for (size_t i = 0; i < size; i++) {
        crc ^= (unsigned char)bytes[i];
        for (int bit = 0; bit < 8; bit++)
            crc = crc >> 1 ^ (crc & 1 ? 0xEDB88320U : 0);
    }
    return ~crc;
}

static void put_big_endian(buffer *out, uint32_t number)
{
    for (int shift = 24; shift >= 0; shift -= 8)
        buffer_append(out, &(unsigned char){(unsigned char)(number >> shift & 0xFF)}, 1);
}

/* A text chunk, after the signature and the header chunk. */
static size_t make_png_chunk(const buffer *image, const char *json, buffer *insert)
{
    enum { HEADER_END = 33, LENGTH_SIZE = 4, TYPE_SIZE = 4 };
    static const char start[] = "tEXttoda";
    put_big_endian(insert, (uint32_t)(sizeof start - TYPE_SIZE + strlen(json)));
    buffer_append(insert, start, sizeof start);
    buffer_put(insert, json);
    put_big_endian(insert, crc_of(insert->bytes + LENGTH_SIZE, insert->size - LENGTH_SIZE));
    return image->size >= HEADER_END ? HEADER_END : 0;
}

static size_t make_svg_element(const buffer *image, const char *json, buffer *insert)
{
    buffer_put(insert, "\n<metadata id=\"toda\">");
    buffer_put(insert, json);
    buffer_put(insert, "</metadata>");
    const char *root = strstr(image->bytes, "<svg"), *end = root ? strchr(root, '>') : NULL;
    return end ? (size_t)(end + 1 - image->bytes) : 0;
}

/* A comment at the end, which moves no object. A reader looks for the trailer's last lines at the
 * very end, so those are said again. */
static size_t make_pdf_comment(const buffer *image, const char *json, buffer *insert)
{
    static const char keyword[] = "startxref";
    buffer_put(insert, "%toda ");
    for (; *json; json++)
        buffer_append(insert, *json == '\n' ? " " : json, 1);
    buffer_put(insert, "\n");
    size_t last = image->size;
    while (last > 0 && strncmp(image->bytes + last, keyword, strlen(keyword)) != 0)
        last--;
    buffer_append(insert, image->bytes + last, image->size - last);
    return last > 0 ? image->size : 0;
}

static const struct kind {
    const char *signature;
    /* Makes the bytes to insert, and returns their place, or 0 if there is none. */
    size_t (*make)(const buffer *image, const char *json, buffer *insert);
} kinds[] = {{"\x89PNG", make_png_chunk},
             {"<?xml", make_svg_element},
             {"<svg", make_svg_element},
             {"%PDF", make_pdf_comment}};

static const struct kind *kind_of(const char *start)
{
    for (size_t i = 0; i < COUNT_OF(kinds); i++)
        if (strncmp(start, kinds[i].signature, strlen(kinds[i].signature)) == 0)
            return &kinds[i];
    return NULL;
}

/* A zero byte follows what it reads. It closes the file. */
static bool read_all(FILE *file, buffer *image)
{
    bool is_read = fseek(file, 0, SEEK_SET) == 0;
    char block[BUFSIZ];
    while (!feof(file) && !ferror(file))
        buffer_append(image, block, fread(block, 1, sizeof block, file));
    buffer_append(image, "", 1);
    image->size--;
    is_read = is_read && !ferror(file);
    fclose(file);
    return is_read;
}

int metadata_copy(FILE *from, FILE *to)
{
    buffer image = {0}, insert = {0};
    bool is_read = read_all(from, &image);
    const struct kind *kind = kind_of(image.bytes);
    char *json = record_json(&current);
    size_t place = kind ? kind->make(&image, json, &insert) : 0;
    if (place > 0) {
        fwrite(image.bytes, 1, place, to);
        fwrite(insert.bytes, 1, insert.size, to);
    }
    fwrite(image.bytes + place, 1, image.size - place, to);
    free(json);
    buffer_free(&image);
    buffer_free(&insert);
    return !is_read || ferror(to);
}

bool metadata_is_picture(const char *path)
{
    char start[8] = "";
    FILE *file = fopen(path, "rb");
    if (!file)
        return false;
    bool is_picture = fread(start, 1, sizeof start - 1, file) > 0 && kind_of(start);
    fclose(file);
    return is_picture;
}

bool metadata_read(const char *path, result_record *made)
{
    buffer image = {0};
    FILE *file = fopen(path, "rb");
    bool is_read = file && read_all(file, &image), is_found = false;
    for (size_t i = 0; is_read && !is_found && i < image.size; i++)
        is_found = image.bytes[i] == '{' && record_parse(made, image.bytes + i);
    buffer_free(&image);
    return is_found;
}
