#include "storage/io/header.h"

#include <stdio.h>
#include <string.h>

#include "storage/io/fields.h"

enum { VIEWS = TODA_VIEW_STRAIN + 1 };

/* What a column can hold. The first four are in the order of the views whose x they are. */
enum {
    A,
    A_MINUS_HALF,
    Q,
    R,
    B,
    P,
    V,
    SITE,
    COEFFICIENT,
    ROLES = COEFFICIENT + TODAI_COEFFICIENTS
};

/* The standard name comes first. Of two names in one header, the earlier here counts. */
static const char *const spellings[COEFFICIENT] = {
    [A] = "a",
    [A_MINUS_HALF] = "a_minus_half",
    [Q] = "q displacement u x position",
    [R] = "r strain",
    [B] = "b",
    [P] = "p momentum",
    [V] = "v velocity",
    [SITE] = "n site particle i j index idx",
};

/* Where a line has each role. */
typedef struct survey {
    struct {
        int rank; /* of its best spelling, from 1; or 0 if it is absent */
        size_t position;
        bool repeated;
        todai_slice name;
    } roles[ROLES];
    size_t fields, unknown;
    char unused[TODAI_UNUSED_SIZE];
    /* The fields that a formula could name, and are no coefficient. */
    struct {
        size_t position;
        todai_slice name;
    } named[TODAI_MOST_NAMED];
    int named_count;
} survey;

const char *todai_column_name(toda_view view, int column)
{
    static const char *const names[VIEWS][TODAI_STATE_COLUMNS] = {
        [TODA_VIEW_AB] = {"n", "a", "b"},
        [TODA_VIEW_DEVIATION] = {"n", "a_minus_half", "b"},
        [TODA_VIEW_QP] = {"n", "q", "p"},
        [TODA_VIEW_STRAIN] = {"n", "r", "p"},
    };
    return names[view][column];
}

const char *todai_header_name(const todai_header *header, int column)
{
    if (column >= TODAI_COLUMN_NAMED)
        return header->named[column - TODAI_COLUMN_NAMED];
    if (column >= TODAI_COLUMN_COEFFICIENT)
        return todai_coefficient_name(column - TODAI_COLUMN_COEFFICIENT);
    return column == TODAI_COLUMN_Y && header->velocities ? "v"
                                                          : todai_column_name(header->view, column);
}

static bool opens_unit(char c)
{
    return c == '[' || c == '(';
}

static bool closes_unit(todai_slice text)
{
    return text.from < text.to && (text.to[-1] == ']' || text.to[-1] == ')');
}

/* "q [m]", "q(n)" and "q_n" all become "q". */
static todai_slice bare_name(todai_slice name)
{
    if (closes_unit(name))
        for (const char *c = name.from; c < name.to; c++)
            if (opens_unit(*c))
                name.to = c;
    while (name.from < name.to && name.to[-1] == ' ')
        name.to--;
    if (name.to - name.from > 2 && name.to[-2] == '_' && strchr("nij", name.to[-1]))
        name.to -= 2;
    return name;
}

static int rank_of(todai_slice field, int role, bool standard)
{
    if (role >= COEFFICIENT)
        return todai_coefficient_rank(role - COEFFICIENT, bare_name(field));
    if (standard)
        return role != V && todai_text_among(field, spellings[role]) == 1;
    return todai_text_among(bare_name(field), spellings[role]);
}

static void list_name(char list[TODAI_UNUSED_SIZE], todai_slice name)
{
    const size_t used = strlen(list), length = (size_t)(name.to - name.from);
    if (!length || (length == 1 && *name.from == '_'))
        return;
    const int shown = length < TODAI_UNUSED_SIZE ? (int)length : TODAI_UNUSED_SIZE;
    if ((size_t)snprintf(list + used, TODAI_UNUSED_SIZE - used, "%s%.*s", used ? ", " : "", shown,
                         name.from) >= TODAI_UNUSED_SIZE - used)
        memcpy(list + TODAI_UNUSED_SIZE - sizeof "...", "...", sizeof "...");
    for (char *c = list + used; *c; c++)
        *c = (char)(*c < ' ' || *c > '~' ? '?' : *c);
}

/* The variables of formulas keep their meaning. */
static void note_name(survey *line, todai_slice field, size_t position)
{
    const todai_slice name = bare_name(field);
    const size_t length = (size_t)(name.to - name.from);
    bool is_name = length > 0 && length < TODAI_NAMED_SIZE &&
                   (*name.from < '0' || *name.from > '9') &&
                   !(length == 1 && strchr("_nqprtv", *name.from));
    for (const char *c = name.from; is_name && c < name.to; c++)
        is_name = *c == '_' || (*c >= '0' && *c <= '9') || ((*c | ' ') >= 'a' && (*c | ' ') <= 'z');
    for (int i = 0; is_name && i < TODAI_COEFFICIENTS; i++)
        is_name = !todai_coefficient_rank(i, name);
    if (is_name && line->named_count < TODAI_MOST_NAMED) {
        line->named[line->named_count].position = position;
        line->named[line->named_count++].name = name;
    }
}

static void note_field(survey *line, todai_slice field, size_t position, bool standard)
{
    if (field.from == field.to)
        return;
    line->fields = position + 1;
    note_name(line, field, position);
    for (int role = 0; role < ROLES; role++) {
        const int rank = rank_of(field, role, standard), best = line->roles[role].rank;
        if (!rank)
            continue;
        if (best)
            list_name(line->unused, rank <= best ? line->roles[role].name : field);
        if (!best || rank <= best) {
            line->roles[role].name = field;
            line->roles[role].repeated = rank == best;
            line->roles[role].rank = rank;
            line->roles[role].position = position;
        }
        return;
    }
    list_name(line->unused, field);
    line->unknown++;
}

