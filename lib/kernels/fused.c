/* The fused runs of polynomial chains, and the choice among all fused runs. */
#include "kernels/fused_pass.h"

#if defined(TODAI_SET_PORTABLE)
#define WITH_RIDERS(RUN, name, shape) RUN(name, shape, 0)
#define SEPTIC_RUNS(RUN)
#else
#define WITH_RIDERS(RUN, name, shape)                                                              \
    WITH_WEIGHTS(RUN, name, shape, 0)                                                              \
    RUN(name##_onsite, shape, ONSITE)                                                              \
    RUN(name##_tangent, shape, TANGENT)                                                            \
    RUN(name##_corrector, shape, CORRECTOR)                                                        \
    WITH_WEIGHTS(RUN, name##_verlet, shape, VERLET)                                                \
    RUN(name##_verlet_onsite, shape, VERLET | ONSITE)                                              \
    RUN(name##_odd_sites, shape, VERLET | ONSITE | ODD_SEPTIC_SITES)                               \
    RUN(name##_septic_sites, shape, VERLET | ONSITE | SEPTIC_SITES)                                \
    RUN(name##_verlet_tangent, shape, VERLET | TANGENT)                                            \
    RUN(name##_sums, shape, VERLET | SUMS)                                                         \
    RUN(name##_masses_sums, shape, VERLET | MASSES | SUMS)                                         \
    RUN(name##_onsite_sums, shape, VERLET | ONSITE | SUMS)
#define SEPTIC_RUNS(RUN)                                                                           \
    RUN(odd_septic, TODAI_SHAPE_ODD_SEPTIC, 0)                                                     \
    RUN(odd_septic_verlet, TODAI_SHAPE_ODD_SEPTIC, VERLET)                                         \
    RUN(septic, TODAI_SHAPE_SEPTIC, 0)                                                             \
    RUN(septic_verlet, TODAI_SHAPE_SEPTIC, VERLET)
#endif

#define POLYNOMIAL_RUNS(RUN)                                                                       \
    WITH_RIDERS(RUN, harmonic, TODAI_SHAPE_HARMONIC)                                               \
    WITH_RIDERS(RUN, alpha, TODAI_SHAPE_ALPHA)                                                     \
    WITH_RIDERS(RUN, beta, TODAI_SHAPE_BETA)                                                       \
    WITH_RIDERS(RUN, alpha_beta, TODAI_SHAPE_ALPHA_BETA)                                           \
    SEPTIC_RUNS(RUN)

#define LIST_RUN(name, shape, riders) KERNEL(run_##name),
#define LIST_RECIPE(name, shape, riders) {shape, riders},

POLYNOMIAL_RUNS(DECLARE_RUN)
POLYNOMIAL_RUNS(DEFINE_RUN)

const fused_run KERNEL(fused_runs)[] = {NULL, POLYNOMIAL_RUNS(LIST_RUN) TODA_RUNS(LIST_RUN)};

static bool has_only_fused_riders(const todai_dynamics *dynamics)
{
    return !dynamics->has_other_terms && !todai_has_array(dynamics, TODAI_CARRY_X) &&
           dynamics->tangents <= 1 && !dynamics->has_tangent_displacements;
}

static int number_of(todai_shape shape, unsigned riders)
{
    static const recipe recipes[] = {POLYNOMIAL_RUNS(LIST_RECIPE) TODA_RUNS(LIST_RECIPE)};
    for (size_t i = 0; i < sizeof recipes / sizeof *recipes; i++)
        if (recipes[i].shape == shape && recipes[i].riders == riders)
            return (int)i + 1;
    return 0;
}

int KERNEL(fused_number)(const todai_dynamics *dynamics, bool is_bare)
{
    if (!has_only_fused_riders(dynamics))
        return 0;
    const unsigned riders =
        (todai_has_array(dynamics, TODAI_INVERSE_MASSES) ? MASSES : 0) |
        (todai_has_array(dynamics, TODAI_SPRINGS) ? SPRINGS : 0) |
        (dynamics->has_displacements ? ONSITE : 0) |
        (dynamics->onsite_shape == TODAI_SHAPE_ODD_SEPTIC ? ODD_SEPTIC_SITES : 0) |
        (dynamics->onsite_shape == TODAI_SHAPE_SEPTIC ? SEPTIC_SITES : 0) |
        (todai_has_array(dynamics, TODAI_KINETIC_SUM) && !is_bare ? SUMS : 0) |
        (dynamics->tangents ? TANGENT : 0) | (dynamics->has_corrector ? CORRECTOR : 0);
    const int verlet =
        dynamics->has_unit_drift && !is_bare ? number_of(dynamics->shape, riders | VERLET) : 0;
    return verlet ? verlet : number_of(dynamics->shape, riders);
}
