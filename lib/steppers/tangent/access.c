/* Reading and setting a stepper's tangent vectors. */
#include <math.h>
#include <string.h>

#include "core/memory.h"
#include "core/status.h"
#include "steppers/driver/state.h"
#include "steppers/tangent/tangent.h"
#include "steppers/tangent/vectors.h"

enum {
    SINGLE = 1 << TODAI_TANGENT_SINGLE,
    ALIGNING = 1 << TODAI_TANGENT_ALIGNING,
    ORTHONORMAL = 1 << TODAI_TANGENT_ORTHONORMAL | ALIGNING,
    FREE = 1 << TODAI_TANGENT_FREE
};

/* Refuses a stepper whose vectors are not of one of these kinds. */
static toda_status find(const toda_stepper *stepper, unsigned kinds, todai_tangent **tangent,
                        toda_error *error)
{
    *tangent = todai_tangent_of(stepper);
    if (*tangent && (kinds >> (*tangent)->kind & 1))
        return TODA_OK;
    return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "%s has %s; make the method with %s",
                      stepper->method.name,
                      *tangent ? "tangent vectors of another kind" : "no tangent vector",
                      kinds == FREE       ? "toda_method_tangents() and TODA_TANGENTS_FREE"
                      : kinds == ALIGNING ? "toda_method_tangents() and TODA_TANGENTS_ALIGNING"
                      : kinds & SINGLE    ? "toda_method_tangent()"
                                          : "toda_method_tangents()");
}

static bool has_stepped(const toda_stepper *stepper)
{
    return todai_stepper_is_current(stepper) && stepper->progress.age > 0;
}

static double *const *current_vectors(const toda_stepper *stepper, const todai_tangent *tangent)
{
    todai_lattice_refresh(stepper->lattice);
    return has_stepped(stepper) ? stepper->history : tangent->start;
}

/* The entry of the first particle. */
static size_t walls_of(const toda_lattice *lattice)
{
    return (size_t)todai_lattice_live_particles(lattice).from;
}

static toda_status read_numbers(double *to, const double *from, size_t count, const char *name,
                                size_t offset, toda_error *error)
{
    for (size_t i = 0; from && i < count; i++) {
        if (!isfinite(from[offset + i]))
            return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "%s[%zu] is %g; it must be finite", name,
                              offset + i, from[offset + i]);
        to[i] = from[offset + i];
    }
    return TODA_OK;
}

/* In place. A wall stays where it is; with none, so does the first particle. */
static toda_status strains_to_displacements(const toda_lattice *lattice, double *dx,
                                            toda_error *error)
{
    const toda_ends ends = lattice->model->chain.ends;
    double here = 0;
    for (size_t i = 0; i < lattice->count; i++) {
        const double strain = dx[i];
        dx[i] = here;
        here += strain;
    }
    /* The vector has length 1, so this allows for strains that were typed with ten digits. */
    if ((ends == TODA_ENDS_FIXED || ends == TODA_ENDS_PERIODIC) && fabs(here) > 1e-9)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "on a ring or a fixed chain with an on-site potential, dr must add up "
                          "to 0");
    for (size_t i = 0; ends == TODA_ENDS_WINDOW && i < lattice->count; i++)
        dx[i] -= here;
    return TODA_OK;
}

static toda_status read_single(const toda_lattice *lattice, const double *dr, const double *dp,
                               todai_tangent *changed, toda_error *error)
{
    double *const parts[] = {changed->start[0], changed->start[1] + walls_of(lattice)};
    TODAI_TRY(
        read_numbers(parts[0], dr, todai_chain_bond_count(&lattice->model->chain), "dr", 0, error));
    TODAI_TRY(read_numbers(parts[1], dp, lattice->model->chain.particles, "dp", 0, error));
    changed->start_log = todai_vector_direction(lattice, true, changed->start, parts);
    if (isinf(changed->start_log))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "the tangent vector is zero");
    return changed->in_strains ? TODA_OK : strains_to_displacements(lattice, parts[0], error);
}

static toda_status read_rows(const toda_lattice *lattice, const double *rows,
                             const todai_tangent *changed, toda_error *error)
{
    const size_t particles = lattice->model->chain.particles;
    for (size_t i = 0; i < 2 * changed->count; i++)
        TODAI_TRY(read_numbers(changed->start[i] + walls_of(lattice), rows, particles, "vectors",
                               i * particles, error));
    if (changed->kind == TODAI_TANGENT_FREE)
        return TODA_OK;
    for (size_t k = 0; k < changed->count; k++) {
        int power;
        frexp(todai_vector_size(changed->start + 2 * k, changed->entries), &power);
        todai_vector_scale(changed->start + 2 * k, changed->entries, -power);
    }
    if (!todai_vectors_orthonormalise(changed->kernel, changed->start, changed->count,
                                      changed->entries, NULL))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "the tangent vectors are not independent");
    return TODA_OK;
}

