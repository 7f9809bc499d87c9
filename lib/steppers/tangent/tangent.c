/* Making tangent methods, and reading and setting their vectors. */
#include "steppers/tangent/tangent.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "core/memory.h"
#include "core/sized.h"
#include "core/status.h"
#include "core/streams.h"
#include "steppers/driver/stepper.h"
#include "steppers/engine/families.h"
#include "steppers/plain/options.h"

/* The entries of dr, or of dp, that the chain has. */
static todai_span live_part(const toda_lattice *lattice, int part)
{
    return part ? todai_lattice_live_particles(lattice) : todai_lattice_live_bonds(lattice);
}

/* Returns the logarithm of a vector's length, and writes its direction to each `unit` that is not
 * NULL. All arrays start at their first live entry, and a NULL part is zero. */
static double normalise(const toda_lattice *lattice, const double *const parts[2],
                        double *const unit[2])
{
    ptrdiff_t counts[2];
    double largest = 0, squares = 0;
    for (int part = 0; part < 2; part++) {
        counts[part] = live_part(lattice, part).to - live_part(lattice, part).from;
        for (ptrdiff_t i = 0; parts[part] && i < counts[part]; i++)
            largest = fmax(largest, fabs(parts[part][i]));
    }
    if (largest == 0)
        return -INFINITY;
    for (int part = 0; part < 2; part++)
        for (ptrdiff_t i = 0; parts[part] && i < counts[part]; i++)
            squares += parts[part][i] / largest * (parts[part][i] / largest);
    const double root = sqrt(squares);
    for (int part = 0; part < 2; part++)
        for (ptrdiff_t i = 0; unit[part] && i < counts[part]; i++)
            unit[part][i] = parts[part] ? parts[part][i] / largest / root : 0;
    return log(largest) + log(root);
}

/* The strains come from displacements, so that the vector leaves the chain's length alone. */
static void draw_start(todai_tangent *tangent, const toda_lattice *lattice, uint64_t seed)
{
    const todai_span particles = todai_lattice_live_particles(lattice);
    const todai_span bonds = todai_lattice_live_bonds(lattice);
    double *dr = tangent->start[0], *dp = tangent->start[1];
    for (ptrdiff_t i = particles.from; i < particles.to; i++) {
        const double dq = todai_random_normal(seed, TODAI_STREAM_TANGENT, 2 * (uint64_t)i);
        dp[i] = todai_random_normal(seed, TODAI_STREAM_TANGENT, 2 * (uint64_t)i + 1);
        if (i < bonds.to)
            dr[i] -= dq;
        if (i > 0 || lattice->chain.ends == TODA_ENDS_PERIODIC)
            dr[(i > 0 ? i : bonds.to) - 1] += dq;
    }
    double *const parts[] = {dr, dp + particles.from};
    normalise(lattice, (const double *const *)parts, parts);
}

static void destroy(void *self)
{
    todai_tangent *tangent = self;
    todai_plane_free(tangent->start[0]);
    todai_plane_free(tangent->start[1]);
    todai_plane_free(tangent->ones);
    todai_free(tangent);
}

static toda_status create(toda_setup *setup, toda_error *error)
{
    const toda_lattice *lattice = setup->lattice;
    if (lattice->chain.ends == TODA_ENDS_INFINITE)
        return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED,
                          "tangent dynamics need a finite chain, and this one is infinite");
    TODAI_TRY(todai_model_require(lattice->model, ~(unsigned)TODAI_TERMS_ADDED, "a tangent method",
                                  NULL, error));
    ((todai_setup *)setup)->is_tangent = true;
    todai_tangent *tangent = todai_allocate(1, sizeof *tangent);
    if (!tangent)
        return TODAI_OUT_OF_MEMORY(error, "a tangent vector");
    const size_t capacity = lattice->capacity;
    tangent->table = setup->self;
    tangent->start[0] = todai_plane_new(capacity);
    tangent->start[1] = todai_plane_new(capacity);
    tangent->ones = todai_plane_new(capacity);
    if (!tangent->start[0] || !tangent->start[1] || !tangent->ones) {
        destroy(tangent);
        return TODAI_OUT_OF_MEMORY(error, "a tangent vector");
    }
    for (ptrdiff_t i = -1; i <= (ptrdiff_t)capacity; i++)
        tangent->ones[i] = 1;
    draw_start(tangent, lattice, setup->options->seed);
    setup->self = tangent;
    return TODA_OK;
}

/* One block that starts with the method, as toda_method_free() expects. */
typedef struct made_method {
    toda_method method;
    char name[TODAI_NAME_SIZE];
    toda_splitting table;
    double drift[TODA_MAX_STAGES], kick[TODA_MAX_STAGES];
} made_method;

