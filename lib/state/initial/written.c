/* Initial data that the user writes as formulas of n. */
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <toda/initial.h>

#include "core/memory.h"
#include "state/initial/profile.h"
#include "state/lattice/state.h"
#include "state/lattice/variables.h"

#define VIEW(view) (1U << TODA_VIEW_##view)

static const struct {
    const char *name;
    const char *what; /* for messages; it also gives each variable its own draws */
    bool is_y;
    unsigned views;
} VARIABLES[] = {{"q", "the data's q", false, VIEW(QP)},
                 {"r", "the data's r", false, VIEW(STRAIN)},
                 {"p", "the data's p", true, VIEW(QP) | VIEW(STRAIN)},
                 {"a", "the data's a", false, VIEW(AB)},
                 {"a_minus_half", "the data's a_minus_half", false, VIEW(DEVIATION)},
                 {"b", "the data's b", true, VIEW(AB) | VIEW(DEVIATION)}};

enum { VARIABLE_COUNT = sizeof VARIABLES / sizeof *VARIABLES };

/* The x and the y of a view, and their values on the sites of each. */
typedef struct data {
    toda_view view;
    todai_text texts[2]; /* with a NULL start if not given */
    const char *whats[2];
    todai_site_range sites[2];
    double *values[2];
} data;

static toda_status read_items(data *it, const char *text, toda_error *error)
{
    unsigned views = ~0U;
    for (todai_text list = todai_text_of(text), item, name, formula;
         todai_text_next(&list, &item);) {
        const bool has_sign = todai_text_split(item, '=', &name, &formula);
        size_t k = 0;
        while (k < VARIABLE_COUNT && !(has_sign && todai_text_is(name, VARIABLES[k].name)))
            k++;
        if (k == VARIABLE_COUNT)
            return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                              "the data '%.*s' is not of the form VARIABLE = FORMULA, with q, r, "
                              "p, a, a_minus_half or b",
                              (int)todai_clamp(item.end - item.start, 0, 60), item.start);
        const int which = VARIABLES[k].is_y;
        views &= VARIABLES[k].views;
        if (!views || it->texts[which].start)
            return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                              "%s does not go with what comes before it; give q or r with p, or a "
                              "or a_minus_half with b, each once",
                              VARIABLES[k].what);
        it->texts[which] = formula;
        it->whats[which] = VARIABLES[k].what;
    }
    if (views == ~0U)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "the data gives no variable");
    /* With p or b alone, this is the view whose background is 0 and that needs no sums. */
    it->view = (toda_view)(31 - __builtin_clz(views));
    return TODA_OK;
}

/* On the infinite lattice, `n` has the sites. A value that is not finite is then kept. */
static toda_status evaluate(const data *it, int which, const todai_model *model, uint64_t seed,
                            const double *n, toda_error *error)
{
    todai_tape tape = {0};
    todai_name names[TODAI_MOST_CHAIN_NAMES];
    todai_scope scope = todai_model_scope(model, &tape, it->whats[which], names);
    scope.seed = seed;
    todai_ref ref;
    todai_formula *formula = NULL;
    const todai_site_range sites = it->sites[which];
    toda_status status = todai_parse(&tape, &scope, it->texts[which], &ref, error);
    if (status == TODA_OK && sites.count)
        status = todai_formula_new(&formula, &tape, &ref, 1, n ? (todai_site_range){0, 0} : sites,
                                   scope.what, error);
    if (formula)
        todai_formula_evaluate(formula, &(todai_arguments){.arrays[TODAI_N] = n},
                               &it->values[which], (ptrdiff_t)sites.count);
    todai_formula_free(formula);
    todai_tape_free(&tape);
    return status;
}

static bool is_valid(const data *it, int which, size_t i)
{
    const double value = it->values[which][i];
    return fabs(value) <= 1e300 &&
           (which || !todai_view_has_b(it->view) || todai_bond_is_valid(value, it->view));
}

static toda_status refuse_value(const data *it, int which, size_t i, toda_error *error)
{
    return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "%s at n = %" PRId64 " is %g; %s",
                      it->whats[which], it->sites[which].first + (int64_t)i, it->values[which][i],
                      fabs(it->values[which][i]) <= 1e300 ? "a must be positive"
                                                          : "it must be finite, and at most 1e300");
}

static toda_status check_values(const data *it, toda_error *error)
{
    for (int which = 0; which < 2; which++)
        for (size_t i = 0; i < it->sites[which].count; i++)
            if (!is_valid(it, which, i))
                return refuse_value(it, which, i, error);
    return TODA_OK;
}

static toda_status fill(const todai_profile *profile, void *context, toda_error *error)
{
    (void)error;
    const data *it = context;
    for (int which = 0; which < 2; which++)
        for (size_t i = 0; i < profile->count; i++) {
            const size_t k = (size_t)(profile->first + (int64_t)i - it->sites[which].first);
            if (k < it->sites[which].count)
                (which ? profile->y : profile->x)[i] = it->values[which][k] + 0.0; /* never -0 */
        }
    return TODA_OK;
}

/* How far a site is from the background. */
static double departure(const data *it, size_t i)
{
    return fmax(fabs(it->values[0][i] - todai_background(it->view)), fabs(it->values[1][i]));
}

