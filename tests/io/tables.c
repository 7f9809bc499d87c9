#include "io/tables.h"

static toda_status use(toda_csv *csv, const reading *case_, toda_lattice **lattice,
                       toda_error *error)
{
    toda_chain chain = {.size = sizeof chain,
                        .potential = TODA_POTENTIAL_ALPHA_BETA,
                        .ends = case_->ends,
                        .particles = case_->particles,
                        .first = case_->ends == TODA_ENDS_WINDOW ? -1 : 0};
    toda_status status = case_->options.coefficients ? toda_csv_chain(csv, &chain, error) : TODA_OK;
    if (status == TODA_OK)
        status = toda_lattice_new(lattice, &chain, error);
    return status == TODA_OK && toda_csv_has_state(csv) ? toda_csv_apply(csv, *lattice, error)
                                                        : status;
}

toda_status try_reading(reading case_, toda_lattice **made, char warnings[4 * TODA_MESSAGE_SIZE],
                        toda_error *error)
{
    toda_csv *csv;
    toda_lattice *lattice = NULL;
    case_.options.size = sizeof case_.options;
    toda_status status = toda_csv_parse_with(
        &csv, case_.text, case_.size ? case_.size : strlen(case_.text), &case_.options, error);
    if (status == TODA_OK)
        status = use(csv, &case_, &lattice, error);
    char *end = warnings, text[TODA_MESSAGE_SIZE];
    *end = '\0';
    for (size_t i = 0; i < 3 && toda_csv_warning(csv, toda_lattice_chain(lattice), i, text); i++)
        end += sprintf(end, "%s\n", text);
    toda_csv_free(csv);
    if (made && status == TODA_OK)
        *made = lattice;
    else
        toda_lattice_free(lattice);
    return status;
}

void assert_reads_as(reading case_, int64_t first, const char *rows, const char *words)
{
    toda_lattice *lattice = NULL;
    char warnings[4 * TODA_MESSAGE_SIZE], text[512] = "";
    assert_ok(try_reading(case_, &lattice, warnings, &error));
    size_t count = 0;
    for (const char *c = rows; *c; c++)
        count += *c == '\n';
    FILE *file = fmemopen(text, sizeof text, "w");
    assert_ok(toda_csv_write(lattice, TODA_VIEW_QP, first, count, file, &error));
    fclose(file);
    toda_lattice_free(lattice);
    assert_string_equal(text + strlen("n,q,p\n"), rows);
    if (words ? !strstr(warnings, words) : warnings[0] != '\0')
        fail_msg("'%s' warns '%s'", case_.text, warnings);
}

void assert_reading_refused(reading case_, toda_status status, const char *words)
{
    char warnings[4 * TODA_MESSAGE_SIZE];
    assert_refused(try_reading(case_, NULL, warnings, &error), status, words);
}
