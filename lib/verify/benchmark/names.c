#include <toda/benchmark.h>

#define NAME_AT(names, index)                                                                      \
    ((size_t)(index) < sizeof(names) / sizeof *(names) ? (names)[index] : NULL)

const char *toda_convention_name(toda_convention convention)
{
    static const char *const names[] = {"stated", "tables"};
    return NAME_AT(names, convention);
}

const char *toda_region_name(toda_region region)
{
    static const char *const names[] = {"soliton",       "dispersive",       "chain",
                                        "soliton-right", "dispersive-right", "whole"};
    return NAME_AT(names, region);
}

const char *toda_solver_name(toda_solver solver)
{
    static const char *const names[] = {"auto", "ist", "extended", "quickest", "wave"};
    return NAME_AT(names, solver);
}
