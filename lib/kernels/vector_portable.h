/* See vector.h. One lane: the plain kernel that the others are tested against. */
typedef double vec;
typedef uint64_t words;
typedef bool lane_mask;
enum { LANES = 1, UNROLL = 2, FEW_REGISTERS = 0 };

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
#define root(v) sqrt(v)
#define low_product(a, b) (((a)&UINT32_MAX) * ((b)&UINT32_MAX))
#define lanes_within(from, to) ((from) < (to))
#define lanes_below(v, limit) ((v) < (limit))
#define lanes_of_bits(bits) ((bits) != 0)
#define choose(mask, a, b) ((mask) ? (a) : (b))
#define only(mask, v) choose(mask, v, 0)

INLINE words as_words(vec v)
{
    words bits;
    memcpy(&bits, &v, sizeof bits);
    return bits;
}

INLINE vec as_vec(words bits)
{
    vec v;
    memcpy(&v, &bits, sizeof v);
    return v;
}

INLINE vec larger(vec a, vec b)
{
    return a > b ? a : b;
}

INLINE vec smaller(vec a, vec b)
{
    return a < b ? a : b;
}

INLINE vec larger_size(vec size, vec v)
{
    return isnan(size) ? size : larger(size, fabs(v));
}

INLINE bool all_below(vec sizes, double limit)
{
    return sizes < limit;
}
