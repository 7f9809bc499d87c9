#include "formula/simplify.h"

#include <stdlib.h>

#include "formula/function.h"
#include "formula/operations.h"
#include "formula/parse.h"

/* What does not fit these is simplified in pieces. They keep the stack small. */
enum { MOST_TERMS = 16, MOST_FACTORS = 10, MOST_HALVES = 128, MOST_LEVELS = 32 };

/* A base to the power halves / 2. */
typedef struct factor {
    todai_ref base;
    int halves;
} factor;

typedef struct term {
    dd coefficient;
    int count;
    factor factors[MOST_FACTORS];
} term;

typedef struct sum {
    int count;
    term terms[MOST_TERMS];
} sum;

typedef struct simplifier {
    todai_tape *tape;
    int level;
} simplifier;

static todai_ref simplified(simplifier *s, todai_ref ref);

static bool varies(const todai_tape *tape, todai_ref ref)
{
    return todai_depends(tape, ref, TODAI_ON_STATE);
}

static dd combined(todai_op op, dd a, dd b)
{
    return todai_operate_closely(&(todai_node){.op = (uint8_t)op}, a, b);
}

/* Twice a power's exponent, if that is a whole number of moderate size; otherwise 0. */
static int halves_of(const todai_tape *tape, todai_node power)
{
    const todai_node exponent = todai_tape_node(tape, power.b);
    const bool is_number = power.op == TODAI_OP_POWER && exponent.op == TODAI_OP_NUMBER;
    const double twice = is_number && exponent.number.lo == 0 ? 2 * exponent.number.hi : 0;
    return fabs(twice) <= MOST_HALVES && twice == (int)twice ? (int)twice : 0;
}

static todai_ref raised(todai_tape *tape, todai_ref base, int halves)
{
    if (halves == 0 || halves == 2)
        return halves ? base : TODAI_ONE;
    if (halves < 0) {
        const todai_ref under = halves % 2 ? todai_apply(tape, TODAI_OP_ROOT, base, 0) : base;
        return raised(tape, todai_apply(tape, TODAI_OP_DIVIDE, TODAI_ONE, under),
                      halves % 2 ? -2 * halves : -halves);
    }
    const int taken = halves % 2 ? 1 : halves % 4 ? 2 : halves / 2;
    const todai_ref rest = raised(tape, base, halves - taken);
    return todai_times(tape, rest,
                       taken == 1 ? todai_apply(tape, TODAI_OP_ROOT, base, 0)
                                  : raised(tape, base, taken));
}

static int halves_in(const term *t, todai_ref base)
{
    for (int i = 0; i < t->count; i++)
        if (t->factors[i].base == base)
            return t->factors[i].halves;
    return 0;
}

/* Keeps the factors in the order of their bases. A full term joins its last two. */
static void put_factor(todai_tape *tape, term *t, todai_ref base, int halves)
{
    if (t->count == MOST_FACTORS && !halves_in(t, base)) {
        const factor last = t->factors[--t->count], before = t->factors[--t->count];
        const todai_ref first = raised(tape, before.base, before.halves);
        put_factor(tape, t, todai_times(tape, first, raised(tape, last.base, last.halves)), 2);
    }
    int at = 0;
    while (at < t->count && t->factors[at].base < base)
        at++;
    if (at == t->count || t->factors[at].base != base) {
        for (int i = t->count++; i > at; i--)
            t->factors[i] = t->factors[i - 1];
        t->factors[at] = (factor){base, 0};
    }
    t->factors[at].halves += halves;
    if (t->factors[at].halves == 0)
        for (t->count--; at < t->count; at++)
            t->factors[at] = t->factors[at + 1];
}

/* Multiplies a term by a power of a node. `budget` stops the walk of a node that is used again and
 * again. A root of a product stays whole, since its factors may be negative. */
