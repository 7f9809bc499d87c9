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

INLINE moves moves_of(todai_law_kind kind, const todai_medium *medium, const todai_stage *stage)
{
    return (moves){vector_law_of(kind, &medium->law),
                   splat(stage->opening_kick),
                   splat(stage->early_drift),
                   splat(stage->drift),
                   splat(stage->kick),
                   splat(stage->late_kick)};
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

/* Runs `CALL(kind, extras)`, with `extras` a constant in the stages that long runs repeat. The
 * dearer laws hide the cost of testing it. */
#define SPECIALISE_FOR_EXTRAS(kind, extras, CALL)                                                  \
    do {                                                                                           \
        const bool cheap = (kind) == TODAI_LAW_POLYNOMIAL || (kind) == TODAI_LAW_TODA;             \
        if (cheap && (extras) == 0)                                                                \
            CALL(kind, 0);                                                                         \
        else if (cheap && (extras) == LATE_KICK)                                                   \
            CALL(kind, LATE_KICK);                                                                 \
        else if (cheap && (extras) == EARLY_DRIFT)                                                 \
            CALL(kind, EARLY_DRIFT);                                                               \
        else                                                                                       \
            CALL(kind, extras);                                                                    \
    } while (0)

#endif