static void take_survey(todai_slice text, char delimiter, bool standard, survey *line)
{
    *line = (survey){.fields = 0};
    size_t position = 0;
    bool in_unit = false;
    for (todai_slice field; todai_next_field(&text, delimiter, &field);) {
        /* Between spaces, a unit would pass for columns of its own. */
        in_unit |=
            !standard && delimiter == ' ' && field.from < field.to && opens_unit(*field.from);
        if (!in_unit)
            note_field(line, field, position++, standard);
        in_unit &= !closes_unit(field);
    }
}

static void assign(todai_header *header, int column, const survey *line, int role)
{
    if (!line->roles[role].rank)
        return;
    header->position[column] = line->roles[role].position;
    if (line->roles[role].repeated && role >= COEFFICIENT)
        header->repeats_coefficients = true;
    else if (line->roles[role].repeated)
        header->ambiguity = "names a column twice";
}

static void assign_state(todai_header *header, const survey *line)
{
    int views = 0;
    for (int view = 0; view < VIEWS; view++) {
        const int motion = view < Q ? B : line->roles[P].rank ? P : V;
        if (!line->roles[view].rank || !line->roles[motion].rank)
            continue;
        header->view = (toda_view)view;
        header->velocities = motion == V;
        assign(header, TODAI_COLUMN_X, line, view);
        assign(header, TODAI_COLUMN_Y, line, motion);
        if (++views > 1)
            header->ambiguity = "names more than one pair of variables";
    }
}

static void list_unused(todai_header *header, const survey *line)
{
    memcpy(header->unused, line->unused, sizeof header->unused);
    for (int role = 0; role < ROLES; role++) {
        bool is_read = !line->roles[role].rank;
        for (int column = 0; column < TODAI_COLUMNS; column++)
            is_read |= header->position[column] == line->roles[role].position;
        if (!is_read)
            list_name(header->unused, line->roles[role].name);
    }
}

/* Returns how many there are. A name that stands twice counts for nothing. */
static int assign_named(todai_header *header, const survey *line)
{
    int count = 0;
    for (int i = 0; i < line->named_count; i++) {
        const todai_slice name = line->named[i].name;
        const size_t length = (size_t)(name.to - name.from);
        int namesakes = 0;
        for (int k = 0; k < line->named_count; k++)
            namesakes += line->named[k].name.to - line->named[k].name.from == name.to - name.from &&
                         memcmp(line->named[k].name.from, name.from, length) == 0;
        if (namesakes > 1 || line->named[i].position == header->position[TODAI_COLUMN_N])
            continue;
        memcpy(header->named[count], name.from, length);
        header->position[TODAI_COLUMN_NAMED + count++] = line->named[i].position;
    }
    return count;
}

/* Whether the line names something to read. */
static bool interpret(const survey *line, char delimiter, bool stateless, todai_header *header)
{
    *header = (todai_header){.delimiter = delimiter, .fields = line->fields};
    for (int column = 0; column < TODAI_COLUMNS; column++)
        header->position[column] = TODAI_NO_POSITION;
    assign(header, TODAI_COLUMN_N, line, SITE);
    assign_state(header, line);
    bool has_coefficient = false, first_is_taken = false;
    for (int i = 0; i < TODAI_COEFFICIENTS; i++) {
        assign(header, TODAI_COLUMN_COEFFICIENT + i, line, COEFFICIENT + i);
        has_coefficient |= todai_header_has(header, TODAI_COLUMN_COEFFICIENT + i);
    }
    for (int column = 0; column < TODAI_COLUMNS; column++)
        first_is_taken |= header->position[column] == 0;
    list_unused(header, line);
    if (!todai_header_has(header, TODAI_COLUMN_N) && !first_is_taken)
        header->position[TODAI_COLUMN_LABEL] = 0;
    const int named = stateless ? assign_named(header, line) : 0;
    header->columns =
        has_coefficient || named ? TODAI_COLUMN_NAMED + named : TODAI_COLUMN_COEFFICIENT;
    /* Without site numbers, any line of words would pass for names. */
    has_coefficient |= named && todai_header_has(header, TODAI_COLUMN_N);
    return todai_header_has(header, TODAI_COLUMN_X) || (stateless && has_coefficient);
}

bool todai_header_parse_standard(todai_slice line, bool keeps_names, todai_header *header)
{
    for (const char *delimiter = TODAI_DELIMITERS; *delimiter; delimiter++) {
        survey found;
        take_survey(line, *delimiter, true, &found);
        if (found.roles[SITE].rank && interpret(&found, *delimiter, keeps_names, header) &&
            todai_header_has(header, TODAI_COLUMN_X)) {
            header->standard = true;
            return true;
        }
    }
    return false;
}

bool todai_header_parse(todai_slice line, bool stateless, todai_header *header)
{
    for (const char *delimiter = TODAI_DELIMITERS; *delimiter; delimiter++) {
        survey found;
        take_survey(line, *delimiter, false, &found);
        /* "Initial q and p" is a title. */
        const bool is_prose = *delimiter == ' ' && found.unknown && !found.roles[SITE].rank;
        if (!is_prose && interpret(&found, *delimiter, stateless, header))
            return true;
    }
    return false;
}

bool todai_header_from_list(const char *list, bool stateless, todai_header *header)
{
    survey found;
    take_survey((todai_slice){list, list + strlen(list)}, strchr(list, ',') ? ',' : ' ', false,
                &found);
    return interpret(&found, ',', stateless, header);
}
