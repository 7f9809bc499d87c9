#include "study/bytes.h"

#include <stdlib.h>

#include "core/memory.h"
#include "core/status.h"
#include "storage/io/decimal.h"
#include "storage/record/words.h"

void *todai_bytes_extend(todai_bytes *target, size_t size)
{
    target->has_failed |= size > SIZE_MAX / 4 - target->size;
    if (target->has_failed)
        return NULL;
    const size_t needed = target->size + size + 1;
    if (needed > target->capacity) {
        const size_t capacity = needed + target->size / 2 + 63;
        char *larger = todai_allocate(capacity, 1);
        target->has_failed = !larger;
        if (!larger)
            return NULL;
        if (target->size)
            memcpy(larger, target->data, target->size);
        todai_free(target->data);
        target->data = larger;
        target->capacity = capacity;
    }
    target->size += size;
    target->data[target->size] = '\0';
    return target->data + target->size - size;
}

void todai_bytes_append(todai_bytes *target, const void *data, size_t size)
{
    void *place = size ? todai_bytes_extend(target, size) : NULL;
    if (place)
        memcpy(place, data, size);
}

void todai_bytes_free(todai_bytes *target)
{
    todai_free(target->data);
    *target = (todai_bytes){0};
}

toda_status todai_bytes_status(const todai_bytes *target, toda_error *error)
{
    return target->has_failed ? TODAI_OUT_OF_MEMORY(error, "a study") : TODA_OK;
}

toda_status todai_bytes_settle(todai_bytes *target, size_t earlier, toda_error *error)
{
    const toda_status status = todai_bytes_status(target, error);
    if (status != TODA_OK)
        *target = (todai_bytes){target->data, earlier, target->capacity, false};
    return status;
}

void todai_bytes_put_string(todai_bytes *target, const char *text)
{
    todai_bytes_append(target, text, strlen(text) + 1);
}

void todai_bytes_put_count(todai_bytes *target, size_t count)
{
    char digits[32];
    *todai_spell_integer(digits, (int64_t)count) = '\0';
    todai_bytes_put_string(target, digits);
}

void *todai_bytes_open_block(todai_bytes *target, size_t size)
{
    unsigned char *place = todai_bytes_extend(target, TODAI_WORD + size);
    if (!place)
        return NULL;
    todai_word_store(place, size);
    return place + TODAI_WORD;
}

void todai_bytes_put_block(todai_bytes *target, const void *data, size_t size)
{
    void *place = todai_bytes_open_block(target, size);
    if (place && size)
        memcpy(place, data, size);
}

void todai_bytes_put_numbers(todai_bytes *target, const todai_bytes *numbers)
{
    void *place = todai_bytes_open_block(target, numbers->size);
    if (place)
        todai_words_copy(place, numbers->data, numbers->size / TODAI_WORD);
}

void todai_bytes_put_statistics(todai_bytes *target, const toda_statistics *table)
{
    size_t size = 0;
    target->has_failed |= toda_statistics_encode(table, NULL, &size, NULL) != TODA_OK;
    void *place = todai_bytes_open_block(target, size);
    if (place)
        target->has_failed = toda_statistics_encode(table, place, &size, NULL) != TODA_OK;
}

static const char *take(todai_cursor *source, uint64_t size)
{
    if (size > source->left) {
        *source = (todai_cursor){.next = "", .is_malformed = true};
        return NULL;
    }
    source->next += size;
    source->left -= (size_t)size;
    return source->next - size;
}

const char *todai_cursor_string(todai_cursor *source)
{
    const char *text = take(source, source->left ? strnlen(source->next, source->left) + 1 : 1);
    return text ? text : "";
}

size_t todai_cursor_count(todai_cursor *source)
{
    const char *digits = todai_cursor_string(source);
    const size_t length = strspn(digits, "0123456789");
    if (length > 0 && length < 16 && !digits[length])
        return (size_t)strtoull(digits, NULL, 10);
    source->is_malformed = true;
    return 0;
}

todai_cursor todai_cursor_block(todai_cursor *source)
{
    const char *word = take(source, TODAI_WORD);
    const uint64_t size = word ? todai_word_load((const unsigned char *)word) : 0;
    const char *content = word ? take(source, size) : NULL;
    return content ? (todai_cursor){content, (size_t)size, false} : (todai_cursor){"", 0, true};
}

void todai_cursor_numbers(todai_cursor *source, size_t width, todai_bytes *numbers)
{
    const todai_cursor block = todai_cursor_block(source);
    source->is_malformed |= block.left % (width * TODAI_WORD) != 0;
    void *place =
        source->is_malformed || !block.left ? NULL : todai_bytes_extend(numbers, block.left);
    if (place)
        todai_words_copy(place, block.next, block.left / TODAI_WORD);
}

toda_status todai_cursor_statistics(todai_cursor *source, toda_statistics *sum, toda_error *error)
{
    const todai_cursor block = todai_cursor_block(source);
    toda_statistics *part;
    TODAI_TRY(toda_statistics_parse(&part, block.next, block.left, error));
    const toda_status status = toda_statistics_merge(sum, part, error);
    toda_statistics_free(part);
    return status;
}
