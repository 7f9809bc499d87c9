#include "io/header.h"

#include "io/fields.h"

enum { VIEWS = TODA_VIEW_STRAIN + 1 };

const char *todai_column_name(toda_view view, int column)
{
    static const char *const names[VIEWS][TODAI_COLUMNS] = {
        [TODA_VIEW_AB] = {"n", "a", "b"},
        [TODA_VIEW_DEVIATION] = {"n", "a_minus_half", "b"},
        [TODA_VIEW_QP] = {"n", "q", "p"},
        [TODA_VIEW_STRAIN] = {"n", "r", "p"},
    };
    return names[view][column];
}

static bool names_view(todai_text line, char delimiter, toda_view view, todai_header *header)
{
    *header = (todai_header){.view = view, .delimiter = delimiter};
    bool found[TODAI_COLUMNS] = {false};
    todai_text field;
    for (size_t position = 0; todai_next_field(&line, delimiter, &field); position++) {
        if (field.from < field.to)
            header->fields = position + 1;
        for (int column = 0; column < TODAI_COLUMNS; column++) {
            if (!todai_text_is(field, todai_column_name(view, column)))
                continue;
            if (found[column])
                header->ambiguity = "names a column twice";
            found[column] = true;
            header->position[column] = position;
        }
    }
    return found[TODAI_COLUMN_N] && found[TODAI_COLUMN_X] && found[TODAI_COLUMN_Y];
}

bool todai_header_parse(todai_text line, todai_header *header)
{
    for (const char *delimiter = TODAI_DELIMITERS; *delimiter; delimiter++) {
        int views = 0;
        todai_header candidate;
        for (int view = 0; view < VIEWS; view++)
            if (names_view(line, *delimiter, (toda_view)view, &candidate)) {
                *header = candidate;
                views++;
            }
        if (views > 1)
            header->ambiguity = "names more than one pair of variables";
        if (views)
            return true;
    }
    return false;
}
