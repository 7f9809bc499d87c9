#include "support/testing.h"

#include <stdatomic.h>

void check_status(toda_status actual, toda_status expected, const toda_error *error,
                  const char *words, const char *file, int line)
{
    if (actual == expected && strstr(error->message, words) &&
        (expected <= TODA_STOPPED || error->status == expected))
        return;
    print_error("got '%s' (%s), expected '%s' (%s)\n", toda_status_string(actual), error->message,
                toda_status_string(expected), words);
    _fail(file, line);
}

void check_near(double actual, double expected, double tolerance, const char *what,
                const char *file, int line)
{
    if (fabs(actual - expected) <= tolerance)
        return;
    print_error("%s is %.17g, expected %.17g: off by %.3g, allowed %.3g\n", what, actual, expected,
                fabs(actual - expected), tolerance);
    _fail(file, line);
}

static bool has_skipped;

void note_skip(void)
{
    has_skipped = true;
}

int exit_code_for(int failures)
{
    enum { MESON_SKIP = 77 };
    return failures ? 1 : has_skipped ? MESON_SKIP : 0;
}

double random_between(uint64_t *seed, double low, double high)
{
    *seed = *seed * 6364136223846793005U + 1442695040888963407U;
    return low + (high - low) * (double)(*seed >> 11) * 0x1p-53;
}

static atomic_long allocations;
static atomic_long failing_allocation = -1;

void fail_allocation_after(long count)
{
    failing_allocation = count < 0 ? -1 : allocations + count;
}

long allocations_so_far(void)
{
    return allocations;
}

/* The linker's --wrap sets these names. */
// NOLINTBEGIN(bugprone-reserved-identifier)
void *__real_aligned_alloc(size_t alignment, size_t size);
void *__wrap_aligned_alloc(size_t alignment, size_t size);

void *__wrap_aligned_alloc(size_t alignment, size_t size)
{
    return allocations++ == failing_allocation ? NULL : __real_aligned_alloc(alignment, size);
}
// NOLINTEND(bugprone-reserved-identifier)
