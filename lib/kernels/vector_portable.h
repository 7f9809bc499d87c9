/* See vector.h. One lane: the plain kernel that the others are tested against. */
typedef double vec;
enum { LANES = 1, UNROLL = 2, CRAMPED = 0 };

#define splat(value) ((double)(value))
#define load(from) (*(from))
#define store(to, v) (*(to) = (v))
#define load_some(from, count) ((void)(count), load(from))
#define store_some(to, v, count) ((void)(count), store(to, v))
#define madd(a, b, c) ((a) * (b) + (c))
#define ahead(here, next) ((void)(here), (next))
#define behind(previous, here) ((void)(here), (previous))
#define transpose(rows) ((void)(rows))
#define size_bound larger_size
#define root sqrt

INLINE vec larger(vec a, vec b)
{
    return a > b ? a : b;
}

INLINE vec smaller(vec a, vec b)
{
    return a < b ? a : b;
}

INLINE vec keep_lanes(vec v, int from, int to)
{
    return from < to ? v : 0;
}

INLINE vec larger_size(vec size, vec v)
{
    return isnan(size) ? size : larger(size, fabs(v));
}

INLINE vec shift_bits_left(vec v, int count)
{
    uint64_t bits;
    memcpy(&bits, &v, sizeof bits);
    bits <<= count;
    memcpy(&v, &bits, sizeof v);
    return v;
}

INLINE bool all_below(vec sizes, double limit)
{
    return sizes < limit;
}
