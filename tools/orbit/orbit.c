/* toda orbit */
#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "common/cells.h"
#include "common/data.h"
#include "common/files.h"
#include "common/progress.h"
#include "common/ranks.h"
#include "common/report.h"
#include "common/subcommands.h"
#include "common/warnings.h"
#include "orbit/wave.h"

typedef enum content { STATE, MULTIPLIERS, SUMMARY } content;

typedef struct request {
    content printed;
    toda_view view;
    const char *followed; /* NULL for one orbit */
    bool follows_name;    /* one of --let, and not a flag */
    toda_branch_options branch;
    int64_t most_points;
    toda_lattice *chain; /* for the parameter's latest value */
    FILE *file;
} request;

static const char *content_name(int index)
{
    static const char *const names[] = {"state", "multipliers", "summary", NULL};
    return names[index];
}

static const char *view_name(int index)
{
    static const char *const names[] = {"ab", "deviation", "qp", "strain", NULL};
    return names[index];
}

static int chain_for(double value, const toda_lattice **lattice, double *frequency, void *context)
{
    request *asked = context;
    toda_error error;
    if (asked->follows_name) {
        let_change(asked->followed, value);
    } else {
        require(toda_study_set(flags_study(), asked->followed, NULL, &error), &error);
        require(toda_study_set_numbers(flags_study(), asked->followed, 1, &value, &error), &error);
    }
    toda_lattice_free(asked->chain);
    require(toda_study_lattice(flags_study(), 0, &asked->chain, &error), &error);
    *lattice = asked->chain;
    *frequency = frequency_from_flags();
    return 0;
}

static bool is_number_of_chain(const char *name)
{
    const toda_option *option;
    for (size_t i = 0; (option = toda_option_at(i)); i++)
        if (strcmp(option->name, name) == 0)
            return strcmp(name, "particles") != 0 &&
                   strncmp(option->group, chain_flags.title, strlen(chain_flags.title)) == 0;
    return false;
}

static void read_branch(request *asked)
{
    toda_branch_options *branch = &asked->branch;
    const char *name = asked->followed;
    flag_require("to", "--follow");
    *branch = (toda_branch_options){.size = sizeof *branch,
                                    .family = chain_for,
                                    .context = asked,
                                    .to = flag_number("to", ANY_NUMBER, 0),
                                    .step = flag_number("step", POSITIVE, 0)};
    asked->most_points = flag_integer("points", 1, 1000000, 1000);
    double unused;
    if (strcmp(name, "frequency") == 0 && let_number(flag_peek("frequency"), &unused))
        name = asked->followed = flag_peek("frequency");
    asked->follows_name = let_number(name, &branch->start);
    if (asked->follows_name)
        return;
    if (strcmp(name, "frequency") == 0)
        branch->family = NULL;
    else if (is_number_of_chain(name) && flag_given(name))
        branch->start = flag_number(name, ANY_NUMBER, 0);
    else
        fail_usage("--follow: '%s' is not frequency, a name from --let, or a real number of the "
                   "chain that is given",
                   name);
}

static void print_header(const request *asked)
{
    static const char *const variables[] = {"a,b", "a_minus_half,b", "q,p", "r,p"};
    if (asked->followed)
        fputs("point,", asked->file);
    if (asked->followed && (asked->branch.family || asked->printed != SUMMARY))
        fprintf(asked->file, "%s,", asked->followed);
    if (asked->printed == STATE)
        fprintf(asked->file, "n,%s\n", variables[asked->view]);
    else if (asked->printed == MULTIPLIERS)
        fputs("index,real,imaginary,modulus\n", asked->file);
    else
        fputs("frequency,energy,amplitude,residual,estimate,radius,unstable,mark\n", asked->file);
}

static void begin_row(const request *asked, const toda_wave *orbit, int64_t point)
{
    if (asked->followed)
        fprintf(asked->file, "%" PRId64 ",", point);
    if (asked->followed && (asked->branch.family || asked->printed != SUMMARY))
        fprintf(asked->file, "%s,", plain_number(toda_wave_describe(orbit)->parameter).text);
}

static void put_numbers(FILE *file, size_t count, const double *values)
{
    for (size_t i = 0; i < count; i++)
        put_next_number(file, values[i]);
}

static void print_state(const request *asked, const toda_wave *orbit, int64_t point)
{
    const toda_lattice *state = toda_wave_lattice(orbit);
    const toda_chain *chain = toda_lattice_chain(state);
    const bool has_wall_bond = chain->ends == TODA_ENDS_FIXED && asked->view != TODA_VIEW_QP;
    toda_csv_check_view(state, asked->view, !has_wall_bond, chain->particles + has_wall_bond);
    for (int64_t n = !has_wall_bond; n <= (int64_t)chain->particles; n++) {
        double pair[2];
        toda_error error;
        require(toda_lattice_get(state, asked->view, n, 1, &pair[0], &pair[1], &error), &error);
        begin_row(asked, orbit, point);
        fprintf(asked->file, "%" PRId64, n);
        put_numbers(asked->file, 2, pair);
        fputc('\n', asked->file);
    }
}

static void print_multipliers(const request *asked, const toda_wave *orbit, int64_t point)
{
    const size_t count = 2 * toda_lattice_chain(toda_wave_lattice(orbit))->particles;
    double *real = allocate(count, 2 * sizeof *real), *imaginary = real + count;
    toda_error error;
    require(toda_wave_multipliers(orbit, real, imaginary, &error), &error);
    for (size_t i = 0; i < count; i++) {
        begin_row(asked, orbit, point);
        fprintf(asked->file, "%zu", i + 1);
        put_numbers(asked->file, 3,
                    (double[]){real[i], imaginary[i], hypot(real[i], imaginary[i])});
        fputc('\n', asked->file);
    }
    free(real);
}

