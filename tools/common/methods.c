#include "common/methods.h"

#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "common/report.h"

enum { MOST_PLUGIN_METHODS = 256 };

static void check_plugin_method(const char *path, size_t index, method_list known,
                                const toda_method *method)
{
    if (method->size < offsetof(toda_method, create) || !method->name)
        fail("%s: method %zu lacks its size or its name", path, index);
    const toda_method *built_in = NULL;
    bool is_taken = toda_method_find(&built_in, method->name, NULL) == TODA_OK ||
                    strcmp(method->name, "all") == 0;
    for (int solver = 0; solver <= TODA_SOLVER_QUICKEST; solver++)
        is_taken |= strcmp(method->name, toda_solver_name((toda_solver)solver)) == 0;
    for (size_t i = 0; i < known.count; i++)
        is_taken |= strcmp(method->name, known.items[i]->name) == 0;
    if (is_taken)
        fail("%s: the method name '%s' is taken", path, method->name);
}

/* Adds its methods to the list. It stays loaded until the command ends. */
static void load_plugin(const char *path, method_list *list)
{
    /* A bare name would be looked for among the system's libraries. */
    char *located = text_of("%s%s", strchr(path, '/') ? "" : "./", path);
    void *library = dlopen(located, RTLD_NOW | RTLD_LOCAL);
    free(located);
    if (!library)
        fail("cannot load the plugin: %s", dlerror());
    void *symbol = dlsym(library, "toda_plugin_method");
    if (!symbol)
        fail("%s does not define toda_plugin_method()", path);
    const toda_method *(*method_at)(size_t) = NULL;
    memcpy(&method_at, &symbol, sizeof method_at);
    size_t index = 0;
    for (const toda_method *method; (method = method_at(index)); index++) {
        if (index == MOST_PLUGIN_METHODS)
            fail("%s has more than %d methods", path, MOST_PLUGIN_METHODS);
        check_plugin_method(path, index, *list, method);
        list->items[list->count++] = method;
    }
    if (index == 0)
        fail("%s has no methods", path);
}

method_list plugin_methods(void)
{
    static method_list loaded;
    if (loaded.items || !flag_given("plugin"))
        return loaded;
    /* Repeats of the flag are joined by commas, which one file's name may hold too. */
    const char *whole = flag_text("plugin", NULL);
    word_list paths =
        access(whole, F_OK) == 0 ? (word_list){1, &whole} : flag_word_set("plugin", NULL);
    loaded.items = flags_allocate(paths.count * MOST_PLUGIN_METHODS, sizeof(toda_method *));
    for (size_t i = 0; i < paths.count; i++)
        load_plugin(paths.items[i], &loaded);
    return loaded;
}

static const toda_method *method_named(const char *name)
{
    const toda_method *method = NULL;
    if (toda_method_find(&method, name, NULL) == TODA_OK)
        return method;
    method_list plugin = plugin_methods();
    for (size_t i = 0; i < plugin.count; i++)
        if (strcmp(plugin.items[i]->name, name) == 0)
            return plugin.items[i];
    fail_usage("unknown method '%s'; 'toda list' names them all", name);
}

static method_list built_in_then_plugin(size_t built_in)
{
    method_list plugin = plugin_methods();
    method_list list = {built_in + plugin.count, NULL};
    list.items = flags_allocate(list.count, sizeof(toda_method *));
    for (size_t i = 0; i < list.count; i++)
        list.items[i] = i < built_in ? toda_method_at(i) : plugin.items[i - built_in];
    return list;
}

method_list methods_from_flags(bool with_paper)
{
    word_list names = flag_word_set("method", NULL);
    if (names.count == 0)
        return built_in_then_plugin(with_paper ? TODA_PAPER_METHODS : 0);
    if (names.count == 1 && strcmp(names.items[0], "all") == 0)
        return built_in_then_plugin(toda_method_count());
    method_list list = {names.count, flags_allocate(names.count, sizeof(toda_method *))};
    for (size_t i = 0; i < names.count; i++)
        list.items[i] = method_named(names.items[i]);
    return list;
}

const char *solver_title(toda_solver solver)
{
    if (solver == TODA_SOLVER_WAVE)
        return "wave (the solitary wave or orbit itself)";
    return solver == TODA_SOLVER_IST ? "ist (inverse scattering)"
                                     : "extended (Taylor series in double-double)";
}

int threads_from_flags(void)
{
    bool is_all = strcmp(flag_text("threads", "all"), "all") == 0;
    return toda_thread_count(is_all ? TODA_ALL_THREADS
                                    : (int)flag_integer("threads", 1, TODA_MAX_THREADS, 1));
}

toda_stepper_options stepping_from_flags(const toda_method *method)
{
    toda_stepper_options options = {.size = sizeof options};
    toda_error error;
    require(toda_study_stepping(flags_study(), method, &options, &error), &error);
    return options;
}