toda_status toda_method_tangent(toda_method **method, const toda_method *splitting,
                                toda_error *error)
{
    static const char prefix[] = "tangent-";
    TODAI_REQUIRE(method, error);
    *method = NULL;
    TODAI_REQUIRE(splitting, error);
    toda_method base;
    TODAI_TRY(todai_sized_read(&base, sizeof base, splitting, "toda_method", error));
    TODAI_TRY(todai_method_check(&base, error));
    const toda_splitting *table = todai_method_splitting(&base);
    if (!table || table->corrector != 0)
        return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED,
                          "%s has no tangent method; use a splitting without a corrector, such as "
                          "sb3a",
                          base.name);
    if (sizeof prefix + strlen(base.name) > TODAI_NAME_SIZE)
        return TODAI_FAIL(error, TODA_ERROR_LIMIT, "%s%s is past the limit of %d bytes for a name",
                          prefix, base.name, TODAI_NAME_SIZE - 1);
    made_method *made = todai_allocate(1, sizeof *made);
    if (!made)
        return TODAI_OUT_OF_MEMORY(error, "a method");
    snprintf(made->name, sizeof made->name, "%s%s", prefix, base.name);
    const size_t bytes = (size_t)table->stages * sizeof(double);
    made->table = (toda_splitting){.stages = table->stages,
                                   .drift = memcpy(made->drift, table->drift, bytes),
                                   .kick = memcpy(made->kick, table->kick, bytes)};
    made->method =
        (toda_method){.size = sizeof made->method,
                      .name = made->name,
                      .summary = "a splitting with its tangent dynamics",
                      .order = base.order,
                      .flags = base.flags & (TODA_METHOD_SYMPLECTIC | TODA_METHOD_REVERSIBLE),
                      .storage = {2, TODAI_TANGENT_VALUES, 1},
                      .context = &made->table,
                      .advance = todai_tangent_advance,
                      .create = create,
                      .destroy = destroy};
    *method = &made->method;
    return TODA_OK;
}

static toda_status check_stepper(const toda_stepper *stepper, toda_error *error)
{
    if (stepper->method.advance != todai_tangent_advance)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "%s has no tangent vector; make the method with toda_method_tangent()",
                          stepper->method.name);
    return TODA_OK;
}

toda_status toda_tangent_set(toda_stepper *stepper, const double *dr, const double *dp,
                             toda_error *error)
{
    TODAI_REQUIRE(stepper, error);
    TODAI_TRY(check_stepper(stepper, error));
    const toda_lattice *lattice = stepper->lattice;
    TODAI_TRY(todai_lattice_check_idle(lattice, error));
    const double *const parts[] = {dr, dp};
    for (int part = 0; part < 2; part++) {
        const todai_span live = live_part(lattice, part);
        for (ptrdiff_t i = 0; parts[part] && i < live.to - live.from; i++)
            if (!isfinite(parts[part][i]))
                return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "%s[%td] is %g; it must be finite",
                                  part ? "dp" : "dr", i, parts[part][i]);
    }
    todai_tangent *tangent = stepper->self;
    double *const start[] = {tangent->start[0], tangent->start[1] + live_part(lattice, 1).from};
    const double log_length = normalise(lattice, parts, start);
    if (isinf(log_length))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "the tangent vector is zero");
    tangent->start_log = log_length;
    stepper->started = false;
    return TODA_OK;
}

static bool has_stepped(const toda_stepper *stepper)
{
    return todai_stepper_is_current(stepper) && stepper->progress.age > 0;
}

/* The logarithm of the vector's growth since the fresh start. */
static double read_growth(const toda_stepper *stepper, double *const unit[2])
{
    const todai_tangent *tangent = stepper->self;
    double *const *planes = has_stepped(stepper) ? stepper->history : tangent->start;
    const double *const parts[] = {planes[0], planes[1] + live_part(stepper->lattice, 1).from};
    const double log_length = normalise(stepper->lattice, parts, unit);
    return has_stepped(stepper) ? log_length + log(2) * stepper->values[TODAI_TANGENT_TWOS] : 0;
}

toda_status toda_tangent_get(const toda_stepper *stepper, double *dr, double *dp,
                             double *log_length, toda_error *error)
{
    TODAI_REQUIRE(stepper, error);
    TODAI_TRY(check_stepper(stepper, error));
    const todai_tangent *tangent = stepper->self;
    const double growth = read_growth(stepper, (double *const[]){dr, dp});
    if (log_length)
        *log_length = growth + (has_stepped(stepper) ? stepper->values[TODAI_TANGENT_START_LOG]
                                                     : tangent->start_log);
    return TODA_OK;
}

toda_status toda_tangent_lyapunov(const toda_stepper *stepper, double *exponent, toda_error *error)
{
    TODAI_REQUIRE(stepper, error);
    TODAI_REQUIRE(exponent, error);
    TODAI_TRY(check_stepper(stepper, error));
    const double elapsed =
        has_stepped(stepper)
            ? fabs(stepper->lattice->time - stepper->values[TODAI_TANGENT_START_TIME])
            : 0;
    *exponent = elapsed > 0 ? read_growth(stepper, (double *const[]){NULL, NULL}) / elapsed : 0;
    return TODA_OK;
}
