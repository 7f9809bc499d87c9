/* Tries a method's claims on every kind of chain that it accepts. */
#include "verify/check/exam.h"

enum { POTENTIALS_EACH = 2, UNIFORM = 0, MASSES, SPRINGS, WEIGHTINGS };

static toda_chain weighted(toda_chain chain, int weighting)
{
    /* Irregular, and mild enough for the longest step of any test. */
    static const double masses[TODAI_EXAM_PARTICLES] = {1.3, 0.8, 1.9, 1.1, 2.2, 0.9,
                                                        1.6, 1,   1.4, 2,   1.2};
    static const double springs[TODAI_EXAM_PARTICLES + 1] = {0.7, 1.1, 0.5,  0.9,  1.2,  0.6,
                                                             1,   0.8, 0.45, 1.15, 0.65, 0.85};
    chain.masses = weighting == MASSES ? masses : NULL;
    chain.springs = weighting == SPRINGS ? springs : NULL;
    return chain;
}

/* Stops at the first claim that fails. */
static toda_status try_claims(todai_exam *exam, todai_result *result)
{
    const uint64_t flags = exam->method->flags;
    exam->setting.unprocessed = false;
    TODAI_TRY(todai_test_order_quickly(exam, result));
    if (result->verdict != TODA_VERDICT_FAIL && (flags & TODA_METHOD_REVERSIBLE))
        TODAI_TRY(todai_test_reversible(exam, result));
    if (result->verdict != TODA_VERDICT_FAIL && (flags & TODA_METHOD_SYMPLECTIC) &&
        exam->setting.chain.particles)
        TODAI_TRY(todai_test_symplectic(exam, result));
    if (result->verdict != TODA_VERDICT_FAIL && (flags & TODA_METHOD_CONSERVES_ENERGY))
        TODAI_TRY(todai_test_conservation(exam, result));
    return TODA_OK;
}

/* With the first potentials that the method accepts. */
static toda_status try_kind(todai_exam *exam, toda_ends ends, int weighting, int *count,
                            todai_result *result)
{
    for (int potential = 0, served = 0;
         potential < TODAI_EXAM_POTENTIALS && served < POTENTIALS_EACH; potential++) {
        exam->setting.chain = weighted(todai_exam_chain(potential, ends), weighting);
        const toda_status status = todai_exam_start(exam);
        if (status == TODA_ERROR_UNSUPPORTED)
            continue;
        TODAI_TRY(status);
        served++;
        ++*count;
        TODAI_TRY(try_claims(exam, result));
        if (result->verdict == TODA_VERDICT_FAIL)
            break;
    }
    return TODA_OK;
}

toda_status todai_test_chains(todai_exam *exam, todai_result *result)
{
    static const toda_ends ends[] = {TODA_ENDS_FIXED, TODA_ENDS_PERIODIC, TODA_ENDS_FREE,
                                     TODA_ENDS_WINDOW, TODA_ENDS_INFINITE};
    int count = 0;
    result->verdict = TODA_VERDICT_PASS;
    for (int weighting = UNIFORM; weighting < WEIGHTINGS; weighting++)
        for (size_t i = 0; i < sizeof ends / sizeof *ends; i++) {
            if (ends[i] != TODA_ENDS_INFINITE || weighting == UNIFORM)
                TODAI_TRY(try_kind(exam, ends[i], weighting, &count, result));
            if (result->verdict == TODA_VERDICT_FAIL)
                return TODA_OK;
        }
    return todai_conclude(
        result, TODA_VERDICT_PASS, count,
        "its claims hold on the %d chains that it accepts, of all ends, masses and springs", count);
}
