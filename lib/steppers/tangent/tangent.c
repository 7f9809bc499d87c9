/* Making tangent methods. */
#include "steppers/tangent/tangent.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/memory.h"
#include "core/sized.h"
#include "core/status.h"
#include "core/streams.h"
#include "steppers/driver/options.h"
#include "steppers/driver/state.h"
#include "steppers/methods/families.h"
#include "steppers/plain/frame.h"
#include "steppers/tangent/vectors.h"

/* Steps between two renormalisations. Rescaling a single vector is exact at any period. In 16 steps
 * that resolve the motion, vectors grow apart by far less than the 1e10 that can be undone. */
enum { RESCALING_PERIOD = 32, ORTHONORMALISING_PERIOD = 16 };

/* Orthonormalising K vectors of 2N numbers takes K^2 2N multiplications, and cannot be interrupted.
 * This many take about a second. */
#define MOST_ORTHONORMALISING_WORK 0x1p31

/* About 20 ms, in entries of a vector moved by a stage. */
#define WORK_BETWEEN_POLLS 0x1p24

/* With these terms a single vector is held as displacements, like several. */
enum {
    READS_DISPLACEMENTS = TODAI_TERM_ONSITE | TODAI_TERM_COUPLING | TODAI_TERM_OUTSIDE_FORCE |
                          TODAI_TERM_DRAG | TODAI_TERM_FRICTION
};

/* A method's name is one of these, perhaps a count of vectors, a hyphen, and the splitting's. */
static const char *const prefixes[] = {[TODAI_TANGENT_SINGLE] = "tangent",
                                       [TODAI_TANGENT_ORTHONORMAL] = "spectrum",
                                       [TODAI_TANGENT_FREE] = "matrix",
                                       [TODAI_TANGENT_ALIGNING] = "gali"};

/* One block that starts with the method, as toda_method_free() expects. It is also the context. */
typedef struct made_method {
    toda_method method;
    char name[TODAI_NAME_SIZE];
    todai_tangent_kind kind;
    size_t count; /* 0 for all 2N */
    toda_splitting table;
    double drift[TODA_MAX_STAGES], kick[TODA_MAX_STAGES];
} made_method;

static void draw_vector(const toda_lattice *lattice, uint64_t seed, size_t k, double *const *vector)
{
    const todai_span particles = todai_lattice_live_particles(lattice);
    for (ptrdiff_t i = particles.from; i < particles.to; i++)
        for (uint64_t part = 0; part < 2; part++)
            vector[part][i] = todai_random_normal(seed, TODAI_STREAM_TANGENT,
                                                  2 * (k * lattice->count + (uint64_t)i) + part);
}

/* The strains come from displacements, so that the vector leaves the chain's length alone. */
static void finish_single(const todai_tangent *tangent, const toda_lattice *lattice)
{
    double *dx = tangent->start[0], *dp = tangent->start[1];
    const double length =
        exp(todai_vector_direction(lattice, false, tangent->start, (double *const[2]){NULL}));
    const double beyond = lattice->model->chain.ends == TODA_ENDS_PERIODIC ? dx[0] : 0;
    const size_t bonds = (size_t)todai_lattice_live_bonds(lattice).to;
    for (size_t i = 0; i < tangent->entries; i++) {
        const double next = i + 1 < tangent->entries ? dx[i + 1] : beyond;
        dx[i] = (!tangent->in_strains ? dx[i] : i < bonds ? next - dx[i] : 0) / length;
        dp[i] /= length;
    }
}

void todai_tangent_draw_start(todai_tangent *tangent, const toda_lattice *lattice, uint64_t seed)
{
    const size_t particles = lattice->model->chain.particles, walls = tangent->entries - particles;
    if (tangent->start_is_given)
        return;
    if (tangent->kind == TODAI_TANGENT_FREE) {
        for (size_t k = 0; k < tangent->count; k++)
            tangent->start[2 * k + k / particles][walls + k % particles] = 1;
        return;
    }
    /* Random vectors are independent but for a chance of about 1e-8. Then the next seed serves. */
    do {
        for (size_t k = 0; k < tangent->count; k++) {
            tangent->start[2 * k][0] = 0;
            draw_vector(lattice, seed, k, tangent->start + 2 * k);
        }
        seed++;
    } while (todai_tangent_is_orthonormal(tangent) &&
             !todai_vectors_orthonormalise(tangent->kernel, tangent->start, tangent->count,
                                           tangent->entries, NULL));
    if (tangent->kind == TODAI_TANGENT_SINGLE)
        finish_single(tangent, lattice);
}

