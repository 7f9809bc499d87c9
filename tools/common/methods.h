/* The built-in methods and those of --plugin, and the flags that say how to run them. */
#ifndef TOOLS_METHODS_H
#define TOOLS_METHODS_H

#include <toda/toda.h>

#include "common/flags.h"
#include "common/parallel.h"

#define PLUGIN_FLAG                                                                                \
    {                                                                                              \
        "plugin", "FILE.so", "load a user's methods", "a method of the plugin"                     \
    }

typedef struct method_list {
    size_t count;
    const toda_method **items;
} method_list;

extern const flag_group stepping_flags;

/* The methods of --plugin; none without it. */
method_list plugin_methods(void);

/* For an unknown name, the first returns NULL and the second fails. */
const toda_method *method_if_known(const char *name);
const toda_method *method_named(const char *name);

/* --method as a list, where "all" is every method. By default the paper's, if `with_paper`, and
 * then the plugin's. */
method_list methods_from_flags(bool with_paper);

/* A reference's name, and what it is. */
const char *solver_title(toda_solver solver);

toda_kernel kernel_from_flags(void);

/* --threads, as the library takes it. */
int threads_from_flags(int fallback);

/* Those of --kernel, --tol, --fixed-step, --compensated and --parameters that `method` honours. */
toda_stepper_options stepping_from_flags(const toda_method *method);

bool chooses_its_steps(const toda_method *method, const toda_stepper_options *options);

#endif
