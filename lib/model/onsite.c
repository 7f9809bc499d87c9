#include "model/onsite.h"

#include <string.h>

#include "kernels/model/energy.h"

/* Particles whose angles are worked on together, on the stack. */
enum { BLOCK = 256 };

static todai_span all_particles(const todai_model *model)
{
    return (todai_span){0, (ptrdiff_t)model->chain.particles};
}

/* out += factor times the coefficient times q^power, for a power from 0 to 4. */
static inline void add_monomial(todai_coefficient coefficient, todai_span particles, double factor,
                                int power, const double *restrict q, double *restrict out)
{
    if (!coefficient.values && coefficient.value == 0)
        return;
    for (ptrdiff_t i = 0; i < particles.to - particles.from; i++) {
        const double square = power > 1 ? q[i] * q[i] : 1;
        const double monomial = (power % 2 ? q[i] : power == 4 ? square : 1) * square;
        out[i] += factor * todai_coefficient_at(coefficient, particles.from + i) * monomial;
    }
}

/* out += factor A w, where w is sin^2(angle / 2), sin(angle) or cos(angle) for `order` 0, 1 or 2.
 */
static void add_cosine(const todai_model *model, const todai_kernels *kernels, todai_span particles,
                       double factor, int order, const double *q, double *out)
{
    if (!(model->terms & TODAI_TERM_ONSITE_COSINE))
        return;
    const todai_coefficient phases = {0, model->phases};
    const double scale = order == 0 ? 0.5 : 1, wavenumber = model->wavenumber;
    for (ptrdiff_t from = particles.from; from < particles.to; from += BLOCK) {
        const todai_span block = todai_span_within((todai_span){from, from + BLOCK}, particles);
        const ptrdiff_t count = block.to - from, done = from - particles.from;
        double angles[BLOCK], waves[BLOCK];
        for (ptrdiff_t i = 0; i < count; i++)
            angles[i] = scale * (wavenumber * q[done + i] + todai_coefficient_at(phases, from + i));
        kernels->sines(angles, order < 2 ? waves : NULL, order < 2 ? NULL : waves, count);
        if (order == 0)
            kernels->multiply(waves, waves, count);
        add_monomial(model->of[TODA_PARAMETER_ONSITE_COSINE], block, factor, 1, waves, out + done);
    }
}

void todai_onsite_kick(const todai_model *model, const todai_kernels *kernels, double h,
                       const double *q, double *out)
{
    const todai_span all = all_particles(model);
    add_monomial(model->of[TODA_PARAMETER_FORCE], all, h, 0, q, out);
    if (!(model->terms & TODAI_TERMS_ONSITE))
        return;
    add_monomial(model->of[TODA_PARAMETER_ONSITE_K2], all, -h, 1, q, out);
    add_monomial(model->of[TODA_PARAMETER_ONSITE_K4], all, -h, 3, q, out);
    add_cosine(model, kernels, all, -h * model->wavenumber, 1, q, out);
}

void todai_onsite_curvatures(const todai_model *model, const todai_kernels *kernels,
                             const double *q, double *out)
{
    const todai_span all = all_particles(model);
    memset(out, 0, model->chain.particles * sizeof *out);
    add_monomial(model->of[TODA_PARAMETER_ONSITE_K2], all, 1, 0, q, out);
    add_monomial(model->of[TODA_PARAMETER_ONSITE_K4], all, 3, 2, q, out);
    add_cosine(model, kernels, all, model->wavenumber * model->wavenumber, 2, q, out);
}

void todai_onsite_add_energies(const todai_model *model, const todai_kernels *kernels,
                               todai_span particles, const double *q, double *out)
{
    const todai_coefficient k2 = model->of[TODA_PARAMETER_ONSITE_K2];
    const todai_coefficient k4 = model->of[TODA_PARAMETER_ONSITE_K4];
    if (k2.values || k4.values) {
        add_monomial(k2, particles, 0.5, 2, q, out);
        add_monomial(k4, particles, 0.25, 4, q, out);
    } else if (model->terms & TODAI_TERM_ONSITE_POLYNOMIAL) {
        todai_energy_kernels_best()->polynomial((double[]){k2.value / 2, 0, k4.value / 4}, q, out,
                                                out, particles.to - particles.from);
    }
    add_monomial(model->of[TODA_PARAMETER_FORCE], particles, -1, 1, q, out);
    add_cosine(model, kernels, particles, 2, 0, q, out);
}
