#include "reference/scattering/common/site.h"

#include <float.h>
#include <stdbool.h>

#include "core/exponential.h"

dd todai_log1p(dd excess)
{
    const double x = excess.hi;
    if (fabs(x) < 1e-6) /* The series is then good to 1e-24 of x. */
        return dd_add_double(excess, x * x * (-0.5 + x * (1.0 / 3 - x / 4)));
    const dd whole = dd_add_double(excess, 1);
    return whole.hi > 0 ? todai_dd_log(whole) : dd_of(NAN);
}

static dd x_of(toda_view view, const site_state *state)
{
    const dd exponent = dd_scale(state->strain, -0.5);
    switch (view) {
    case TODA_VIEW_AB:
        return dd_scale(todai_dd_exp(exponent), 0.5);
    case TODA_VIEW_DEVIATION:
        return dd_scale(todai_dd_expm1(exponent), 0.5);
    case TODA_VIEW_QP:
        return state->q;
    case TODA_VIEW_STRAIN:
        break;
    }
    return state->strain;
}

static bool is_flaschka(toda_view view)
{
    return view == TODA_VIEW_AB || view == TODA_VIEW_DEVIATION;
}

/* y over b. */
static double y_factor(toda_view view)
{
    return is_flaschka(view) ? 1 : -2;
}

site_value todai_site_read(toda_view view, const site_state *state)
{
    /* Adding 0 turns -0 into 0. */
    const double x = x_of(view, state).hi + 0.0, y = y_factor(view) * state->b.hi + 0.0;
    if (!isfinite(x + y))
        return site_unsolved(LIMIT_ROUNDING);
    return (site_value){x, y, DBL_EPSILON / 2 * fmax(fabs(x), fabs(y)), LIMIT_RESULT};
}

static double larger(double x_error, double y_error)
{
    return isnan(x_error + y_error) ? INFINITY : fmax(x_error, y_error);
}

double todai_site_error(toda_view view, const site_state *state, site_error error)
{
    const double x_error = is_flaschka(view)
                               ? exp(-state->strain.hi / 2) * expm1(error.strain / 2) / 2
                           : view == TODA_VIEW_QP ? error.q
                                                  : error.strain;
    return larger(x_error, fabs(y_factor(view)) * error.b);
}

double todai_site_distance(toda_view view, const site_state *one, const site_state *other)
{
    const site_error apart = {fabs(dd_subtract(one->strain, other->strain).hi),
                              fabs(dd_subtract(one->b, other->b).hi),
                              fabs(dd_subtract(one->q, other->q).hi)};
    /* Measured from the weaker bond, the error in a is exact. */
    return todai_site_error(view, one->strain.hi > other->strain.hi ? one : other, apart);
}

double todai_site_amplitude(const site_state *states, int count, int index)
{
    double amplitude = 0;
    for (int i = index ? index - 1 : 0; i <= index + 1 && i < count; i++)
        amplitude =
            fmax(amplitude, fabs(expm1(-states[i].strain.hi / 2)) + 2 * fabs(states[i].b.hi));
    return amplitude;
}