static void print_marks(FILE *file, uint64_t marks)
{
    static const char *const names[] = {"fold", "stability", "branching"};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (marks >> i & 1)
            fprintf(file, "%s%s", names[i], marks >> (i + 1) ? "+" : "");
}

static void print_orbit(const request *asked, const toda_wave *orbit, int64_t point)
{
    const toda_wave_summary *s = toda_wave_describe(orbit);
    if (asked->printed == STATE) {
        print_state(asked, orbit, point);
    } else if (asked->printed == MULTIPLIERS) {
        print_multipliers(asked, orbit, point);
    } else {
        begin_row(asked, orbit, point);
        fputs(plain_number(s->frequency).text, asked->file);
        put_numbers(asked->file, 5,
                    (double[]){s->energy, s->amplitude, s->residual, s->estimate, s->radius});
        fprintf(asked->file, ",%zu,", s->unstable);
        print_marks(asked->file, s->marks);
        fputc('\n', asked->file);
    }
    fflush(asked->file);
    warnings_of(toda_wave_lattice(orbit));
    if (s->marks & TODA_MARK_BRANCHING)
        note("another branch meets this one near %s = %.8g; the one straight ahead is followed",
             asked->followed, s->parameter);
    if (!asked->followed && asked->printed != SUMMARY)
        note("residual %.1e; the largest Floquet multiplier has size %.10g, and %zu are unstable",
             s->residual, s->radius, s->unstable);
}

/* The orbits that were found are kept, whatever ends the branch. */
static toda_status follow(const request *asked, toda_branch *branch, toda_error *error)
{
    for (int64_t point = 0;; point++) {
        toda_wave *orbit = NULL;
        const toda_status status = toda_branch_next(branch, &orbit, error);
        if (!orbit)
            return status;
        print_orbit(asked, orbit, point);
        const double value = toda_wave_describe(orbit)->parameter;
        toda_wave_free(orbit);
        if (point + 1 == asked->most_points && value != asked->branch.to)
            return toda_error_set(error, TODA_ERROR_LIMIT,
                                  "the branch has not reached --to within --points orbits");
    }
}

static void answer(request *asked, const toda_wave *orbit, const char *path)
{
    toda_error error;
    toda_branch *branch = NULL;
    if (asked->followed)
        require(toda_branch_new(&branch, orbit, &asked->branch, &error), &error);
    toda_csv_check_name(toda_wave_lattice(orbit), path);
    warnings_of(toda_wave_lattice(orbit));
    draft target = path ? draft_begin(path) : (draft){0};
    asked->file = path ? fopen(target.path, "w") : stdout;
    if (!asked->file)
        fail("cannot write %s: %s", path, strerror(errno)); // NOLINT(concurrency-mt-unsafe)
    print_header(asked);
    if (!branch)
        print_orbit(asked, orbit, 0);
    const toda_status status = branch ? follow(asked, branch, &error) : TODA_OK;
    toda_branch_free(branch);
    if (path && (ferror(asked->file) || fclose(asked->file) != 0))
        fail("cannot write %s", path);
    if (path)
        draft_place(&target);
    require(status, &error);
}

static int run(void)
{
    flag_require("frequency", "orbit");
    frequency_from_flags();
    request asked = {.followed = flag_text("follow", NULL)};
    asked.printed = (content)flag_choice("print", content_name, asked.followed ? SUMMARY : STATE);
    if (asked.printed == STATE)
        asked.view = (toda_view)flag_choice("view", view_name, TODA_VIEW_AB);
    if (asked.followed)
        read_branch(&asked);
    const char *data = flag_text("data", "rest"), *path = flag_text("output", NULL);
    toda_lattice *guess = lattice_with_data(data);
    flags_finish();
    if (rank_index() == 0) {
        file_check_writable(path);
        toda_wave *orbit = wave_from_flags(data, guess);
        progress_erase();
        answer(&asked, orbit, path);
        toda_wave_free(orbit);
    }
    toda_lattice_free(asked.chain);
    toda_lattice_free(guess);
    return EXIT_SUCCESS;
}

static const flag_group orbit_flags = {
    "Flags",
    (const flag[]){
        {"data", "GUESS", "a name, a file or formulas, as for solve (default: rest)", NULL},
        {"frequency", "W", "the angular frequency: a number, or a name from --let", NULL},
        {"print", "NAME", "state, multipliers or summary (default: state; summary on a branch)",
         NULL},
        {"view", "NAME", "ab (default), deviation, qp or strain", "--print state"},
        {"output", "FILE", "write the CSV there", NULL},
        {"follow", "NAME", "frequency, a number of the chain, or a name from --let", NULL},
        {"to", "X", "the value at which the branch ends", "--follow"},
        {"step", "X", "the relative distance between its orbits (default 0.05)", "--follow"},
        {"points", "N", "the most orbits on it (default 1000)", "--follow"},
        {0}}};

const subcommand orbit_command = {
    .name = "orbit",
    .summary = "find a periodic orbit, with its stability, and follow it",
    .usage = "toda orbit --data GUESS --frequency W [--follow NAME --to X]",
    .description =
        "Finds a breather, a nonlinear mode or the response to a drive by Newton's method, and\n"
        "prints its state or its Floquet multipliers as CSV. It can follow the orbit along a\n"
        "parameter, and marks folds, changes of stability and meetings of branches.",
    .groups = {&orbit_flags, &chain_flags, &data_flags},
    .run = run};
