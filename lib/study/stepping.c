#include "study/stepping.h"

#include <string.h>
#include <toda/observables.h>
#include <toda/tangent.h>

#include "core/threads.h"

/* The vectors of "gali" without a count. */
enum { USUAL_ALIGNING = 2 };

const toda_method *todai_method_if_known(todai_settings *settings, const char *name)
{
    const toda_method *method = NULL;
    if (toda_method_find(&method, name, NULL) == TODA_OK)
        return method;
    for (size_t i = 0; (method = todai_host_method(settings->host, i)); i++)
        if (strcmp(method->name, name) == 0) {
            todai_setting_text(settings, "plugin", NULL);
            break;
        }
    return method;
}

toda_method *todai_read_tangent_method(todai_settings *settings, const toda_method *splitting)
{
    const todai_words items = todai_setting_words(settings, "observe");
    bool needs_one = false, needs_several = false, needs_all = false;
    toda_tangents_kind kind = TODA_TANGENTS_ORTHONORMAL;
    size_t count = 0;
    for (size_t i = 0; i < items.count; i++) {
        const todai_quantity *quantity = todai_quantity_named(items.items[i]);
        const todai_need need = quantity ? quantity->needs : TODAI_NEEDS_NOTHING;
        needs_one |= need == TODAI_NEEDS_TANGENT;
        if (need != TODAI_NEEDS_EXPONENTS && need != TODAI_NEEDS_ALIGNMENT)
            continue;
        const char *colon = strchr(items.items[i], ':');
        const size_t own =
            colon ? (size_t)todai_text_integer(settings, "observe", colon + 1, 1, TODA_MAX_MODES)
                  : USUAL_ALIGNING;
        needs_several = true;
        needs_all |= !colon && need == TODAI_NEEDS_EXPONENTS;
        if (need == TODAI_NEEDS_ALIGNMENT)
            kind = TODA_TANGENTS_ALIGNING;
        count = own > count ? own : count;
    }
    toda_method *made = NULL;
    toda_error *error = &settings->failure;
    if (todai_setting_peek(settings, "tangent-matrix"))
        TODAI_IF_SOUND(settings,
                       toda_method_tangents(&made, splitting, 0, TODA_TANGENTS_FREE, error));
    else if (needs_several)
        TODAI_IF_SOUND(settings,
                       toda_method_tangents(&made, splitting, needs_all ? 0 : count, kind, error));
    else if (needs_one)
        TODAI_IF_SOUND(settings, toda_method_tangent(&made, splitting, error));
    return made;
}

static const char *kernel_name(size_t index)
{
    return toda_kernel_name((toda_kernel)index);
}

toda_kernel todai_read_kernel(todai_settings *settings)
{
    const toda_kernel kernel = (toda_kernel)todai_setting_choice(settings, "kernel", kernel_name);
    if (!toda_kernel_available(kernel))
        todai_refuse_as(settings, TODA_ERROR_UNSUPPORTED,
                        "this processor or build cannot run the %s kernel",
                        toda_kernel_name(kernel));
    return kernel;
}

int todai_read_threads(todai_settings *settings, int fallback)
{
    const int asked =
        strcmp(todai_setting_text(settings, "threads", ""), "all") == 0
            ? TODA_ALL_THREADS
            : (int)todai_setting_integer(settings, "threads", 1, TODA_MAX_THREADS, fallback);
    int count = 1;
    TODAI_IF_SOUND(settings, todai_thread_count(asked, 1, &count, &settings->failure));
    return count;
}

toda_stepper_options todai_read_stepping(todai_settings *settings, const toda_method *method)
{
    toda_stepper_options options = {.size = sizeof options, .kernel = todai_read_kernel(settings)};
    if (method->flags & TODA_METHOD_COMPENSATES)
        options.compensated = todai_setting_switch(settings, "compensated");
    if (method->flags & TODA_METHOD_ADAPTIVE)
        options.fixed_step = todai_setting_switch(settings, "fixed-step");
    if (todai_chooses_its_steps(method, &options))
        options.tolerance = todai_setting_number(settings, "tol", TODAI_POSITIVE, 0);
    /* A method that was built against 1.0 has no such field. */
    if (method->size > offsetof(toda_method, parameter_count) && method->parameter_count > 0) {
        const todai_numbers given = todai_setting_numbers(settings, "parameters", TODAI_ANY_NUMBER);
        options.parameters = given.count ? given.items : NULL;
        options.parameter_count = given.count;
    }
    return options;
}

static todai_range bath_sites(todai_settings *settings, const char *text,
                              const toda_lattice *lattice, size_t items)
{
    const todai_range all = todai_particles_of(lattice);
    if (strcmp(text, "N") == 0 && !todai_is_infinite(lattice))
        return (todai_range){all.first + (int64_t)all.count - 1, 1};
    if (strcmp(text, "all") != 0)
        return (todai_range){todai_text_site(settings, "baths", text), 1};
    if (items > 1 || todai_is_infinite(lattice))
        todai_refuse(settings, "--baths: 'all' must be the only item, on a finite chain");
    return all;
}

void todai_read_baths(todai_settings *settings, const toda_lattice *lattice,
                      toda_stepper_options *options)
{
    options->exchange_rate = todai_setting_number(settings, "exchange", TODAI_POSITIVE, 0);
    const todai_words items = todai_setting_words(settings, "baths");
    toda_bath *baths = NULL;
    for (size_t i = 0; i < items.count; i++) {
        const todai_words parts = todai_text_words(settings, "baths", items.items[i], ':');
        if (parts.count != 3) {
            todai_refuse(settings, "--baths: '%s' is not of the form SITE:TEMPERATURE:FRICTION",
                         items.items[i]);
            return;
        }
        const todai_range sites = bath_sites(settings, parts.items[0], lattice, items.count);
        toda_bath bath = {.site = sites.first};
        bath.temperature = todai_text_number(settings, "baths", parts.items[1], TODAI_NOT_NEGATIVE);
        bath.friction = todai_text_number(settings, "baths", parts.items[2], TODAI_NOT_NEGATIVE);
        if (i == 0)
            baths = todai_settings_allocate(settings, items.count + sites.count, sizeof *baths);
        if (!baths || !todai_is_sound(settings))
            return;
        for (size_t j = 0; j < sites.count; j++, bath.site++)
            baths[options->bath_count++] = bath;
        options->baths = baths;
    }
}