/* The sites about 0 on which the formulas have values. Far out, those with exponentials overflow.
 */
static todai_span find_defined(const data *it)
{
    const ptrdiff_t count = (ptrdiff_t)it->sites[0].count;
    todai_span span = {count / 2, count / 2};
    while (span.to < count && is_valid(it, 0, (size_t)span.to) && is_valid(it, 1, (size_t)span.to))
        span.to++;
    while (span.from > 0 && is_valid(it, 0, (size_t)span.from - 1) &&
           is_valid(it, 1, (size_t)span.from - 1))
        span.from--;
    return span;
}

/* Finds the part that is not background. A q becomes strains, and `left` is its level on the left.
 */
static toda_status trim(data *it, todai_profile *profile, double *left, toda_error *error)
{
    /* The formula's own rounding can be this share of its peak, but tails are kept far lower. */
    const double decayed = 1e-11, negligible = 1e-20;
    const ptrdiff_t margin = 16, count = (ptrdiff_t)it->sites[0].count;
    const todai_span defined = find_defined(it);
    const data given = *it;
    todai_span span = defined;
    if (it->view == TODA_VIEW_QP && span.from < span.to) {
        double *q = it->values[0];
        *left = q[span.from];
        span.to--;
        for (ptrdiff_t i = span.from; i < span.to; i++)
            q[i] = q[i + 1] - q[i];
        it->view = TODA_VIEW_STRAIN;
    }
    double peak = 0;
    for (ptrdiff_t i = span.from; i < span.to; i++)
        peak = fmax(peak, departure(it, (size_t)i));
    for (int side = 1; side >= 0; side--) {
        const ptrdiff_t beyond = side ? defined.to : defined.from - 1;
        const bool is_cut = beyond >= 0 && beyond < count;
        bool has_decayed = span.to - span.from > 2 * margin && !(is_cut && peak == 0);
        for (ptrdiff_t i = 0; has_decayed && i < margin; i++)
            has_decayed =
                departure(it, (size_t)(side ? span.to - 1 - i : span.from + i)) <= decayed * peak;
        /* Only overflow is forgiven. */
        if (is_cut && (!has_decayed || llabs(it->sites[0].first + beyond) < margin))
            return refuse_value(&given, is_valid(&given, 0, (size_t)beyond), (size_t)beyond, error);
        if (!has_decayed && span.to - span.from > 2 * margin)
            return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                              "the data has not reached the background at n = %" PRId64
                              ", as the infinite lattice needs; choose other ends",
                              it->sites[0].first + (side ? span.to : span.from));
    }
    while (span.from < span.to && departure(it, (size_t)span.from) <= negligible * peak)
        span.from++;
    while (span.from < span.to && departure(it, (size_t)span.to - 1) <= negligible * peak)
        span.to--;
    *profile = (todai_profile){it->view, peak > 0 ? it->sites[0].first + span.from : 0,
                               (size_t)(span.to - span.from), NULL, NULL};
    return TODA_OK;
}

static toda_status set(toda_lattice *lattice, data *it, uint64_t seed, double *room,
                       toda_error *error)
{
    const bool is_infinite = lattice->model->chain.ends == TODA_ENDS_INFINITE;
    it->values[0] = room;
    it->values[1] = room + it->sites[0].count;
    double *n = is_infinite ? it->values[1] + it->sites[1].count : NULL;
    for (size_t i = 0; n && i < it->sites[0].count; i++)
        n[i] = (double)(it->sites[0].first + (int64_t)i);
    for (int which = 0; which < 2; which++)
        if (it->texts[which].start)
            TODAI_TRY(evaluate(it, which, lattice->model, seed, n, error));
    todai_profile profile = {.view = it->view};
    double left = 0;
    TODAI_TRY(is_infinite ? trim(it, &profile, &left, error) : check_values(it, error));
    TODAI_TRY(todai_initial_replace(lattice, profile, fill, it, 0, error));
    if (is_infinite)
        lattice->anchor.left = left;
    return TODA_OK;
}

toda_status toda_lattice_set_formula(toda_lattice *lattice, const char *text, uint64_t seed,
                                     toda_error *error)
{
    TODAI_REQUIRE(lattice, error);
    TODAI_REQUIRE(text, error);
    data it = {0};
    TODAI_TRY(read_items(&it, text, error));
    const bool is_infinite = lattice->model->chain.ends == TODA_ENDS_INFINITE;
    it.sites[1] = is_infinite
                      ? (todai_site_range){-TODA_MAX_FORMULA_SITE, 2 * TODA_MAX_FORMULA_SITE + 1}
                      : todai_model_particle_sites(lattice->model);
    it.sites[0] = it.sites[1];
    if (!is_infinite && it.view != TODA_VIEW_QP)
        toda_lattice_bonds(lattice, &it.sites[0].first, &it.sites[0].count);
    double *room =
        todai_allocate((1 + is_infinite) * it.sites[0].count + it.sites[1].count, sizeof *room);
    if (!room)
        return TODAI_OUT_OF_MEMORY(error, "the initial data");
    const toda_status status = set(lattice, &it, seed, room, error);
    todai_free(room);
    return status;
}
