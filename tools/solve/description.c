#include "solve/description.h"

#include <string.h>

#include "common/flags.h"

static const toda_column *list_of(const toda_study *study,
                                  const toda_column *(*at)(const toda_study *, size_t),
                                  size_t *count)
{
    for (*count = 0; at(study, *count);)
        ++*count;
    toda_column *list = flags_allocate(*count, sizeof *list);
    for (size_t i = 0; i < *count; i++)
        list[i] = *at(study, i);
    return list;
}

description describe_study(const toda_study *study)
{
    description table = {.summary = *toda_study_summary(study)};
    table.columns = list_of(study, toda_study_column, &table.summary.columns);
    table.words = list_of(study, toda_study_word, &table.word_count);
    size_t lines = 0;
    while (toda_study_record(study, lines))
        lines++;
    const char **record = flags_allocate(lines + 1, sizeof *record);
    for (size_t i = 0; i < lines; i++)
        record[i] = toda_study_record(study, i);
    table.record = record;
    return table;
}

const char *recorded(const description *table, const char *name)
{
    size_t length = strlen(name);
    for (const char *const *line = table->record; *line; line++)
        if (strncmp(*line, name, length) == 0 && (*line)[length] == '=')
            return *line + length + 1;
    return NULL;
}
