/* A chain's equations of motion, in one checked form. A model never changes, so clones share it. */
#ifndef TODAI_MODEL_MODEL_H
#define TODAI_MODEL_MODEL_H

#include <stdbool.h>
#include <toda/chain.h>

#include "model/chain.h"
#include "model/potential.h"

/* What a model has beyond equal masses joined by equal bonds of a built-in potential. A coefficient
 * that is zero everywhere makes no term, and neither do masses or springs that are all 1. */
typedef enum todai_term {
    TODAI_TERM_MASSES = 1 << 0,
    TODAI_TERM_SPRINGS = 1 << 1,
    TODAI_TERM_CALLBACK = 1 << 2,
    TODAI_TERM_BOND_COEFFICIENTS = 1 << 3, /* a parameter of V differs by bond */
    TODAI_TERM_ONSITE_POLYNOMIAL = 1 << 4,
    TODAI_TERM_ONSITE_COSINE = 1 << 5,
    TODAI_TERM_FORCE = 1 << 6, /* a constant force or a tension */
    TODAI_TERM_DAMPING = 1 << 7,
    TODAI_TERM_DRIVEN_PARTICLE = 1 << 8,
    TODAI_TERM_DRIVEN_WALL = 1 << 9,
    TODAI_TERM_HOOK = 1 << 10,

    TODAI_TERMS_WEIGHTS = TODAI_TERM_MASSES | TODAI_TERM_SPRINGS,
    TODAI_TERMS_ONSITE = TODAI_TERM_ONSITE_POLYNOMIAL | TODAI_TERM_ONSITE_COSINE,
    /* Those that depend on the time. */
    TODAI_TERMS_TIMED = TODAI_TERM_DRIVEN_PARTICLE | TODAI_TERM_DRIVEN_WALL | TODAI_TERM_HOOK,
    /* Every force that does not come from the bonds. */
    TODAI_TERMS_ADDED =
        TODAI_TERMS_ONSITE | TODAI_TERM_FORCE | TODAI_TERM_DAMPING | TODAI_TERMS_TIMED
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

typedef struct todai_model {
    toda_chain chain; /* with its defaults filled in; the model owns its arrays */
    const todai_potential *potential;
    unsigned terms; /* a sum of todai_term */
    /* By toda_parameter. The force includes the tension. */
    todai_coefficient of[TODAI_PARAMETERS];
    /* The on-site cosine of particle i is A (1 - cos(wavenumber q + phases[i])). The phases lie in
     * [-pi, pi], and are NULL if all are 0. */
    double wavenumber;
    const double *phases;
    double total_mass;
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

/* The Toda potential with k = B = 1, and no term. */
bool todai_model_is_standard_toda(const todai_model *model);

/* Whether two models have the same equations of motion. The ends and the length count only as far
 * as they give an array another length. */
bool todai_model_same(const todai_model *one, const todai_model *other);

/* The parameters of V at a bond's index. */
todai_bond todai_model_bond(const todai_model *model, ptrdiff_t index);

/* s V, s V' and s V'' of `count` bonds from the index `from` on, which is bond number `first`. Any
 * output may be NULL. Returns the code of a user's potential, and 0 for a built-in one. */
int todai_model_bonds(const todai_model *model, int64_t first, ptrdiff_t from, size_t count,
                      const double *strain, double *energy, double *slope, double *curvature);

/* U, U' and U'' of the particle at `index`, with the constant force. */
todai_derivatives todai_model_onsite(const todai_model *model, ptrdiff_t index, double q);

double todai_drive_at(const toda_drive *drive, double time);

/* The sum of the drives at a site. */
double todai_model_drive(const todai_model *model, int64_t site, double time);

#endif