/* A single vector is given as `first` and `dp`; several are the rows of `first`. */
static toda_status set_start(toda_stepper *stepper, unsigned kinds, const double *first,
                             const double *dp, toda_error *error)
{
    const toda_lattice *lattice = stepper->lattice;
    todai_tangent *tangent;
    TODAI_TRY(find(stepper, kinds, &tangent, error));
    TODAI_TRY(todai_lattice_check_idle(lattice, error));
    todai_tangent changed = *tangent;
    changed.start_is_given = true;
    changed.start = todai_vectors_new(tangent->count, tangent->entries);
    if (!changed.start)
        return TODAI_OUT_OF_MEMORY(error, "tangent vectors");
    const toda_status status = kinds == SINGLE ? read_single(lattice, first, dp, &changed, error)
                                               : read_rows(lattice, first, &changed, error);
    todai_free((void *)(status == TODA_OK ? tangent->start : changed.start));
    TODAI_TRY(status);
    todai_lattice_refresh(lattice);
    *tangent = changed;
    stepper->started = false;
    return TODA_OK;
}

toda_status toda_tangent_set(toda_stepper *stepper, const double *dr, const double *dp,
                             toda_error *error)
{
    TODAI_REQUIRE(stepper, error);
    return set_start(stepper, SINGLE, dr, dp, error);
}

toda_status toda_tangent_set_vectors(toda_stepper *stepper, const double *vectors,
                                     toda_error *error)
{
    TODAI_REQUIRE(stepper, error);
    TODAI_REQUIRE(vectors, error);
    return set_start(stepper, ORTHONORMAL | FREE, vectors, NULL, error);
}

/* The logarithm of a single vector's growth since the fresh start. */
static double read_growth(const toda_stepper *stepper, const todai_tangent *tangent,
                          double *const unit[2])
{
    const double log_length = todai_vector_direction(stepper->lattice, tangent->in_strains,
                                                     current_vectors(stepper, tangent), unit);
    return has_stepped(stepper) ? log_length + log(2) * stepper->values[TODAI_TANGENT_LOG2_SCALE]
                                : 0;
}

toda_status toda_tangent_get(const toda_stepper *stepper, double *dr, double *dp,
                             double *log_length, toda_error *error)
{
    TODAI_REQUIRE(stepper, error);
    todai_tangent *tangent;
    TODAI_TRY(find(stepper, SINGLE, &tangent, error));
    const double growth = read_growth(stepper, tangent, (double *const[]){dr, dp});
    if (log_length)
        *log_length = growth + (has_stepped(stepper) ? stepper->values[TODAI_TANGENT_START_LOG]
                                                     : tangent->start_log);
    return TODA_OK;
}

/* A copy of the first `count` vectors, which the caller frees. Orthonormal ones are brought up to
 * date, and the logarithms of their growth go to `growths` unless that is NULL. */
static toda_status copy_vectors(const toda_stepper *stepper, const todai_tangent *tangent,
                                size_t count, double ***copy, double *growths, toda_error *error)
{
    *copy = todai_vectors_new(count, tangent->entries);
    if (!*copy)
        return TODAI_OUT_OF_MEMORY(error, "a copy of the tangent vectors");
    todai_vectors_copy(*copy, current_vectors(stepper, tangent), count, tangent->entries);
    if (growths)
        memcpy(growths, stepper->values + TODAI_TANGENT_GROWTHS, count * sizeof *growths);
    if (todai_vectors_orthonormalise(tangent->kernel, *copy, count, tangent->entries, growths))
        return TODA_OK;
    return TODAI_FAIL(error, TODA_ERROR_ACCURACY,
                      "the tangent vectors grew too unequally to tell them apart; use a smaller "
                      "step");
}

static toda_status read_exponents(const toda_stepper *stepper, size_t most, double *exponents,
                                  toda_error *error)
{
    todai_tangent *tangent;
    TODAI_TRY(find(stepper, SINGLE | ORTHONORMAL, &tangent, error));
    const size_t count = most < tangent->count ? most : tangent->count;
    toda_status status = TODA_OK;
    if (tangent->kind == TODAI_TANGENT_SINGLE) {
        *exponents = read_growth(stepper, tangent, (double *const[2]){NULL});
    } else {
        double **copy;
        status = copy_vectors(stepper, tangent, count, &copy, exponents, error);
        todai_free((void *)copy);
    }
    TODAI_TRY(status);
    const double elapsed =
        has_stepped(stepper)
            ? fabs(stepper->lattice->time - stepper->values[TODAI_TANGENT_START_TIME])
            : 0;
    for (size_t k = 0; k < count; k++)
        exponents[k] = elapsed > 0 ? exponents[k] / elapsed : 0;
    return TODA_OK;
}

