#include "steppers/adaptive/contacts.h"

#include <math.h>

#include "core/memory.h"
#include "core/status.h"
#include "model/model.h"

/* A retry aims at this part of the way to a contact, since the way is only interpolated. */
#define APPROACH 0.98

/* An exponential force may grow by this many factors of e in a step. Each method's own estimate
 * still sees such growth, while it misses a force that was below round-off at its stages. */
#define MOST_GROWTH 4.0

enum {
    PROBES = 8,       /* points of a step at which a user's potential is asked */
    STACK_BONDS = 512 /* up to this many, probing needs no allocation */
};

/* A bond's strain at both ends of a step, and its rates there times the step. */
typedef struct path {
    double start, end, start_rate, end_rate;
} path;

static double wall_velocity(const toda_chain *chain, int64_t site, double time)
{
    double sum = 0;
    for (const toda_drive *drive = chain->drives; drive < chain->drives + chain->drive_count;
         drive++)
        if (drive->site == site)
            sum +=
                drive->amplitude * drive->frequency * cos(drive->frequency * time + drive->phase);
    return sum;
}

static double velocity(const toda_lattice *lattice, const double *momenta, double time,
                       ptrdiff_t entry)
{
    if ((lattice->model->terms & TODAI_TERM_DRIVEN_WALL) &&
        (entry == 0 || entry == (ptrdiff_t)lattice->count))
        return wall_velocity(&lattice->chain, entry, time);
    if (entry == (ptrdiff_t)lattice->count) {
        if (lattice->chain.ends != TODA_ENDS_PERIODIC)
            return 0;
        entry = 0;
    }
    return momenta[entry] * (lattice->inverse_masses ? lattice->inverse_masses[entry] : 1);
}

static path path_of(const todai_contact_step *step, ptrdiff_t bond)
{
    const toda_lattice *lattice = step->lattice;
    const double *before = step->frame->start_y, *after = step->frame->y;
    const double start = lattice->time, end = start + step->dt;
    return (path){
        step->frame->start_x[bond], step->frame->x[bond],
        step->dt *
            (velocity(lattice, before, start, bond + 1) - velocity(lattice, before, start, bond)),
        step->dt * (velocity(lattice, after, end, bond + 1) - velocity(lattice, after, end, bond))};
}

/* Hermite's cubic, at the fraction s of the step. */
static double strain_at(const path *p, double s)
{
    const double change = p->end - p->start;
    return p->start + s * (change + (1 - s) * ((1 - s) * (p->start_rate - change) -
                                               s * (p->end_rate - change)));
}

/* About where the bond turns round; 1 if it does not. */
static double turn_of(const path *p)
{
    return p->start_rate * p->end_rate < 0 ? p->start_rate / (p->start_rate - p->end_rate) : 1;
}

static double spring_of(const todai_model *model, ptrdiff_t bond)
{
    return model->chain.springs ? model->chain.springs[bond] : 1;
}

/* No formula has its order where beads meet or part, since the force is not smooth there. So a step
 * may cross that point only if the whole impulse of the contact is within the tolerance. */
static double hertz_fraction(const todai_contact_step *step, ptrdiff_t bond)
{
    const todai_model *model = step->lattice->model;
    const double contact = todai_coefficient_at(model->of[TODA_PARAMETER_OVERLAP], bond);
    const path p = path_of(step, bond);
    const double turn = turn_of(&p);
    const double first = contact - p.start, middle = contact - strain_at(&p, turn),
                 last = contact - p.end;
    const bool crosses_early = (first > 0) != (middle > 0);
    if (!crosses_early && (middle > 0) == (last > 0))
        return 1;
    const todai_bond parameters = todai_model_bond(model, bond);
    const double force = spring_of(model, bond) * parameters.stiffness *
                         pow(fmax(first, fmax(middle, last)), parameters.exponent - 1);
    const double excess = force * fabs(step->dt) / step->allowed;
    if (excess <= 1)
        return 1;
    const double crossing = crosses_early ? turn * first / (first - middle)
                                          : turn + (1 - turn) * middle / (middle - last);
    /* From the point itself, the impulse goes as the step when parting and as its nth power when
     * meeting. */
    return fmax(APPROACH * crossing, 0.5 * pow(excess, first > 0 ? -1 : -1 / parameters.exponent));
}

static double exponential_fraction(const todai_contact_step *step, ptrdiff_t bond)
{
    const todai_model *model = step->lattice->model;
    const double decay = todai_coefficient_at(model->of[TODA_PARAMETER_DECAY], bond);
    const double first = decay * step->frame->start_x[bond];
    if (first <= MOST_GROWTH)
        return 1;
    const path p = path_of(step, bond);
    const double growth = first - fmin(decay * p.end, decay * strain_at(&p, turn_of(&p)));
    if (growth <= MOST_GROWTH)
        return 1;
    const double scale =
        spring_of(model, bond) * todai_model_bond(model, bond).stiffness / fabs(decay);
    /* How far it can grow before its impulse matters. */
    const double harmless = first - log(scale * fabs(step->dt) / step->allowed);
    return growth <= harmless ? 1 : APPROACH * fmax(harmless, MOST_GROWTH) / growth;
}

