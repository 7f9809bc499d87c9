/* Scaling a state to a total energy. */
#include <float.h>
#include <math.h>
#include <toda/initial.h>
#include <toda/observables.h>

#include "core/memory.h"
#include "state/lattice/state.h"

/* The state as it was. Strains keep the digits of a chain that has drifted, and q places it. */
typedef struct scaling {
    toda_lattice *trial;
    double wanted;
    int64_t first_bond, first_particle;
    size_t bonds, particles;
    bool by_strains, by_places;
    double *r, *q, *p, *room;
    double best, best_miss; /* the factor that came nearest */
} scaling;

static const double *times(const scaling *s, const double *values, size_t count, double factor)
{
    for (size_t i = 0; i < count; i++)
        s->room[i] = factor * values[i];
    return s->room;
}

static toda_status apply(const scaling *s, toda_lattice *lattice, double factor, toda_error *error)
{
    if (s->by_strains)
        TODAI_TRY(toda_lattice_set(lattice, TODA_VIEW_STRAIN, s->first_bond, s->bonds,
                                   times(s, s->r, s->bonds, factor), NULL, error));
    if (s->by_places)
        TODAI_TRY(toda_lattice_set(lattice, TODA_VIEW_QP, s->first_particle, s->particles,
                                   times(s, s->q, s->particles, factor), NULL, error));
    return toda_lattice_set(lattice, TODA_VIEW_STRAIN, s->first_particle, s->particles, NULL,
                            times(s, s->p, s->particles, factor), error);
}

/* The energy less the wanted one. A state that overflows has too much. */
static toda_status find_miss(scaling *s, double factor, double *miss, toda_error *error)
{
    TODAI_TRY(todai_report(s->trial->listener, 0, error));
    double energy = INFINITY;
    toda_error reason = {TODA_OK, ""};
    toda_status status = apply(s, s->trial, factor, &reason);
    if (status == TODA_OK)
        status = toda_lattice_energy(s->trial, &energy, &reason);
    if (status == TODA_ERROR_CALLBACK || status == TODA_ERROR_MEMORY)
        return TODAI_FAIL(error, status, "%s", reason.message);
    *miss = status == TODA_OK && !isnan(energy) ? energy - s->wanted : INFINITY;
    if (fabs(*miss) < fabs(s->best_miss)) {
        s->best = factor;
        s->best_miss = *miss;
    }
    return TODA_OK;
}

/* Two factors and their misses. */
typedef struct bracket {
    double factors[2], misses[2];
} bracket;

static bool straddles(const bracket *b)
{
    return (b->misses[0] < 0) != (b->misses[1] < 0) || b->misses[0] == 0 || b->misses[1] == 0;
}

/* Walks up and down from 1 in turn, in steps that grow, until the miss changes sign. */
static toda_status find_bracket(scaling *s, bracket *found, toda_error *error)
{
    enum { LAST_STEP = 70 };
    double start;
    TODAI_TRY(find_miss(s, 1, &start, error));
    bracket walks[2] = {{{1, 1}, {start, start}}, {{1, 1}, {start, start}}};
    /* The last steps reach 0 and 1e270. */
    for (int step = 1; step <= LAST_STEP; step++) {
        const double octaves = step <= 32 ? step / 8.0 : 4 * pow(1.16, step - 32);
        for (int turn = 0; turn < 2; turn++) {
            const bool goes_up = (start < 0) == (turn == 0);
            bracket *walk = &walks[turn];
            *walk = (bracket){{walk->factors[1], exp2(goes_up ? fmin(octaves, 900) : -octaves)},
                              {walk->misses[1], 0}};
            TODAI_TRY(find_miss(s, walk->factors[1], &walk->misses[1], error));
            *found = *walk;
            if (straddles(walk))
                return TODA_OK;
        }
    }
    return TODA_OK;
}