toda_status toda_tangent_lyapunov(const toda_stepper *stepper, double *exponent, toda_error *error)
{
    TODAI_REQUIRE(stepper, error);
    TODAI_REQUIRE(exponent, error);
    return read_exponents(stepper, 1, exponent, error);
}

toda_status toda_tangent_spectrum(const toda_stepper *stepper, double *exponents, toda_error *error)
{
    TODAI_REQUIRE(stepper, error);
    TODAI_REQUIRE(exponents, error);
    return read_exponents(stepper, SIZE_MAX, exponents, error);
}

/* The volume that the vectors would span is the product of their growths across each other. */
toda_status toda_tangent_alignment(const toda_stepper *stepper, double *log_gali, toda_error *error)
{
    TODAI_REQUIRE(stepper, error);
    TODAI_REQUIRE(log_gali, error);
    todai_tangent *tangent;
    TODAI_TRY(find(stepper, ALIGNING, &tangent, error));
    const size_t count = tangent->count;
    const size_t numbers = TODAI_TANGENT_GROWTHS + todai_tangent_growth_values(tangent);
    memset(log_gali, 0, count * sizeof *log_gali);
    if (!has_stepped(stepper))
        return TODA_OK;
    double **copy = todai_vectors_new(count, tangent->entries);
    double *values = copy ? todai_allocate(numbers, sizeof *values) : NULL;
    toda_status status =
        values ? TODA_OK : TODAI_OUT_OF_MEMORY(error, "a copy of the tangent vectors");
    if (values) {
        todai_vectors_copy(copy, current_vectors(stepper, tangent), count, tangent->entries);
        memcpy(values, stepper->values, numbers * sizeof *values);
        status = todai_tangent_renormalise(tangent, copy, values, error);
        const double *growths = values + TODAI_TANGENT_GROWTHS;
        for (size_t k = 1; k < count; k++)
            log_gali[k] = log_gali[k - 1] + (growths[k] - growths[count + k]);
    }
    todai_free((void *)copy);
    todai_free(values);
    return status;
}

size_t toda_tangent_count(const toda_stepper *stepper)
{
    const todai_tangent *tangent = stepper ? todai_tangent_of(stepper) : NULL;
    return tangent ? tangent->count : 0;
}

/* Component i of vector k goes to out[k vector_stride + i component_stride]. */
static void write_vectors(const toda_lattice *lattice, double *const *vectors, size_t count,
                          double *out, size_t vector_stride, size_t component_stride)
{
    const size_t particles = lattice->model->chain.particles, walls = walls_of(lattice);
    for (size_t k = 0; k < count; k++)
        for (size_t i = 0; i < 2 * particles; i++)
            out[k * vector_stride + i * component_stride] =
                vectors[2 * k + i / particles][walls + i % particles];
}

toda_status toda_tangent_get_vectors(const toda_stepper *stepper, double *vectors,
                                     toda_error *error)
{
    TODAI_REQUIRE(stepper, error);
    TODAI_REQUIRE(vectors, error);
    todai_tangent *tangent;
    TODAI_TRY(find(stepper, ORTHONORMAL | FREE, &tangent, error));
    double **copy = NULL;
    const toda_status status =
        todai_tangent_is_orthonormal(tangent)
            ? copy_vectors(stepper, tangent, tangent->count, &copy, NULL, error)
            : TODA_OK;
    if (status == TODA_OK)
        write_vectors(stepper->lattice, copy ? copy : current_vectors(stepper, tangent),
                      tangent->count, vectors, 2 * stepper->lattice->model->chain.particles, 1);
    todai_free((void *)copy);
    return status;
}

toda_status toda_tangent_matrix(const toda_stepper *stepper, double *matrix, toda_error *error)
{
    TODAI_REQUIRE(stepper, error);
    TODAI_REQUIRE(matrix, error);
    todai_tangent *tangent;
    TODAI_TRY(find(stepper, FREE, &tangent, error));
    write_vectors(stepper->lattice, current_vectors(stepper, tangent), tangent->count, matrix, 1,
                  tangent->count);
    return TODA_OK;
}
