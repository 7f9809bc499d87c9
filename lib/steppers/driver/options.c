#include "steppers/driver/options.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "core/memory.h"
#include "core/sized.h"
#include "core/status.h"
#include "core/threads.h"
#include "steppers/baths/baths.h"
#include "steppers/driver/state.h"

toda_status todai_method_check(const toda_method *method, toda_error *error)
{
    if (!method->name || !*method->name ||
        strnlen(method->name, TODAI_NAME_SIZE) == TODAI_NAME_SIZE)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "a method needs a name of 1 to %d bytes",
                          TODAI_NAME_SIZE - 1);
    if (!method->advance)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "%s has no advance function", method->name);
    if (method->order < 1 || method->order > 1000)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "%s claims order %d; it must be 1 to 1000",
                          method->name, method->order);
    if ((unsigned)method->variables > TODA_VARIABLES_AB ||
        method->flags >= 2 * TODA_METHOD_NEEDS_LINEAR)
        return TODAI_FAIL(error, TODA_ERROR_VERSION,
                          "%s has variables or flags that this release of libtoda lacks",
                          method->name);
    if ((method->flags & TODA_METHOD_NEEDS_LINEAR) && method->variables != TODA_VARIABLES_QP)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "%s asks for the linear part of the force, which needs the variables "
                          "(q, p)",
                          method->name);
    if (!method->preprocess != !method->postprocess)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "%s needs both preprocess and postprocess, or neither", method->name);
    if (method->postprocess && (method->flags & (TODA_METHOD_ADAPTIVE | TODA_METHOD_OUT_OF_PLACE)))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "%s is processed, so it can be neither adaptive nor out of place",
                          method->name);
    return TODA_OK;
}

toda_status todai_method_failure(const toda_method *method, toda_status status,
                                 const toda_error *cause, toda_error *error)
{
    if (*cause->message)
        return TODAI_FAIL(error, status, "%.*s", TODA_MESSAGE_SIZE - 1, cause->message);
    return TODAI_FAIL(error, status, "%s failed: %s", method->name, toda_status_string(status));
}

static toda_status read_kernel(toda_stepper_options *options, toda_error *error)
{
    if (!toda_kernel_name(options->kernel))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "there is no kernel number %d",
                          (int)options->kernel);
    if (!toda_kernel_available(options->kernel))
        return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED, "this processor cannot run the %s kernel",
                          toda_kernel_name(options->kernel));
    if (options->kernel == TODA_KERNEL_AUTO)
        options->kernel = toda_kernel_best();
    return TODA_OK;
}

static toda_status read_tolerance(toda_stepper_options *options, const toda_method *method,
                                  toda_error *error)
{
    if (!(method->flags & TODA_METHOD_ADAPTIVE))
        return options->tolerance == 0
                   ? TODA_OK
                   : TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED,
                                "%s has a fixed step, and takes no tolerance", method->name);
    if (options->tolerance == 0)
        options->tolerance = method->tolerance != 0 ? method->tolerance : 1e-12;
    if (!(options->tolerance >= 1e-18 && options->tolerance <= 0.1))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "the tolerance is %g; it must be from 1e-18 to 0.1", options->tolerance);
    return TODA_OK;
}

static toda_status check_bath(const toda_bath *bath, int64_t first, size_t count, bool *taken,
                              toda_error *error)
{
    if (bath->site < first || bath->site >= first + (int64_t)count)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "a bath is at site %" PRId64 ", but the particles are %" PRId64
                          " to %" PRId64,
                          bath->site, first, first + (int64_t)count - 1);
    if (!(bath->temperature >= 0 && bath->friction >= 0 &&
          isfinite(bath->temperature + bath->friction)))
        return TODAI_FAIL(
            error, TODA_ERROR_ARGUMENT,
            "the bath at site %" PRId64
            " has temperature %g and friction %g; both must be finite and not negative",
            bath->site, bath->temperature, bath->friction);
    if (taken[bath->site - first])
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "site %" PRId64 " has two baths", bath->site);
    taken[bath->site - first] = true;
    return TODA_OK;
}