/* The force is a power of the distance, which may at most halve. */
static double power_fraction(const todai_contact_step *step, ptrdiff_t bond)
{
    const double spacing =
        todai_coefficient_at(step->lattice->model->of[TODA_PARAMETER_SPACING], bond);
    const path p = path_of(step, bond);
    const double most = (spacing + p.start) / 2,
                 closing = p.start - fmin(p.end, strain_at(&p, turn_of(&p)));
    return closing <= most ? 1 : APPROACH * most / closing;
}

typedef double bond_test(const todai_contact_step *step, ptrdiff_t bond);

static inline double least_fraction(const todai_contact_step *step, bond_test *test)
{
    double least = 1;
    for (ptrdiff_t bond = 0, bonds = todai_lattice_live_bonds(step->lattice).to; bond < bonds;
         bond++) {
        const double fraction = test(step, bond);
        least = fraction < least ? fraction : least;
    }
    return least;
}

static toda_status ask_slopes(const todai_contact_step *step, const double *strains, double *slopes,
                              toda_error *error)
{
    const toda_lattice *lattice = step->lattice;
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
static toda_status probe(const todai_contact_step *step, ptrdiff_t bonds, double *work,
                         double *fraction, toda_error *error)
{
    const toda_frame *frame = step->frame;
    double *first = work, *later = work + bonds, *strains = later + bonds;
    TODAI_TRY(ask_slopes(step, frame->start_x, first, error));
    TODAI_TRY(ask_slopes(step, frame->x, later, error));
    bool flies = false;
    for (ptrdiff_t i = 0; i < bonds; i++)
        flies |= (first[i] == 0 || later[i] == 0) &&
                 fabs(frame->x[i] - frame->start_x[i]) > step->allowed;
    for (int j = 1; flies && j <= PROBES && *fraction == 1; j++) {
        for (ptrdiff_t i = 0; i < bonds; i++) {
            const path p = path_of(step, i);
            strains[i] = j == PROBES ? p.end : strain_at(&p, (double)j / PROBES);
        }
        TODAI_TRY(ask_slopes(step, strains, later, error));
        for (ptrdiff_t i = 0; i < bonds; i++)
            if ((first[i] == 0) != (later[i] == 0) &&
                fabs((first[i] + later[i]) * step->dt) > step->allowed)
                *fraction = fmax(j - 1, 1) / PROBES;
    }
    return TODA_OK;
}

static toda_status check_callback(const todai_contact_step *step, double *fraction,
                                  toda_error *error)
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

double todai_contacts_safe_amplitude(const toda_lattice *lattice)
{
    const todai_model *model = lattice->model;
    if (model->potential->family == TODAI_FAMILY_POLYNOMIAL || lattice->form != TODA_VIEW_STRAIN)
        return INFINITY;
    /* An exponential force cannot hide unless some bond starts well beyond its range. */
    const todai_coefficient decay = model->of[TODA_PARAMETER_DECAY];
    double steepest = decay.values ? 0 : fabs(decay.value);
    for (ptrdiff_t i = 0, bonds = decay.values ? todai_lattice_live_bonds(lattice).to : 0;
         i < bonds; i++)
        steepest = fmax(steepest, fabs(decay.values[i]));
    return steepest > 0 ? MOST_GROWTH / steepest : 0;
}

toda_status todai_contacts_check(const todai_contact_step *step, double *fraction,
                                 toda_error *error)
{
    *fraction = 1;
    const toda_chain *chain = &step->lattice->chain;
    /* A cubic follows a wall only for a small part of its period. */
    for (size_t i = 0; i < chain->drive_count; i++)
        if (todai_chain_is_wall(chain, chain->drives[i].site) &&
            fabs(chain->drives[i].frequency * step->dt) > 0.5)
            *fraction = fmin(*fraction, 0.4 / fabs(chain->drives[i].frequency * step->dt));
    if (*fraction < 1)
        return TODA_OK;
    switch (step->lattice->model->potential->family) {
    case TODAI_FAMILY_POLYNOMIAL:
    case TODAI_FAMILY_ROTOR:
        break;
    case TODAI_FAMILY_TODA:
    case TODAI_FAMILY_MORSE:
        if (step->amplitude > todai_contacts_safe_amplitude(step->lattice))
            *fraction = least_fraction(step, exponential_fraction);
        break;
    case TODAI_FAMILY_LENNARD_JONES:
        *fraction = least_fraction(step, power_fraction);
        break;
    case TODAI_FAMILY_HERTZ:
        *fraction = least_fraction(step, hertz_fraction);
        break;
    case TODAI_FAMILY_CALLBACK:
        return check_callback(step, fraction, error);
    }
    return TODA_OK;
}

double todai_contacts_amplitude(const toda_lattice *lattice, double largest_entry)
{
    const todai_model *model = lattice->model;
    if (model->potential->family != TODAI_FAMILY_HERTZ)
        return largest_entry;
    const double *x = lattice->x + todai_lattice_offset(lattice);
    const double *y = lattice->y + todai_lattice_offset(lattice);
    double largest = 0;
    for (size_t i = 0; i < lattice->count; i++)
        largest = fmax(largest, fabs(y[i]));
    for (ptrdiff_t i = 0, bonds = todai_lattice_live_bonds(lattice).to; i < bonds; i++)
        largest = fmax(
            largest, fabs(fmin(x[i], todai_coefficient_at(model->of[TODA_PARAMETER_OVERLAP], i))));
    return largest > 0 ? largest : largest_entry;
}
