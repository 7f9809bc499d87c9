#include "study/studies.h"

#include <stdio.h>
#include <stdlib.h>

toda_status set_options(toda_study *study, const char *line, toda_error *error)
{
    char words[1024], *rest = NULL;
    snprintf(words, sizeof words, "%s", line);
    toda_status status = TODA_OK;
    for (char *word = strtok_r(words, " ", &rest); word && status == TODA_OK;
         word = strtok_r(NULL, " ", &rest)) {
        char *value = word + strcspn(word, "=");
        if (*value)
            *value++ = '\0';
        status = toda_study_set(study, word, value, error);
    }
    return status;
}

toda_study *study_of(const char *line)
{
    toda_study *study = NULL;
    assert_ok(toda_study_new(&study, &error));
    assert_ok(set_options(study, line, &error));
    return study;
}

toda_study *result_of(const char *line)
{
    toda_study *study = study_of(line);
    assert_ok(toda_study_run(study, &error));
    return study;
}

void assert_same_table(toda_study *one, toda_study *other)
{
    const size_t rows = toda_study_rows(one), columns = toda_study_summary(one)->columns;
    assert_true(rows > 0);
    assert_int_equal(toda_study_rows(other), rows);
    assert_int_equal(toda_study_summary(other)->columns, columns);
    assert_memory_equal(toda_study_values(one), toda_study_values(other),
                        rows * columns * sizeof(double));
    toda_study_free(one);
    toda_study_free(other);
}

double cell(const toda_study *study, const char *column, size_t row)
{
    assert_true(row < toda_study_rows(study));
    double *values = calloc(toda_study_rows(study) + 1, sizeof *values);
    assert_ok(toda_study_read(study, column, values, &error));
    const double value = values[row];
    free(values);
    return value;
}

const char *recorded(const toda_study *study, const char *name)
{
    const size_t length = strlen(name);
    const char *line;
    for (size_t i = 0; (line = toda_study_record(study, i)); i++)
        if (strncmp(line, name, length) == 0 && line[length] == '=')
            return line + length + 1;
    return NULL;
}
