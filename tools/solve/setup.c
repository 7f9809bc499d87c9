/* Making a new run's chain and stepper from the flags. */
#include <string.h>

#include "common/chain_flags.h"
#include "common/data.h"
#include "common/methods.h"
#include "common/ranks.h"
#include "common/report.h"
#include "common/sites.h"
#include "common/warnings.h"
#include "solve/simulation.h"

void simulation_read_size(simulation *run)
{
    run->members = (size_t)flag_integer("members", 1, TODA_MAX_MEMBERS, 0);
    run->first_member = (uint64_t)flag_integer("first-member", 0, TODA_MAX_SITE_NUMBER, 0);
    run->threads = threads_from_flags(run->members > 0 ? TODA_ALL_THREADS : 1);
    if (run->members > 0 && run->members < (size_t)rank_count())
        fail_usage("%d ranks cannot share %zu members", rank_count(), run->members);
}

static site_range bath_sites(const char *text, const toda_lattice *lattice, size_t items)
{
    if (strcmp(text, "all") != 0)
        return (site_range){
            parse_integer("baths", text, -TODA_MAX_SITE_NUMBER, TODA_MAX_SITE_NUMBER), 1};
    if (items > 1 || is_infinite(lattice))
        fail_usage("--baths: 'all' must be the only item, on a finite chain");
    return particles_of(lattice);
}

static void read_baths(toda_stepper_options *options, const toda_lattice *lattice)
{
    word_list items = flag_words("baths", NULL);
    toda_bath *baths = flags_allocate(items.count + particles_of(lattice).count, sizeof *baths);
    for (size_t i = 0; i < items.count; i++) {
        word_list parts = split_words("baths", items.items[i], ':');
        if (parts.count != 3)
            fail_usage("--baths: '%s' is not of the form SITE:TEMPERATURE:FRICTION",
                       items.items[i]);
        site_range sites = bath_sites(parts.items[0], lattice, items.count);
        double temperature = parse_number("baths", parts.items[1], NOT_NEGATIVE);
        double friction = parse_number("baths", parts.items[2], NOT_NEGATIVE);
        for (size_t j = 0; j < sites.count; j++)
            baths[options->bath_count++] =
                (toda_bath){sites.first + (int64_t)j, temperature, friction};
    }
    options->baths = baths;
}

static bool has_noise(const toda_stepper_options *options)
{
    return options->bath_count > 0 || options->exchange_rate > 0;
}

/* A tangent vector starts in a random direction, but those of a matrix do not. */
static bool needs_seed(const simulation *run, const toda_stepper_options *options)
{
    return has_noise(options) || (run->tangent && !flag_given("tangent-matrix"));
}

uint64_t simulation_seed(const simulation *run, const toda_stepper_options *options, size_t index)
{
    return needs_seed(run, options) ? seed_from_flags(run->first_member + index) : 0;
}

static toda_stepper_options options_from_flags(const simulation *run)
{
    toda_stepper_options options = stepping_from_flags(run->method);
    options.threads = run->members > 0 ? 1 : run->threads;
    if (run->method->flags & TODA_METHOD_BATHS) {
        if (flag_given("baths"))
            read_baths(&options, run->lattice);
        options.exchange_rate = flag_number("exchange", POSITIVE, 0);
    }
    if (has_noise(&options))
        options.generator = generator_from_flags();
    options.seed = simulation_seed(run, &options, 0);
    return options;
}

toda_method *simulation_tangent_method(const toda_method *splitting)
{
    toda_method *made = NULL;
    toda_error error;
    toda_status status = TODA_OK;
    size_t count = 0;
    if (flag_given("tangent-matrix"))
        status = toda_method_tangents(&made, splitting, 0, TODA_TANGENTS_FREE, &error);
    else if (is_observed("exponents", &count))
        status = toda_method_tangents(&made, splitting, count, TODA_TANGENTS_ORTHONORMAL, &error);
    else if (is_observed("lyapunov", &count))
        status = toda_method_tangent(&made, splitting, &error);
    require(status, &error);
    return made;
}

static void check_randomness(const simulation *run)
{
    bool is_random =
        data_is_random(&run->draws) || needs_seed(run, toda_stepper_get_options(run->stepper));
    if (!is_random && flag_given("first-member") && run->members == 0)
        fail_usage("--first-member would have no effect: nothing in this run is random");
    if (is_random && run->members > 1 && flag_given("seed") && !flag_given("streams") &&
        rank_index() == 0)
        note("warning: member i has the seed --seed + i, so ensembles with nearby seeds share "
             "members; --streams independent avoids that");
}

void simulation_create(simulation *run)
{
    const char *data = flag_text("data", NULL);
    const toda_method *method = method_named(flag_text("method", NULL));
    run->title = text_of("%s, %s", data, method->name);
    run->tangent = simulation_tangent_method(method);
    run->method = run->tangent ? run->tangent : method;
    simulation_read_size(run);
    toda_chain chain = chain_from_flags();
    run->draws = random_data_from_flags(data);
    toda_error error;
    if (run->members > 0) {
        run->common = lattice_before_draws(&chain, data);
        require(toda_lattice_clone(&run->lattice, run->common, &error), &error);
    } else {
        run->lattice = lattice_before_draws(&chain, data);
    }
    simulation_watch_calls(run, run->lattice);
    require(draw_data(&run->draws, run->lattice, run->first_member, &error), &error);
    toda_stepper_options options = options_from_flags(run);
    require(toda_stepper_new(&run->stepper, run->lattice, run->method, &options, &error), &error);
    warnings_of(run->lattice);
    run->start_is_due = true;
    check_randomness(run);
}
