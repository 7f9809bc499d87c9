/* The arithmetic of a splitting's stage, shared by single chains and ensembles. */
#ifndef TODAI_KERNELS_MOVES_H
#define TODAI_KERNELS_MOVES_H

#include "kernels/law.h"

/* Which moves a stage has besides its drift and kick. */
enum {
    EARLY_DRIFT = 1,
    LATE_KICK = 2,
    NO_KICK = 4,
    OPENING_KICK = 8,
    KEEP_FORCE = 16,
    WEIGHTED = 32
};

typedef struct moves {
    vector_law law;
    vec opening_kick, early_drift, drift, kick, late_kick;
} moves;

INLINE unsigned extras_of(const todai_medium *medium, const todai_stage *stage)
{
    return (stage->early_drift != 0 ? EARLY_DRIFT : 0) | (stage->late_kick != 0 ? LATE_KICK : 0) |
           (stage->kick == 0 && !stage->force ? NO_KICK : 0) |
           (stage->opening_force ? OPENING_KICK : 0) | (stage->force ? KEEP_FORCE : 0) |
           (medium->springs ? WEIGHTED : 0);
}

/* An alpha or beta chain saves an operation if its top coefficient moves into the kicks. */
INLINE todai_law_kind splitting_kind(const todai_law *law)
{
    const double top = fabs(law->c[1] + law->c[2]);
    if (law->kind != TODAI_LAW_POLYNOMIAL || (law->c[1] != 0 && law->c[2] != 0) || top < 1e-30 ||
        top > 1e30)
        return law->kind;
    return law->c[2] != 0 ? TODAI_LAW_MONIC_BETA : TODAI_LAW_MONIC_ALPHA;
}

INLINE double kick_scale(todai_law_kind kind, const todai_law *law)
{
    return kind == TODAI_LAW_MONIC_BETA ? law->c[2] : kind == TODAI_LAW_MONIC_ALPHA ? law->c[1] : 1;
}

INLINE void set_stage(moves *move, double scale, const todai_stage *stage)
{
    move->opening_kick = splat(scale * stage->opening_kick);
    move->early_drift = splat(stage->early_drift);
    move->drift = splat(stage->drift);
    move->kick = splat(scale * stage->kick);
    move->late_kick = splat(scale * stage->late_kick);
}

INLINE moves moves_of(todai_law_kind kind, const todai_medium *medium, const todai_stage *stage)
{
    const double scale = kick_scale(kind, &medium->law);
    moves move;
    move.law = vector_law_of(kind, &medium->law);
    move.law.c0 = splat(medium->law.c[0] / scale);
    set_stage(&move, scale, stage);
    return move;
}

INLINE vec drifted(unsigned extras, const moves *move, vec strain, vec rate)
{
    if (extras & EARLY_DRIFT)
        strain = madd(move->early_drift, rate, strain);
    return madd(move->drift, rate, strain);
}

INLINE vec kicked(unsigned extras, const moves *move, vec momentum, vec force)
{
    momentum = madd(move->kick, force, momentum);
    return extras & LATE_KICK ? madd(move->late_kick, force, momentum) : momentum;
}

/* Runs `CALL(kind)` with a splitting kernel's kind of law as a constant. */
#define SPECIALISE_FOR_SPLITTING(law, CALL)                                                        \
    switch (splitting_kind(law)) {                                                                 \
    case TODAI_LAW_MONIC_BETA:                                                                     \
        CALL(TODAI_LAW_MONIC_BETA);                                                                \
        break;                                                                                     \
    case TODAI_LAW_MONIC_ALPHA:                                                                    \
        CALL(TODAI_LAW_MONIC_ALPHA);                                                               \
        break;                                                                                     \
    default:                                                                                       \
        SPECIALISE_FOR_LAW((law)->kind, CALL)                                                      \
    }

/* Runs `CALL(kind, extras)`, with `extras` a constant in the stages that long runs repeat, for the
 * laws in common use. */
#define SPECIALISE_FOR_EXTRAS(kind, extras, CALL)                                                  \
    do {                                                                                           \
        const bool common =                                                                        \
            LANES > 1 && ((kind) <= TODAI_LAW_POLYNOMIAL || (kind) > TODAI_LAW_ROTOR);             \
        if (common && (extras) == 0)                                                               \
            CALL(kind, 0);                                                                         \
        else if (common && (extras) == LATE_KICK)                                                  \
            CALL(kind, LATE_KICK);                                                                 \
        else if (common && (extras) == EARLY_DRIFT)                                                \
            CALL(kind, EARLY_DRIFT);                                                               \
        else                                                                                       \
            CALL(kind, extras);                                                                    \
    } while (0)

#endif
