#include "results/record.h"

#include <string.h>

#include "common/flags.h"
#include "common/text.h"
#include "results/json.h"
#include "solve/buffer.h"

/* More than any subcommand has. */
enum { MOST_OPTIONS = 256 };

static const char *copy_of(const char *text, size_t length)
{
    return memcpy(flags_allocate(length + 1, 1), text, length);
}

static size_t place_of(const result_record *made, const char *name)
{
    size_t place = 0;
    while (place < made->count && strcmp(made->options[place].name, name) != 0)
        place++;
    return place;
}

const char *record_get(const result_record *made, const char *name)
{
    size_t place = place_of(made, name);
    return place < made->count ? made->options[place].value : NULL;
}

void record_set(result_record *made, const char *name, const char *value)
{
    size_t place = place_of(made, name);
    if (!value)
        return;
    if (place == MOST_OPTIONS)
        fail("a record has at most %d options", MOST_OPTIONS);
    if (!made->options)
        made->options = flags_allocate(MOST_OPTIONS, sizeof *made->options);
    made->options[place] = (record_entry){name, copy_of(value, strlen(value))};
    made->count += place == made->count;
}

result_record record_of_words(const char *subcommand_name, int count, char **words)
{
    result_record made = {.subcommand = subcommand_name, .version = toda_version()};
    for (int i = 0; i < count; i++) {
        if (strncmp(words[i], "--", 2) != 0)
            continue;
        size_t length = strcspn(words[i], "=");
        const char *name = copy_of(words[i] + 2, length - 2), *before = record_get(&made, name);
        const char *value = words[i][length] ? words[i] + length + 1
                            : i + 1 < count && strncmp(words[i + 1], "--", 2) != 0 ? words[i + 1]
                                                                                   : "";
        /* A flag that is repeated becomes one list. */
        const char *separator = strcmp(name, "plugin") == 0 ? "," : ";";
        char *items = text_of("%s%s%s", before ? before : "", before ? separator : "", value);
        record_set(&made, name, items);
        free(items);
    }
    return made;
}

void record_add_line(result_record *made, const char *line)
{
    size_t length = strcspn(line, "=");
    const char *name = copy_of(line, length), *value = line + length + (line[length] != '\0');
    if (strcmp(name, "version") == 0)
        made->version = copy_of(value, strlen(value));
    else if (strcmp(name, "history") == 0)
        made->history = copy_of(value, strlen(value));
    else
        record_set(made, name, value);
}

result_record record_of_lines(const char *const *lines)
{
    result_record made = {.subcommand = "solve"};
    while (*lines)
        record_add_line(&made, *lines++);
    return made;
}

/* Within single quotes. For printf's %b, a byte that is not printable is an octal escape. */
static void put_quoted(buffer *out, const char *text, const char *end, bool is_for_printf)
{
    buffer_put(out, "'");
    for (int length; text < end; text += length ? length : 1) {
        length = printable_length(text);
        char code[8];
        snprintf(code, sizeof code, "\\0%03o", (unsigned char)*text);
        if (*text == '\'')
            buffer_put(out, "'\\''");
        else if (is_for_printf && (length == 0 || *text == '\\'))
            buffer_put(out, code);
        else
            buffer_append(out, text, length ? (size_t)length : 1);
    }
    buffer_put(out, "'");
}

/* Not every shell has $'...', so printf spells what is not printable. A shell drops the line feeds
 * at the end of that, so those alone stand as they are. */
static void put_word(buffer *out, const char *text)
{
    static const char plain[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789"
                                "_-+.,:/";
    const char *end = text + strlen(text), *tail = end, *odd = text;
    while (tail > text && tail[-1] == '\n')
        tail--;
    while (printable_length(odd) > 0)
        odd += printable_length(odd);
    if (*text && !text[strspn(text, plain)]) {
        buffer_put(out, text);
        return;
    }
    if (odd < tail) {
        buffer_put(out, "\"$(printf %b ");
        put_quoted(out, text, tail, true);
        buffer_put(out, ")\"");
        if (tail == end)
            return;
        text = tail;
    }
    put_quoted(out, text, end, false);
}

char *record_command(const result_record *made)
{
    buffer out = {0};
    buffer_put(&out, "toda ");
    put_word(&out, made->subcommand);
    for (size_t i = 0; i < made->count; i++) {
        const char *value = made->options[i].value;
        buffer_put(&out, " --");
        put_word(&out, made->options[i].name);
        if (*value) {
            buffer_put(&out, strncmp(value, "--", 2) == 0 ? "=" : " ");
            put_word(&out, value);
        }
    }
    buffer_append(&out, "", 1);
    return out.bytes;
}

static void put_member(buffer *out, const char *before, const char *name, const char *value)
{
    if (!value)
        return;
    buffer_put(out, before);
    json_put_string(out, name);
    buffer_put(out, ": ");
    json_put_string(out, value);
}

char *record_json(const result_record *made)
{
    buffer out = {0};
    char *command = record_command(made);
    put_member(&out, "{\n  ", "program", "toda");
    put_member(&out, ",\n  ", "subcommand", made->subcommand);
    put_member(&out, ",\n  ", "version", made->version);
    put_member(&out, ",\n  ", "command", command);
    put_member(&out, ",\n  ", "history", made->history);
    put_member(&out, ",\n  ", "omits", made->omits);
    put_member(&out, ",\n  ", "size", made->size);
    buffer_put(&out, ",\n  \"options\": {");
    for (size_t i = 0; i < made->count; i++)
        put_member(&out, i ? ",\n    " : "\n    ", made->options[i].name, made->options[i].value);
    buffer_put(&out, "\n  }\n}\n");
    buffer_append(&out, "", 1);
    free(command);
    return out.bytes;
}

static bool take_options(const char **at, result_record *made)
{
    if (!json_take(at, '{'))
        return false;
    if (json_take(at, '}'))
        return true;
    do {
        const char *name = json_take_name(at), *value = name ? json_take_string(at) : NULL;
        if (!value || made->count == MOST_OPTIONS)
            return false;
        record_set(made, name, value);
    } while (json_take(at, ','));
    return json_take(at, '}');
}

bool record_parse(result_record *made, const char *text)
{
    *made = (result_record){0};
    const char *program = NULL;
    const struct {
        const char *name, **value;
    } members[] = {{"program", &program},       {"subcommand", &made->subcommand},
                   {"version", &made->version}, {"history", &made->history},
                   {"omits", &made->omits},     {"size", &made->size}};
    if (!json_take(&text, '{'))
        return false;
    do {
        const char *name = json_take_name(&text), *value = NULL;
        if (!name || !(strcmp(name, "options") == 0 ? take_options(&text, made)
                                                    : (value = json_take_string(&text)) != NULL))
            return false;
        for (size_t i = 0; i < COUNT_OF(members); i++)
            if (strcmp(name, members[i].name) == 0)
                *members[i].value = value;
    } while (json_take(&text, ','));
    return json_take(&text, '}') && program && strcmp(program, "toda") == 0 && made->subcommand;
}
