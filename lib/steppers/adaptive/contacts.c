#include "steppers/adaptive/contacts.h"

#include "core/memory.h"
#include "core/status.h"
#include "model/arrays.h"
#include "steppers/adaptive/hazards.h"

/* A retry aims at this part of the way to a contact, since the way is only interpolated. */
#define APPROACH 0.98

enum {
    PROBES = 8,       /* points of a step at which a user's potential is asked */
    STACK_BONDS = 512 /* up to this many, probing needs no allocation */
};

static toda_status ask_slopes(const todai_trial *step, const double *strains, double *slopes,
                              toda_error *error)
{
    const toda_lattice *lattice = step->lattice;
    ++*step->forces;
    const int code = todai_model_bonds(lattice->model, lattice->first, 0,
                                       (size_t)todai_lattice_live_bonds(lattice).to, strains, NULL,
                                       slopes, NULL);
    if (code)
        return TODAI_FAIL(error, TODA_ERROR_CALLBACK,
                          "the potential's callback returned %d in the step from t = %.15g", code,
                          lattice->time);
    return TODA_OK;
}

/* In a user's potential, a contact opens or closes where the force starts or stops being exactly
 * 0. `work` has three numbers for each bond. */
static toda_status probe(const todai_trial *step, ptrdiff_t bonds, double *work, double *fraction,
                         toda_error *error)
{
    const toda_frame *frame = &step->frame->shown;
    double *first = work, *later = work + bonds, *strains = later + bonds;
    TODAI_TRY(ask_slopes(step, frame->start_x, first, error));
    TODAI_TRY(ask_slopes(step, frame->x, later, error));
    bool flies = false;
    for (ptrdiff_t i = 0; i < bonds; i++)
        flies |= (first[i] == 0 || later[i] == 0) &&
                 fabs(frame->x[i] - frame->start_x[i]) > step->allowed;
    for (int j = 1; flies && j <= PROBES && *fraction == 1; j++) {
        for (ptrdiff_t i = 0; i < bonds; i++) {
            const todai_path p = todai_trial_bond(step, i);
            strains[i] = j == PROBES ? p.end : todai_path_at(&p, (double)j / PROBES);
        }
        TODAI_TRY(ask_slopes(step, strains, later, error));
        for (ptrdiff_t i = 0; i < bonds; i++)
            if ((first[i] == 0) != (later[i] == 0) &&
                fabs((first[i] + later[i]) * step->dt) > step->allowed)
                *fraction = fmax(j - 1, 1) / PROBES;
    }
    return TODA_OK;
}

static toda_status check_callback(const todai_trial *step, double *fraction, toda_error *error)
{
    const ptrdiff_t bonds = todai_lattice_live_bonds(step->lattice).to;
    double small[3 * STACK_BONDS];
    double *work = bonds <= STACK_BONDS ? small : todai_allocate(3 * (size_t)bonds, sizeof *work);
    if (!work)
        return TODAI_OUT_OF_MEMORY(error, "the search for contacts");
    const toda_status status = bonds ? probe(step, bonds, work, fraction, error) : TODA_OK;
    if (work != small)
        todai_free(work);
    return status;
}

/* A method need not follow a wall that touches nothing, so a cubic may know nothing of its way. */
static bool follows_wall(const todai_trial *step, ptrdiff_t wall)
{
    const todai_model *model = step->lattice->model;
    const double time = step->lattice->time;
    const todai_path path = {
        todai_model_drive(model, wall, time), todai_model_drive(model, wall, time + step->dt),
        todai_trial_travel(step, wall, false), todai_trial_travel(step, wall, true)};
    const double rounding = todai_shortest_step(time) * fabs(path.start_rate / step->dt) +
                            8 * DBL_EPSILON * fabs(path.start);
    /* No period divides both of these. */
    const double parts[] = {0.381966011250105, 0.707106781186548};
    for (int i = 0; i < 2; i++)
        if (fabs(todai_model_drive(model, wall, time + parts[i] * step->dt) -
                 todai_path_at(&path, parts[i])) >
            todai_path_bulge(&path) / 32 + step->allowed + rounding)
            return false;
    return true;
}

double todai_contacts_safe_amplitude(const toda_stepper *stepper)
{
    if (stepper->lattice->model->chain.callback)
        return -1;
    return stepper->hazards ? stepper->hazards->safe_amplitude : INFINITY;
}

toda_status todai_contacts_check(const toda_stepper *stepper, const todai_trial *step,
                                 double *fraction, toda_error *error)
{
    const toda_lattice *lattice = step->lattice;
    *fraction = 1;
    if (step->amplitude <= todai_contacts_safe_amplitude(stepper))
        return TODA_OK;
    if ((lattice->model->terms & TODAI_TERM_DRIVEN_WALL) &&
        !(follows_wall(step, 0) && follows_wall(step, (ptrdiff_t)lattice->count)))
        *fraction = 0.5;
    else if (lattice->model->chain.callback)
        TODAI_TRY(check_callback(step, fraction, error));
    const double clear = stepper->hazards ? todai_hazards_clear_part(stepper->hazards, step) : 1;
    *fraction = todai_smaller(*fraction, clear < 1 ? APPROACH * clear : 1);
    return TODA_OK;
}

double todai_contacts_amplitude(const toda_stepper *stepper, double largest_entry)
{
    const toda_lattice *lattice = stepper->lattice;
    if (!stepper->hazards ||
        !(stepper->hazards->of_bonds & (TODAI_HAZARD_KINK | TODAI_HAZARD_JUMP)))
        return largest_entry;
    const ptrdiff_t offset = todai_lattice_offset(lattice),
                    bonds = todai_lattice_live_bonds(lattice).to;
    double largest = stepper->kernels->magnitude(lattice->y + offset, (ptrdiff_t)lattice->count);
    for (ptrdiff_t from = 0; from < bonds && largest < largest_entry; from += STACK_BONDS) {
        const ptrdiff_t count = todai_clamp(bonds - from, 0, STACK_BONDS);
        const double *r = lattice->x + offset + from;
        double curvatures[STACK_BONDS];
        todai_bond_derivatives(lattice->model, stepper->kernels, dd_of(lattice->time),
                               lattice->first + from, (todai_span){from, from + count},
                               TODAI_CURVATURE, r, curvatures);
        for (ptrdiff_t i = 0; i < count; i++)
            largest = todai_larger(largest, curvatures[i] != 0 ? fabs(r[i]) : 0);
    }
    return largest > 0 ? largest : largest_entry;
}