static toda_status check_baths(const toda_stepper_options *options, const toda_method *method,
                               const toda_lattice *lattice, toda_error *error)
{
    if (!(method->flags & TODA_METHOD_BATHS))
        return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED, "%s takes no baths; use baoab or obabo",
                          method->name);
    if (lattice->model->chain.ends == TODA_ENDS_INFINITE)
        return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED, "baths need a finite chain");
    TODAI_REQUIRE(options->baths, error);
    int64_t first;
    size_t count;
    toda_lattice_range(lattice, &first, &count);
    bool *taken = todai_allocate(count, sizeof *taken);
    if (!taken)
        return TODAI_OUT_OF_MEMORY(error, "the baths");
    toda_status status = TODA_OK;
    for (size_t i = 0; status == TODA_OK && i < options->bath_count; i++)
        status = check_bath(&options->baths[i], first, count, taken, error);
    todai_free(taken);
    return status;
}

const char *toda_generator_name(toda_generator generator)
{
    static const char *const names[] = {"splitmix", "philox"};
    return (size_t)generator < sizeof names / sizeof *names ? names[generator] : NULL;
}

static toda_status check_noise(const toda_stepper_options *options, const toda_method *method,
                               const toda_lattice *lattice, toda_error *error)
{
    if (!toda_generator_name(options->generator))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "there is no generator number %d",
                          (int)options->generator);
    if (!(options->exchange_rate >= 0 && isfinite(options->exchange_rate)))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "the exchange rate is %g; it must be finite and not negative",
                          options->exchange_rate);
    if (options->exchange_rate > 0 && todai_bath_scheme_of(method) == TODAI_BATHS_NONE)
        return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED, "%s has no momentum exchange; use obabo",
                          method->name);
    if (options->exchange_rate > 0 && lattice->model->chain.ends == TODA_ENDS_INFINITE)
        return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED, "momentum exchange needs a finite chain");
    return TODA_OK;
}

static toda_status check_parameters(const toda_stepper_options *options, const toda_method *method,
                                    toda_error *error)
{
    if (options->parameter_count > method->parameter_count)
        return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED, "%s takes at most %zu parameters",
                          method->name, method->parameter_count);
    if (options->parameter_count)
        TODAI_REQUIRE(options->parameters, error);
    for (size_t i = 0; i < options->parameter_count; i++)
        if (!isfinite(options->parameters[i]))
            return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                              "parameters[%zu] is %g; it must be finite", i,
                              options->parameters[i]);
    return TODA_OK;
}

/* NULL if there is nothing to copy, or no memory. */
static void *copy_of(const void *values, size_t count, size_t size)
{
    void *copy = count ? todai_allocate(count, size) : NULL;
    return copy ? memcpy(copy, values, count * size) : NULL;
}

void todai_options_free(toda_stepper_options *options)
{
    todai_free((void *)options->baths);
    todai_free((void *)options->parameters);
}

toda_status todai_options_read(toda_stepper_options *options, const toda_stepper_options *given,
                               const toda_method *method, const toda_lattice *lattice,
                               toda_error *error)
{
    toda_stepper_options read;
    TODAI_TRY(todai_sized_read(&read, sizeof read, given, "toda_stepper_options", error));
    TODAI_TRY(read_kernel(&read, error));
    TODAI_TRY(todai_thread_count(read.threads, 1, &read.threads, error));
    TODAI_TRY(read_tolerance(&read, method, error));
    if (!(read.energy_tolerance >= 0))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "the energy's tolerance is %g; it must be at least 0",
                          read.energy_tolerance);
    if (read.compensated && !(method->flags & TODA_METHOD_COMPENSATES))
        return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED, "%s has no compensated summation",
                          method->name);
    if (read.bath_count)
        TODAI_TRY(check_baths(&read, method, lattice, error));
    TODAI_TRY(check_noise(&read, method, lattice, error));
    TODAI_TRY(check_parameters(&read, method, error));
    read.baths = copy_of(read.baths, read.bath_count, sizeof *read.baths);
    read.parameters = copy_of(read.parameters, read.parameter_count, sizeof *read.parameters);
    if ((read.bath_count && !read.baths) || (read.parameter_count && !read.parameters)) {
        todai_options_free(&read);
        return TODAI_OUT_OF_MEMORY(error, "a stepper's baths and parameters");
    }
    *options = read;
    return TODA_OK;
}