static void gather_factors(simplifier *s, term *t, todai_ref ref, int halves, int *budget)
{
    todai_tape *tape = s->tape;
    const todai_node node = todai_tape_node(tape, ref);
    const int inner = node.op == TODAI_OP_ROOT ? 1 : halves_of(tape, node);
    const bool opens = halves % 2 == 0 && varies(tape, ref) && --*budget > 0;
    if (node.op == TODAI_OP_NUMBER) {
        const dd power = combined(TODAI_OP_POWER, node.number, dd_of(halves / 2.0));
        t->coefficient = combined(TODAI_OP_MULTIPLY, t->coefficient, power);
    } else if (opens && (node.op == TODAI_OP_MULTIPLY || node.op == TODAI_OP_DIVIDE)) {
        gather_factors(s, t, node.a, halves, budget);
        gather_factors(s, t, node.b, node.op == TODAI_OP_DIVIDE ? -halves : halves, budget);
    } else if (opens && inner && abs(halves / 2 * inner) <= MOST_HALVES) {
        gather_factors(s, t, node.a, halves / 2 * inner, budget);
    } else {
        const todai_ref base = simplified(s, ref);
        const bool is_product = todai_tape_node(tape, base).op == TODAI_OP_MULTIPLY;
        if ((opens && node.op == TODAI_OP_ADD && is_product) || !todai_depends(tape, base, ~0U))
            gather_factors(s, t, base, halves, budget);
        else
            put_factor(tape, t, base, halves);
    }
}

static bool are_alike(const term *one, const term *other)
{
    bool alike = one->count == other->count;
    for (int i = 0; alike && i < one->count; i++)
        alike = halves_in(other, one->factors[i].base) == one->factors[i].halves;
    return alike;
}

static void put_term(sum *all, const term *t)
{
    int at = 0;
    while (at < all->count && !are_alike(&all->terms[at], t))
        at++;
    term *same = &all->terms[at];
    if (at == all->count)
        all->terms[all->count++] = *t;
    else
        same->coefficient = combined(TODAI_OP_ADD, same->coefficient, t->coefficient);
    if (same->coefficient.hi == 0)
        *same = all->terms[--all->count];
}

/* Adds a multiple of a node to a sum, which has room for `*room` more terms besides. A number is
 * not multiplied into x - c, which would no longer vanish at c. */
static void gather_terms(simplifier *s, sum *all, todai_ref ref, dd coefficient, int *room)
{
    todai_tape *tape = s->tape;
    const todai_node node = todai_tape_node(tape, ref), second = todai_tape_node(tape, node.b);
    const bool is_scaled = node.op == TODAI_OP_MULTIPLY || node.op == TODAI_OP_DIVIDE;
    if (is_scaled && second.op == TODAI_OP_NUMBER && varies(tape, ref)) {
        gather_terms(s, all, node.a, combined(node.op, coefficient, second.number), room);
    } else if (node.op == TODAI_OP_ADD && varies(tape, ref) && *room > 0 &&
               (fabs(coefficient.hi) == 1 || (varies(tape, node.a) && varies(tape, node.b)))) {
        --*room;
        gather_terms(s, all, node.b, coefficient, room);
        gather_terms(s, all, node.a, coefficient, room);
    } else {
        term t = {.coefficient = coefficient};
        gather_factors(s, &t, ref, 2, &(int){8 * MOST_FACTORS});
        put_term(all, &t);
    }
}

/* What depends on the site alone comes first, and then on the time, so that each can be worked out
 * ahead of the rest. */
static todai_ref product_of(todai_tape *tape, const term *t)
{
    enum { OF_SITE, OF_TIME, OF_STATE, KINDS };
    todai_ref parts[KINDS] = {TODAI_ONE, TODAI_ONE, TODAI_ONE};
    for (const factor *f = t->factors; f < t->factors + t->count; f++) {
        const int kind = varies(tape, f->base)                            ? OF_STATE
                         : todai_depends(tape, f->base, ~TODAI_ON_ARRAYS) ? OF_TIME
                                                                          : OF_SITE;
        parts[kind] = todai_times(tape, parts[kind], raised(tape, f->base, f->halves));
    }
    const int scaled = parts[OF_TIME] != TODAI_ONE ? OF_TIME : OF_SITE;
    parts[scaled] = todai_times(tape, parts[scaled], todai_precise_number(tape, t->coefficient));
    return todai_times(tape, todai_times(tape, parts[OF_SITE], parts[OF_TIME]), parts[OF_STATE]);
}

/* The varying factor that most terms have, at its lowest power; its halves are 0 if none is shared.
 */
