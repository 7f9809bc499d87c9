/* The built-in methods and those of --plugin, and the flags that say how to run them. */
#ifndef TOOLS_METHODS_H
#define TOOLS_METHODS_H

#include <toda/toda.h>

#include "common/flags.h"

typedef struct method_list {
    size_t count;
    const toda_method **items;
} method_list;

/* The methods of every --plugin; none without it. */
method_list plugin_methods(void);

/* --method as a list, where "all" is every method. By default the paper's, if `with_paper`, and
 * then the plugin's. */
method_list methods_from_flags(bool with_paper);

/* A reference's name, and what it is. */
const char *solver_title(toda_solver solver);

/* --threads, as a real count. The default is all. */
int threads_from_flags(void);

/* Those of --kernel, --tol, --fixed-step, --compensated and --parameters that `method` honours. */
toda_stepper_options stepping_from_flags(const toda_method *method);

#endif
