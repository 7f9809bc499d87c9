/* A study, whose options are the flags of `toda solve`: the mean temperature of a beta chain's
 * sites, over time and over members that are drawn at the temperature 0.5. */
#include <stdio.h>
#include <toda/toda.h>

static toda_status run(toda_study *study, toda_error *error)
{
    static const char *const options[][2] = {{"potential", "r^2/2 + r^4/4"},
                                             {"ends", "fixed"},
                                             {"particles", "4"},
                                             {"data", "thermal"},
                                             {"temperature", "0.5"},
                                             {"members", "256"},
                                             {"method", "sb3a"},
                                             {"dt", "0.1"},
                                             {"time", "100"},
                                             {"average", "temperature"}};
    for (size_t i = 0; i < sizeof options / sizeof *options; i++) {
        const toda_status status = toda_study_set(study, options[i][0], options[i][1], error);
        if (status != TODA_OK)
            return status;
    }
    return toda_study_run(study, error);
}

int main(void)
{
    toda_study *study = NULL;
    toda_error error;
    double means[4], errors[4]; /* toda_study_rows(study): one for each particle */
    const int failed = toda_study_new(&study, &error) || run(study, &error) ||
                       toda_study_read(study, "mean", means, &error) ||
                       toda_study_read(study, "error", errors, &error);
    if (failed)
        fprintf(stderr, "%s\n", error.message);
    for (size_t i = 0; !failed && i < toda_study_rows(study); i++)
        printf("site %zu: %.3f +- %.3f\n", i + 1, means[i], errors[i]);
    for (size_t i = 0; !failed && i < toda_warnings_count(toda_study_warnings(study)); i++)
        fprintf(stderr, "warning: %s\n", toda_warnings_message(toda_study_warnings(study), i));
    toda_study_free(study);
    return failed;
}
