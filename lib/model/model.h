/* A chain's equations of motion, as formulas. A model never changes, so clones share it. */
#ifndef TODAI_MODEL_MODEL_H
#define TODAI_MODEL_MODEL_H

#include "formula/formula.h"
#include "formula/parse.h"
#include "model/chain.h"
#include "model/potential.h"

/* What a model has beyond equal masses joined by equal bonds. A coefficient that is zero everywhere
 * makes no term, and neither do masses or springs that are all 1. */
typedef enum todai_term {
    TODAI_TERM_MASSES = 1 << 0,
    TODAI_TERM_SPRINGS = 1 << 1,
    TODAI_TERM_CALLBACK = 1 << 2,
    TODAI_TERM_BOND_COEFFICIENTS = 1 << 3, /* V depends on n */
    TODAI_TERM_ONSITE = 1 << 4,            /* U' depends on q */
    TODAI_TERM_FORCE = 1 << 5,             /* a constant force, or a U' without q */
    TODAI_TERM_COUPLING = 1 << 6,
    TODAI_TERM_TIMED_POTENTIAL = 1 << 7, /* V, U or a coupling depends on t */
    TODAI_TERM_DAMPING = 1 << 8,
    TODAI_TERM_OUTSIDE_FORCE = 1 << 9, /* F, if it does not depend on p */
    TODAI_TERM_DRAG = 1 << 10,         /* F, if it does */
    TODAI_TERM_FRICTION = 1 << 11,
    TODAI_TERM_DRIVEN_PARTICLE = 1 << 12,
    TODAI_TERM_DRIVEN_WALL = 1 << 13,
    TODAI_TERM_HOOK = 1 << 14,

    TODAI_TERMS_WEIGHTS = TODAI_TERM_MASSES | TODAI_TERM_SPRINGS,
    TODAI_TERMS_DRIVES = TODAI_TERM_DRIVEN_PARTICLE | TODAI_TERM_DRIVEN_WALL,
    /* Those of a force that depends on q and t alone, and whose Jacobian is known. */
    TODAI_TERMS_WITH_JACOBIAN =
        TODAI_TERMS_WEIGHTS | TODAI_TERM_CALLBACK | TODAI_TERM_BOND_COEFFICIENTS |
        TODAI_TERM_ONSITE | TODAI_TERM_FORCE | TODAI_TERM_COUPLING | TODAI_TERM_TIMED_POTENTIAL |
        TODAI_TERM_OUTSIDE_FORCE | TODAI_TERMS_DRIVES,
    /* Those that may depend on the time. */
    TODAI_TERMS_TIMED = TODAI_TERMS_DRIVES | TODAI_TERM_HOOK | TODAI_TERM_TIMED_POTENTIAL |
                        TODAI_TERM_OUTSIDE_FORCE | TODAI_TERM_DRAG | TODAI_TERM_FRICTION,
    /* Those that need more than the strains: q or the time. */
    TODAI_TERMS_ADDED = TODAI_TERM_ONSITE | TODAI_TERM_FORCE | TODAI_TERM_COUPLING |
                        TODAI_TERM_DAMPING | TODAI_TERMS_TIMED
} todai_term;

/* A parameter along the chain. Index 0 is the first bond, or the first particle. */
typedef struct todai_coefficient {
    double value;
    const double *values; /* NULL if it is `value` everywhere */
} todai_coefficient;

static inline double todai_coefficient_at(todai_coefficient coefficient, ptrdiff_t index)
{
    return coefficient.values ? coefficient.values[index] : coefficient.value;
}

typedef enum todai_order { TODAI_ENERGY, TODAI_SLOPE, TODAI_CURVATURE, TODAI_ORDERS } todai_order;

/* A potential energy and its derivatives; all NULL if the model lacks it. Their sites are the bonds
 * or the particles, and none on the infinite lattice. */
typedef struct todai_energy {
    todai_formula *of[TODAI_ORDERS];
    /* The same with all their digits near a zero, if `of` gives some up for speed; or NULL. */
    todai_formula *careful[TODAI_ORDERS];
    int degree; /* as a polynomial in r or q, whatever its coefficients; otherwise INT_MAX */
} todai_energy;

/* A force that has no potential, and its derivatives by q and p, or by r and v. All are NULL if the
 * model lacks it. */
typedef struct todai_force {
    todai_formula *value, *by_position, *by_motion;
} todai_force;

/* A potential of r and d for each pair of entries i and i + d; its sites are the bonds i. The walls
 * of a fixed chain count as entries. On a ring every i has a pair. */
