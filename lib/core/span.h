#ifndef TODAI_CORE_SPAN_H
#define TODAI_CORE_SPAN_H

#include <stddef.h>

/* Entries [from, to) of an array. */
typedef struct todai_span {
    ptrdiff_t from, to;
} todai_span;

static inline ptrdiff_t todai_clamp(ptrdiff_t value, ptrdiff_t low, ptrdiff_t high)
{
    return value < low ? low : value > high ? high : value;
}

/* What is left of `span` within `bounds`; never of negative length unless `span` is. */
static inline todai_span todai_span_within(todai_span span, todai_span bounds)
{
    return (todai_span){todai_clamp(span.from, bounds.from, bounds.to),
                        todai_clamp(span.to, bounds.from, bounds.to)};
}

/* The same entries, counted from `start`. */
static inline todai_span todai_span_from(todai_span span, ptrdiff_t start)
{
    return (todai_span){span.from - start, span.to - start};
}

#endif
