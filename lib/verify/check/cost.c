/* Counts a method's forces, through a potential of our own. */
#include <string.h>

#include "verify/check/exam.h"

typedef struct ledger {
    int forces, repeats;
    double last[TODAI_EXAM_PARTICLES + 1]; /* the strains of the last force */
} ledger;

/* The beta chain's. */
static int counted_potential(int64_t first, size_t count, const double *strain, double *energy,
                             double *slope, double *curvature, void *context)
{
    (void)first;
    ledger *book = context;
    if (slope && count * sizeof *strain <= sizeof book->last) {
        book->forces++;
        book->repeats += memcmp(book->last, strain, count * sizeof *strain) == 0;
        memcpy(book->last, strain, count * sizeof *strain);
    }
    for (size_t i = 0; i < count; i++) {
        const double r = strain[i];
        if (energy)
            energy[i] = r * r * (0.5 + 0.25 * r * r);
        if (slope)
            slope[i] = r * (1 + r * r);
        if (curvature)
            curvature[i] = 1 + 3 * r * r;
    }
    return 0;
}

toda_status todai_test_force_count(todai_exam *exam, todai_result *result)
{
    enum { STEPS = 100 };
    ledger book = {0};
    exam->setting.chain = (toda_chain){.size = sizeof(toda_chain),
                                       .potential = TODA_POTENTIAL_CALLBACK,
                                       .ends = exam->setting.chain.ends,
                                       .particles = TODAI_EXAM_PARTICLES,
                                       .callback = counted_potential,
                                       .context = &book};
    exam->setting.unprocessed = true;
    toda_status status = todai_exam_start(exam);
    book = (ledger){0};
    if (status == TODA_OK)
        status = todai_exam_run(exam, 0.05, STEPS);
    todai_exam_clear(exam);
    exam->setting.chain.context = NULL;
    if (status == TODA_ERROR_UNSUPPORTED || (status == TODA_OK && book.forces == 0))
        return todai_conclude(result, TODA_VERDICT_NOT_APPLICABLE, NAN,
                              "it takes no user's potential, through which to count forces");
    TODAI_TRY(status);
    /* An iteration finds that it has converged by repeating itself. */
    const bool iterates = exam->method->flags & TODA_METHOD_IMPLICIT;
    return todai_conclude(result,
                          iterates ? TODA_VERDICT_NOT_CLAIMED : todai_pass_if(book.repeats == 0),
                          book.forces, "%d steps take %d forces, of which %d repeat the one before",
                          STEPS, book.forces, book.repeats);
}