static factor common_factor(const todai_tape *tape, const term *terms, int count)
{
    factor best = {0};
    int most = 1;
    for (const term *t = terms; t < terms + count; t++)
        for (const factor *f = t->factors; f < t->factors + t->count; f++) {
            int sharers = 0;
            for (const term *other = terms; other < terms + count; other++)
                sharers += halves_in(other, f->base) / f->halves >= 1;
            if (sharers > most && varies(tape, f->base)) {
                most = sharers;
                best = *f;
            }
        }
    return best;
}

static todai_ref in_horner_form(todai_tape *tape, term *terms, int count)
{
    const factor common = common_factor(tape, terms, count);
    int sharers = 0;
    todai_ref steady = TODAI_ZERO, result = TODAI_ZERO;
    for (int i = 0; i < count; i++) {
        if (!common.halves) {
            const todai_ref product = product_of(tape, &terms[i]);
            todai_ref *part = varies(tape, product) ? &result : &steady;
            *part = todai_sum(tape, *part, product);
        } else if (halves_in(&terms[i], common.base) / common.halves >= 1) {
            const term sharer = terms[i];
            terms[i] = terms[sharers];
            terms[sharers] = sharer;
            put_factor(tape, &terms[sharers++], common.base, -common.halves);
        }
    }
    if (!common.halves)
        return todai_sum(tape, result, steady);
    const todai_ref inner = in_horner_form(tape, terms, sharers);
    result = todai_times(tape, inner, raised(tape, common.base, common.halves));
    return todai_sum(tape, result, in_horner_form(tape, terms + sharers, count - sharers));
}

/* c f(x) - c, for a function that can give f(x) - 1 without cancellation. */
static void avoid_cancellation(simplifier *s, sum *all)
{
    for (term *t = all->terms; t < all->terms + all->count; t++) {
        const todai_node call = todai_tape_node(s->tape, t->count ? t->factors->base : TODAI_ZERO);
        const bool is_lone = t->count == 1 && t->factors->halves == 2 && call.op == TODAI_OP_CALL;
        const char *text = is_lone ? todai_function_at(call.index)->minus_one : NULL;
        for (term *constant = all->terms; text && constant < all->terms + all->count; constant++)
            if (!constant->count && constant->coefficient.hi == -t->coefficient.hi) {
                t->factors->base = simplified(s, todai_spelled(s->tape, text, call.a, 0));
                *constant = all->terms[--all->count];
                return;
            }
    }
}

static __attribute__((noinline)) todai_ref rearranged(simplifier *s, todai_ref ref)
{
    sum all;
    all.count = 0;
    s->level++;
    gather_terms(s, &all, ref, dd_of(1), &(int){MOST_TERMS - 1});
    /* Deeper down, the function's own value is likely to be needed as well. */
    if (s->level == 1)
        avoid_cancellation(s, &all);
    s->level--;
    return in_horner_form(s->tape, all.terms, all.count);
}

static todai_ref simplified(simplifier *s, todai_ref ref)
{
    todai_tape *tape = s->tape;
    todai_node node = todai_tape_node(tape, ref);
    if (tape->status != TODA_OK || !todai_operand_count(&node))
        return ref;
    if (tape->entries[ref].simple >= 0)
        return tape->entries[ref].simple;
    /* While its terms are gathered, a node that cannot be opened any further stands for itself. */
    const bool is_met_again = tape->entries[ref].simple < -1;
    const int halves = halves_of(tape, node);
    const bool is_arithmetic = node.op == TODAI_OP_ADD || node.op == TODAI_OP_MULTIPLY ||
                               node.op == TODAI_OP_DIVIDE || halves;
    todai_ref result;
    tape->entries[ref].simple = -2;
    if (is_arithmetic && varies(tape, ref) && !is_met_again && s->level < MOST_LEVELS) {
        result = rearranged(s, ref);
    } else {
        s->level++;
        node.a = simplified(s, node.a);
        node.b = simplified(s, node.b);
        s->level--;
        result = halves ? raised(tape, node.a, halves) : todai_make(tape, node);
    }
    tape->entries[result].simple = result;
    return tape->entries[ref].simple = result;
}

todai_ref todai_simplify(todai_tape *tape, todai_ref root)
{
    return simplified(&(simplifier){tape, 0}, root);
}