static void destroy(void *self)
{
    todai_free((void *)((todai_tangent *)self)->start);
    todai_free(self);
}

static toda_status check_chain(const made_method *made, const toda_lattice *lattice, size_t count,
                               toda_error *error)
{
    const size_t dimension = 2 * lattice->model->chain.particles;
    if (lattice->model->chain.ends == TODA_ENDS_INFINITE)
        return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED,
                          "tangent dynamics need a finite chain, and this one is infinite");
    TODAI_TRY(todai_model_require(lattice->model,
                                  TODAI_TERMS_WITH_JACOBIAN | TODAI_TERM_DAMPING | TODAI_TERM_DRAG |
                                      TODAI_TERM_FRICTION,
                                  "a tangent method", "a hook gives no derivative", error));
    if (count > dimension)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "%zu particles have at most %zu tangent vectors, not %zu", dimension / 2,
                          dimension, count);
    if (count > TODA_MAX_TANGENTS)
        return TODAI_FAIL(error, TODA_ERROR_LIMIT, "%zu tangent vectors is past the limit of %d",
                          count, TODA_MAX_TANGENTS);
    const double most = floor(sqrt(MOST_ORTHONORMALISING_WORK / (double)dimension));
    if (made->kind == TODAI_TANGENT_ALIGNING && count > TODA_MAX_ALIGNING)
        return TODAI_FAIL(error, TODA_ERROR_LIMIT, "GALI of %zu vectors is past the limit of %d",
                          count, TODA_MAX_ALIGNING);
    if (made->kind != TODAI_TANGENT_FREE && (double)count > most)
        return TODAI_FAIL(error, TODA_ERROR_LIMIT,
                          "%zu Lyapunov exponents is past the limit of %.0f for %zu particles",
                          count, most, dimension / 2);
    return TODA_OK;
}

static uint64_t longest_call(const todai_tangent *tangent)
{
    const double count = (double)tangent->count;
    const double passes =
        tangent->table->stages * (count + 1) +
        (todai_tangent_is_orthonormal(tangent) ? count * count / (double)tangent->period : 0);
    return (uint64_t)ceil(WORK_BETWEEN_POLLS / (passes * (double)tangent->entries));
}

static toda_status create(toda_setup *setup, toda_error *error)
{
    const made_method *made = setup->self;
    const toda_lattice *lattice = setup->lattice;
    const size_t count = made->count ? made->count : 2 * lattice->model->chain.particles;
    const bool is_single = made->kind == TODAI_TANGENT_SINGLE;
    TODAI_TRY(check_chain(made, lattice, count, error));
    todai_tangent *tangent = todai_allocate(1, sizeof *tangent);
    double **start = tangent ? todai_vectors_new(count, lattice->count) : NULL;
    if (!start) {
        todai_free(tangent);
        return TODAI_OUT_OF_MEMORY(error, "tangent vectors");
    }
    *tangent =
        (todai_tangent){.table = &made->table,
                        .kind = made->kind,
                        .kernel = setup->options->kernel,
                        .count = count,
                        .entries = lattice->count,
                        .in_strains = is_single && !(lattice->model->terms & READS_DISPLACEMENTS),
                        .start = start};
    tangent->period =
        todai_tangent_is_orthonormal(tangent) ? ORTHONORMALISING_PERIOD : RESCALING_PERIOD;
    todai_tangent_draw_start(tangent, lattice, setup->options->seed);
    setup->self = tangent;
    setup->storage.history_arrays = 2 * count;
    setup->storage.history_values += todai_tangent_growth_values(tangent);
    ((todai_setup *)setup)->is_tangent = true;
    ((todai_setup *)setup)->longest_call = longest_call(tangent);
    return TODA_OK;
}

todai_tangent *todai_tangent_of(const toda_stepper *stepper)
{
    return stepper->method.advance == todai_tangent_advance ? stepper->self : NULL;
}

static toda_status write_name(char name[TODAI_NAME_SIZE], todai_tangent_kind kind, size_t count,
                              const char *splitting, toda_error *error)
{
    char number[24] = "";
    if (kind != TODAI_TANGENT_SINGLE && count)
        snprintf(number, sizeof number, "%zu", count);
    if (snprintf(name, TODAI_NAME_SIZE, "%s%s-%s", prefixes[kind], number, splitting) >=
        TODAI_NAME_SIZE)
        return TODAI_FAIL(error, TODA_ERROR_LIMIT,
                          "%s%s-%s is past the limit of %d bytes for a name", prefixes[kind],
                          number, splitting, TODAI_NAME_SIZE - 1);
    return TODA_OK;
}

