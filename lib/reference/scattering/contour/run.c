#include "reference/scattering/contour/run.h"

static void face(workspace *w, const query *q, bool mirrored)
{
    const orientation wanted = orientation_of(q->data, q->time, mirrored), *now = &w->orientation;
    w->query = *q;
    if (now->data == wanted.data && wanted.time == now->time && wanted.sign == now->sign &&
        wanted.reflected == now->reflected)
        return;
    w->orientation = wanted;
    w->quiet = todai_quiet_zone(&wanted);
}

bool todai_run_is_quiet(workspace *w, const run *sites)
{
    const int64_t last = sites->first + sites->count - 1;
    face(w, &sites->query, last < 0);
    return (double)(last < 0 ? -last - 1 : sites->first) >= w->quiet.site;
}

/* Solves the block in double and then, if allowed and needed, precisely. Returns the sites done. */
static int solve_block(workspace *w, run *sites, double first, int span, site_value *values)
{
    const double tolerance = sites->query.data->options.tolerance;
    block plain = {first, span, .worst = 0}, precise = plain;
    if (!sites->skips_double) {
        todai_block_solve(w, &plain);
        for (int i = 0; i < plain.span; i++)
            site_keep_better(&values[i], plain.values[i]);
        sites->finished = plain.worst <= tolerance || sites->precise;
        if (plain.worst <= tolerance || !sites->precise)
            return plain.span;
    }
    sites->skips_double = false;
    todai_block_solve_precisely(w, &precise);
    for (int i = 0; i < precise.span; i++)
        site_keep_better(&values[i], precise.values[i]);
    return precise.span;
}

/* Sites `first` to `first + count - 1` of the workspace's orientation. */
static void solve_forwards(workspace *w, run *sites, int64_t first, int count, site_value *values)
{
    for (int done = 0; done < count && sites->finished;) {
        const int span = count - done < MAX_SPAN ? count - done : MAX_SPAN;
        w->sites_left = count - done;
        done += solve_block(w, sites, (double)(first + done), span, values + done);
        if (w->spent > w->budget || w->out_of_memory ||
            !todai_monitor_advance(sites->query.progress, 0))
            sites->finished = false;
    }
}

/* The first `count` sites of the run, which lie left of the centre. In the mirror, bond n is at
 * -n - 1 and particle n at -n. */
static void solve_mirrored(workspace *w, run *sites, int count)
{
    site_value seen[MAX_RUN + 1];
    for (int i = 0; i <= count; i++)
        seen[i] = site_unsolved(LIMIT_NOT_SOLVED);
    face(w, &sites->query, true);
    solve_forwards(w, sites, -sites->first - count, count + 1, seen);
    for (int i = 0; i < count; i++) {
        const site_value particle = seen[count - i];
        const site_value bond = sites->query.view == TODA_VIEW_QP ? particle : seen[count - 1 - i];
        site_value value = bond.estimate > particle.estimate ? bond : particle;
        if (isfinite(value.estimate)) {
            value.x = bond.x;
            value.y = particle.y;
        }
        sites->values[i] = value;
    }
}

bool todai_run_solve(workspace *w, run *sites)
{
    const int64_t last = sites->first + sites->count - 1;
    const int behind = sites->first >= 0 ? 0 : last < 0 ? sites->count : (int)-sites->first;
    for (int i = 0; i < sites->count; i++)
        sites->values[i] = site_unsolved(LIMIT_NOT_SOLVED);
    sites->finished = true;
    w->goal = sites->goal;
    w->budget = sites->budget;
    w->spent = 0;
    w->out_of_memory = false;
    if (behind)
        solve_mirrored(w, sites, behind);
    if (behind < sites->count) {
        face(w, &sites->query, false);
        solve_forwards(w, sites, sites->first + behind, sites->count - behind,
                       sites->values + behind);
    }
    return !w->out_of_memory;
}
