/* The weights span thousands of orders of magnitude. Taken from the lightest up, nearly all are
 * close to the one before, and then every number in the rotations is of ordinary size. That bulk
 * goes through the vector code. The few others, which are solitons, follow in scaled numbers. */
#include "reference/scattering/section/rebuild.h"

#include <stdlib.h>
#include <toda/kernel.h>

#include "core/memory.h"
#include "core/status.h"
#include "reference/scattering/section/chase.h"

/* log2 of the largest ratio of neighbouring weights in the bulk. */
#define BULK_GAP 60

/* A pole on its way down. The cosine and sine are squared. */
typedef struct chaser {
    scaled bulge, cosine, sine, shift;
} chaser;

static dd position(const eigenpair *pole)
{
    return (dd){pole->x.limb[0], pole->x.limb[1]};
}

static chaser chaser_of(const eigenpair *pole)
{
    return (chaser){.bulge = pole->norming[0], .cosine = scaled_of_double(1)};
}

static void rotate_scaled(const jacobi *matrix, int row, dd x, chaser *c)
{
    const scaled old = matrix->squares[row], sum = scaled_add(old, c->bulge), last_sine = c->sine;
    const scaled inverse = scaled_is_zero(sum) ? sum : scaled_invert(sum);
    dd *entry = &matrix->diagonal[row];
    matrix->squares[row] = scaled_multiply(c->cosine, sum);
    c->cosine = scaled_is_zero(sum) ? scaled_of_double(1) : scaled_multiply(old, inverse);
    c->sine = scaled_multiply(c->bulge, inverse);
    const scaled next = scaled_subtract(scaled_times(c->sine, dd_add_sloppy(*entry, x)),
                                        scaled_multiply(c->cosine, c->shift));
    *entry = dd_add_sloppy(*entry, scaled_at(scaled_subtract(c->shift, next), 0));
    c->shift = next;
    c->bulge = scaled_is_zero(c->sine) ? scaled_multiply(last_sine, old)
                                       : scaled_divide(scaled_square(next), c->sine);
}

static void add_outlier(const jacobi *matrix, int known, const eigenpair *pole)
{
    chaser c = chaser_of(pole);
    if (known < matrix->rows)
        matrix->diagonal[known] = dd_negate(position(pole));
    for (int row = 0; row <= known && row < matrix->rows; row++)
        rotate_scaled(matrix, row, position(pole), &c);
}

/* Row 0 holds the total weight, and so stays in `matrix`. */
typedef struct bulk {
    const jacobi *matrix;
    const eigenpair *poles;
    chasers *batch;
    dd_rows diagonal, squares;
} bulk;

static void set_lane(dd_lanes *lanes, int lane, dd value)
{
    lanes->hi[lane] = value.hi;
    lanes->lo[lane] = value.lo;
}

static void launch(const bulk *b, int index, int lane)
{
    const dd x = position(&b->poles[index]);
    chaser c = chaser_of(&b->poles[index]);
    if (index == 0)
        b->matrix->diagonal[0] = dd_negate(x);
    if (index < b->matrix->rows) {
        b->diagonal.hi[index] = -x.hi;
        b->diagonal.lo[index] = -x.lo;
    }
    rotate_scaled(b->matrix, 0, x, &c);
    if (scaled_is_zero(c.shift)) {
        c.shift = scaled_of_double(CHASE_NUDGE);
        c.bulge = scaled_divide(scaled_square(c.shift), c.sine);
    }
    set_lane(&b->batch->x, lane, x);
    set_lane(&b->batch->bulge, lane, scaled_at(c.bulge, 0));
    set_lane(&b->batch->cosine, lane, scaled_at(c.cosine, 0));
    set_lane(&b->batch->shift, lane, scaled_at(c.shift, 0));
}

static chase_fn *fastest_chase(void)
{
#ifdef __x86_64__
    if (toda_kernel_available(TODA_KERNEL_AVX512))
        return todai_chase_avx512;
    if (toda_kernel_available(TODA_KERNEL_AVX2))
        return todai_chase_avx2;
#endif
    return todai_chase_portable;
}

/* Adds poles `begin` to `last`. Pole last - lane works on row top + lane, from row 1 to its own. */
static void add_batch(const bulk *b, int begin, int last)
{
    chase_fn *chase = fastest_chase();
    for (int index = begin; index <= last; index++)
        launch(b, index, last - index);
    for (int top = 1 + begin - last; top <= last && top < b->matrix->rows; top++) {
        const int first = top < 1 ? 1 - top : 0;
        const int end =
            (int)fmin(fmin(last - begin, floor((last - top) / 2.0)) + 1, b->matrix->rows - top);
        if (end > first)
            chase(b->batch, first, end - first, b->diagonal, b->squares, top + first);
    }
}

static toda_status add_bulk(const jacobi *matrix, const eigenpair *poles, int count,
                            monitor *progress, double share, toda_error *error)
{
    const size_t rows = (size_t)matrix->rows;
    double *room = todai_allocate(4 * rows, sizeof *room);
    chasers *batch = room ? todai_allocate(1, sizeof *batch) : NULL;
    if (!batch) {
        todai_free(room);
        return TODAI_OUT_OF_MEMORY(error, "a section of the lattice");
    }
    const bulk b = {matrix, poles, batch, {room, room + rows}, {room + 2 * rows, room + 3 * rows}};
    bool go_on = true;
    for (int begin = 0, end; go_on && begin < count; begin = end) {
        end = count - begin > CHASERS ? begin + CHASERS : count;
        add_batch(&b, begin, end - 1);
        go_on =
            todai_monitor_advance(progress, share * (end - begin) / count * (end + begin) / count);
    }
    for (size_t row = 1; row < rows; row++) {
        matrix->diagonal[row] = (dd){b.diagonal.hi[row], b.diagonal.lo[row]};
        matrix->squares[row] = scaled_of((dd){b.squares.hi[row], b.squares.lo[row]});
    }
    todai_free(room);
    todai_free(batch);
    return go_on ? TODA_OK : TODA_STOPPED;
}

static double log_weight(const void *pole)
{
    return todai_scaled_size(((const eigenpair *)pole)->norming[0]);
}

static int by_weight(const void *one, const void *other)
{
    return (log_weight(one) > log_weight(other)) - (log_weight(one) < log_weight(other));
}

toda_status todai_rebuild(const jacobi *matrix, eigenpair *poles, int count, monitor *progress,
                          double share, toda_error *error)
{
    qsort(poles, (size_t)count, sizeof *poles, by_weight);
    int begin = 0, size = 1;
    for (int start = 0, j = 1; j < count; j++) {
        if (log_weight(&poles[j]) - log_weight(&poles[j - 1]) > BULK_GAP)
            start = j;
        if (j + 1 - start > size) {
            begin = start;
            size = j + 1 - start;
        }
    }
    TODAI_TRY(add_bulk(matrix, poles + begin, size, progress, share, error));
    for (int known = size; known < count; known++) {
        add_outlier(matrix, known, &poles[known - size < begin ? known - size : known]);
        if (!todai_monitor_advance(progress, 0))
            return TODA_STOPPED;
    }
    return TODA_OK;
}