static toda_status make(toda_method **method, const toda_method *splitting, todai_tangent_kind kind,
                        size_t count, toda_error *error)
{
    toda_method base;
    TODAI_TRY(todai_sized_read(&base, sizeof base, splitting, "toda_method", error));
    TODAI_TRY(todai_method_check(&base, error));
    const toda_splitting *table = todai_method_splitting(&base);
    if (!table || table->corrector != 0 || base.postprocess)
        return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED,
                          "%s has no tangent method; use a splitting without a corrector, such as "
                          "sb3a",
                          base.name);
    char name[TODAI_NAME_SIZE] = "";
    TODAI_TRY(write_name(name, kind, count, base.name, error));
    made_method *made = todai_allocate(1, sizeof *made);
    if (!made)
        return TODAI_OUT_OF_MEMORY(error, "a method");
    const size_t bytes = (size_t)table->stages * sizeof(double);
    made->kind = kind;
    made->count = count;
    made->table = (toda_splitting){.stages = table->stages,
                                   .drift = memcpy(made->drift, table->drift, bytes),
                                   .kick = memcpy(made->kick, table->kick, bytes)};
    made->method =
        (toda_method){.size = sizeof made->method,
                      .name = memcpy(made->name, name, sizeof name),
                      .summary = "a splitting with its tangent dynamics",
                      .order = base.order,
                      .flags = base.flags & (TODA_METHOD_SYMPLECTIC | TODA_METHOD_REVERSIBLE),
                      .storage = {2, TODAI_TANGENT_GROWTHS, TODAI_TANGENT_SCRATCH},
                      .context = made,
                      .advance = todai_tangent_advance,
                      .create = create,
                      .destroy = destroy};
    *method = &made->method;
    return TODA_OK;
}

toda_status toda_method_tangent(toda_method **method, const toda_method *splitting,
                                toda_error *error)
{
    TODAI_REQUIRE(method, error);
    *method = NULL;
    TODAI_REQUIRE(splitting, error);
    return make(method, splitting, TODAI_TANGENT_SINGLE, 1, error);
}

toda_status toda_method_tangents(toda_method **method, const toda_method *splitting, size_t count,
                                 toda_tangents_kind kind, toda_error *error)
{
    TODAI_REQUIRE(method, error);
    *method = NULL;
    TODAI_REQUIRE(splitting, error);
    static const todai_tangent_kind kinds[] = {[TODA_TANGENTS_ORTHONORMAL] =
                                                   TODAI_TANGENT_ORTHONORMAL,
                                               [TODA_TANGENTS_FREE] = TODAI_TANGENT_FREE,
                                               [TODA_TANGENTS_ALIGNING] = TODAI_TANGENT_ALIGNING};
    if ((unsigned)kind > TODA_TANGENTS_ALIGNING)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "there is no kind of tangents number %d",
                          (int)kind);
    if (count > TODA_MAX_TANGENTS)
        return TODAI_FAIL(error, TODA_ERROR_LIMIT, "%zu tangent vectors is past the limit of %d",
                          count, TODA_MAX_TANGENTS);
    return make(method, splitting, kinds[kind], count, error);
}

toda_status toda_method_tangent_named(toda_method **method, const char *name, toda_error *error)
{
    TODAI_REQUIRE(method, error);
    *method = NULL;
    TODAI_REQUIRE(name, error);
    for (todai_tangent_kind kind = 0; kind <= TODAI_TANGENT_ALIGNING; kind++) {
        if (strncmp(name, prefixes[kind], strlen(prefixes[kind])) != 0)
            continue;
        char *rest = (char *)name + strlen(prefixes[kind]);
        const bool has_count = kind != TODAI_TANGENT_SINGLE && *rest >= '1' && *rest <= '9';
        const size_t count = has_count ? strtoul(rest, &rest, 10) : kind == TODAI_TANGENT_SINGLE;
        if (*rest != '-' || count > TODA_MAX_TANGENTS)
            break;
        const toda_method *splitting;
        TODAI_TRY(toda_method_find(&splitting, rest + 1, error));
        return make(method, splitting, kind, count, error);
    }
    return TODAI_FAIL(error, TODA_ERROR_UNKNOWN_NAME,
                      "'%.64s' is not the name of a tangent method, such as tangent-sb3a, "
                      "spectrum-sb3a, spectrum4-sb3a or matrix-sb3a",
                      name);
}