/* Secant steps, with a bisection whenever one has failed to halve the bracket. */
static toda_status close_in(scaling *s, bracket *b, toda_error *error)
{
    bool bisects = false;
    while (s->best_miss != 0) {
        const double width = b->factors[1] - b->factors[0];
        double next = b->factors[0] + width * (b->misses[0] / (b->misses[0] - b->misses[1])), miss;
        if (bisects || !((next - b->factors[0]) / width > 0 && (b->factors[1] - next) / width > 0))
            next = b->factors[0] + width / 2;
        if (next == b->factors[0] || next == b->factors[1])
            break;
        TODAI_TRY(find_miss(s, next, &miss, error));
        const int side = (miss < 0) == (b->misses[1] < 0);
        b->factors[side] = next;
        b->misses[side] = miss;
        bisects = fabs(b->factors[1] - b->factors[0]) > fabs(width) / 2;
    }
    return TODA_OK;
}

static toda_status find_factor(scaling *s, toda_error *error)
{
    bracket b;
    TODAI_TRY(find_bracket(s, &b, error));
    /* An energy that jumps past the wanted one has no root there. */
    const double allowed = 1e-9 * (fabs(s->wanted) + fmin(fabs(b.misses[0]), fabs(b.misses[1])));
    if (straddles(&b))
        TODAI_TRY(close_in(s, &b, error));
    if (!(fabs(s->best_miss) <= (straddles(&b) ? allowed : 4 * DBL_EPSILON * fabs(s->wanted))))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "no multiple of this state has the energy %g; the nearest has %g",
                          s->wanted, s->wanted + s->best_miss);
    return TODA_OK;
}

static toda_status read_state(scaling *s, const toda_lattice *lattice, toda_error *error)
{
    const toda_ends ends = lattice->model->chain.ends;
    TODAI_TRY(
        toda_lattice_get(lattice, TODA_VIEW_STRAIN, s->first_bond, s->bonds, s->r, NULL, error));
    TODAI_TRY(toda_lattice_get(lattice, TODA_VIEW_QP, s->first_particle, s->particles, s->q, s->p,
                               error));
    /* Writing q alone keeps a wall, or a ring's length, exactly where it is. */
    double beyond = 0;
    if (ends != TODA_ENDS_INFINITE && ends != TODA_ENDS_FREE)
        TODAI_TRY(toda_lattice_get(lattice, TODA_VIEW_QP, s->first_particle + (int64_t)s->particles,
                                   1, &beyond, NULL, error));
    s->by_places = ends != TODA_ENDS_INFINITE;
    s->by_strains = !s->by_places || beyond != (ends == TODA_ENDS_PERIODIC ? s->q[0] : 0);
    return TODA_OK;
}

static toda_status scale(scaling *s, toda_lattice *lattice, toda_error *error)
{
    TODAI_TRY(read_state(s, lattice, error));
    TODAI_TRY(toda_lattice_clone(&s->trial, lattice, error));
    s->trial->listener = lattice->listener;
    TODAI_TRY(find_factor(s, error));
    return apply(s, lattice, s->best, error);
}

toda_status toda_lattice_scale_energy(toda_lattice *lattice, double energy, toda_error *error)
{
    TODAI_REQUIRE(lattice, error);
    TODAI_TRY(todai_lattice_check_idle(lattice, error));
    if (!isfinite(energy))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "the energy is %g; it must be finite",
                          energy);
    scaling s = {.wanted = energy, .best = 1, .best_miss = INFINITY};
    toda_lattice_bonds(lattice, &s.first_bond, &s.bonds);
    toda_lattice_range(lattice, &s.first_particle, &s.particles);
    const size_t count = s.particles + 1;
    s.r = todai_allocate(4 * count, sizeof *s.r);
    if (!s.r)
        return TODAI_OUT_OF_MEMORY(error, "scaling the state");
    s.q = s.r + count;
    s.p = s.q + count;
    s.room = s.p + count;
    const toda_status status = scale(&s, lattice, error);
    toda_lattice_free(s.trial);
    todai_free(s.r);
    return status;
}
