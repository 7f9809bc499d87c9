#include "common/data.h"

#include <string.h>

#include "common/flags.h"
#include "common/progress.h"
#include "common/report.h"
#include "common/warnings.h"

bool is_paper_data(const char *name)
{
    for (size_t i = 0; toda_data_name(i); i++)
        if (strcmp(toda_data_name(i), name) == 0)
            return true;
    return false;
}

bool is_choice(const char *option, const char *name)
{
    for (size_t i = 0; toda_option_choice(option, i); i++)
        if (strcmp(toda_option_choice(option, i), name) == 0)
            return true;
    return false;
}

toda_lattice *lattice_with_data(const char *data)
{
    toda_error error;
    toda_lattice *lattice = NULL;
    require(toda_study_set(flags_study(), "data", data, &error), &error);
    require(toda_study_lattice(flags_study(), 0, &lattice, &error), &error);
    require(toda_lattice_set_progress(lattice, progress_of_call, NULL, &error), &error);
    warnings_of(lattice);
    return lattice;
}