typedef struct todai_coupling {
    size_t nearest, farthest; /* no pair if the second is below the first */
    bool halves_farthest;     /* since it meets each pair across a ring twice */
    todai_energy energy;
} todai_coupling;

/* A force on one particle, or the motion of a wall. */
typedef struct todai_driver {
    int64_t site;
    todai_formula *value, *rate; /* formulas of t and the spare numbers */
    double numbers[3];
} todai_driver;

typedef struct todai_model {
    toda_chain chain; /* with its defaults filled in; the model owns all that it points to */
    const todai_potential *potential;
    unsigned terms; /* a sum of todai_term */
    /* By toda_parameter. The force includes the tension, and the damping what the force formula has
     * of the form -g p. */
    todai_coefficient of[TODAI_PARAMETERS];
    /* The on-site cosine of particle i is A (1 - cos(wavenumber q + phases[i])). The phases lie in
     * [-pi, pi], and are NULL if all are 0. */
    double wavenumber;
    const double *phases;
    double total_mass;

    todai_energy bond;         /* V(r), without the springs; absent for a callback */
    todai_energy onsite;       /* U(q), with the constant force */
    todai_force force;         /* F(q, p), without the damping */
    todai_force friction;      /* G(r, v), which adds to s V' */
    todai_coupling *couplings; /* these two are never NULL */
    todai_driver *drivers;
    size_t coupling_count, driver_count;
    double third_derivative; /* V'''(0) of a formula; NaN if it depends on n or t */
    /* V' as a law of the fused kernels, if it is one. */
    bool has_law;
    todai_law law;
} todai_model;

/* Checks a caller's chain, which may be NULL, and copies all that it points to. */
toda_status todai_model_new(const todai_model **model, const toda_chain *chain, toda_error *error);

/* One more owner of the same model. Any thread may share or release it. */
const todai_model *todai_model_share(const todai_model *model);
void todai_model_release(const todai_model *model);

/* Refuses a model that has any term outside `served`, so that a new term is refused until it is
 * served. The message is "<who> cannot serve a chain with <term>", then "; <advice>" unless that is
 * NULL. */
toda_status todai_model_require(const todai_model *model, unsigned served, const char *who,
                                const char *advice, toda_error *error);

/* The built-in Toda potential with k = B = 1, and no term. */
bool todai_model_is_standard_toda(const todai_model *model);

/* Whether two models have the same equations of motion. The ends and the length count only as far
 * as they give an array another length. */
bool todai_model_same(const todai_model *one, const todai_model *other);

/* The scope of a formula about this chain, without variables of its own. It has n, t, the chain's
 * parameters, columns and `let`, and its seed. */
enum { TODAI_MOST_CHAIN_NAMES = TODA_MAX_NAMES + TODAI_PARAMETERS + 4 };
todai_scope todai_model_scope(const todai_model *model, todai_tape *tape, const char *what,
                              todai_name room[TODAI_MOST_CHAIN_NAMES]);

todai_site_range todai_model_bond_sites(const todai_model *model);
todai_site_range todai_model_particle_sites(const todai_model *model);

/* An energy and its derivatives, one by one and with all their digits, at `count` values of r or q.
 * Any output may be NULL. */
void todai_energy_evaluate(const todai_energy *energy, const todai_arguments *at, size_t count,
                           double *const outputs[TODAI_ORDERS]);

/* s V, s V' and s V'' of `count` bonds from the index `from` on, which is bond number `first`. Any
 * output may be NULL. Returns the code of a user's potential, and 0 for a formula. */
int todai_model_bonds_at(const todai_model *model, double time, int64_t first, ptrdiff_t from,
                         size_t count, const double *strain, double *const outputs[TODAI_ORDERS]);

/* The same at time 0. */
static inline int todai_model_bonds(const todai_model *model, int64_t first, ptrdiff_t from,
                                    size_t count, const double *strain, double *energy,
                                    double *slope, double *curvature)
{
    return todai_model_bonds_at(model, 0, first, from, count, strain,
                                (double *const[]){energy, slope, curvature});
}

typedef struct todai_derivatives {
    double energy, slope, curvature;
} todai_derivatives;

/* U, U' and U'' of the particle at `index`, at time 0. */
todai_derivatives todai_model_onsite(const todai_model *model, ptrdiff_t index, double q);

/* A drive's value, or its rate of change. */
double todai_driver_at(const todai_driver *driver, dd time, bool of_rate);

/* The sum of the drives at a site, and of their rates. */
double todai_model_drive(const todai_model *model, int64_t site, double time);
double todai_model_drive_rate(const todai_model *model, int64_t site, double time);

#endif
