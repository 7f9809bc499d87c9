/* Turns a splitting into the moves that the engine repeats.
 *
 * The last move of one step and the first of the next are often of one kind, and are then merged.
 * So the engine's state is ahead of the lattice's by the opening moves, which a reader undoes. */
#include <limits.h>

#include "steppers/engine/state.h"

static void add_move(todai_engine *engine, todai_move move)
{
    /* The exact flow of dq/dt = v and dp/dt = -g p. */
    const todai_coefficient rate = engine->lattice->model->of[TODA_PARAMETER_DAMPING];
    move.decay = rate.values ? 0 : expm1(-rate.value * move.drift);
    move.drift = move.decay == 0 ? move.drift : -move.decay / rate.value;
    if (engine->moves)
        engine->moves[engine->move_count] = move;
    engine->move_count++;
}

static void open_with(todai_engine *engine, todai_move move)
{
    engine->opening[engine->opening_count++] = move;
}

/* With one move in a step, y can hold dt p, and the drift needs no multiplication. That pays on
 * polynomial chains. Scaling would round, so compensated sums do without it, and so does whatever
 * reads p. */
static void scale_momenta(todai_engine *engine, double dt)
{
    todai_dynamics *dynamics = &engine->dynamics;
    const todai_model *model = engine->lattice->model;
    dynamics->has_unit_drift = engine->move_count == 1 && !engine->calls_user &&
                               engine->kick_stages == 1 && model->bond.degree != INT_MAX &&
                               !todai_engine_has(engine, TODAI_CARRY_Y) &&
                               !(model->terms & TODAI_TERM_DAMPING) && fabs(dt) > 0x1p-40 &&
                               fabs(dt) < 0x1p40 && (!engine->moves || engine->moves->drift == dt);
    engine->momentum_unit = dynamics->has_unit_drift ? dt : 1;
    for (int i = 0; dynamics->has_unit_drift && engine->moves && i <= engine->opening_count; i++) {
        todai_move *move = i < engine->opening_count ? &engine->opening[i] : engine->moves;
        move->drift /= dt;
        move->kick *= dt;
    }
}

void todai_engine_plan_moves(todai_engine *engine, double dt)
{
    const toda_splitting *table = engine->table;
    const int last = table->stages - 1;
    const double scale = engine->dynamics.scale;
    const double correction = table->corrector * dt * dt * dt * scale * scale;
    /* A reader could undo a kick by a hook that reads the momenta only to second order. */
    const bool corrects = table->corrector != 0,
               opens_with_kick = table->drift[0] == 0 && engine->kick_stages < 4;
    /* Undoing a damped drift could magnify rounding, and a driven one would leave the step. */
    const bool merges_drifts =
        table->drift[0] != 0 && table->kick[last] == 0 && !corrects &&
        !(engine->lattice->model->terms & (TODAI_TERM_DAMPING | TODAI_TERMS_TIMED));
    engine->move_count = engine->opening_count = 0;
    if (corrects)
        open_with(engine, (todai_move){.kick = correction, .corrects = true});
    if (opens_with_kick)
        open_with(engine, (todai_move){.kick = dt * table->kick[0] * scale});
    if (merges_drifts)
        open_with(engine, (todai_move){.drift = -dt * table->drift[last]});

    double until = 0;
    bool has_corrected = !corrects;
    for (int i = opens_with_kick; i <= last - merges_drifts; i++) {
        const double drift = table->drift[i] + (i == 0 && merges_drifts ? table->drift[last] : 0);
        const double kick = table->kick[i] + (i == last && opens_with_kick ? table->kick[0] : 0);
        until = i == last ? 1 : until + table->drift[i];
        const bool corrects_here = corrects && i == last && kick == 0;
        add_move(engine, (todai_move){.drift = dt * drift,
                                      .kick = corrects_here ? 2 * correction : dt * kick * scale,
                                      .until = until,
                                      .corrects = corrects_here});
        has_corrected |= corrects_here;
    }
    if (!has_corrected)
        add_move(engine, (todai_move){.kick = 2 * correction, .until = 1, .corrects = true});
    scale_momenta(engine, dt);
}

double todai_engine_unit(const todai_engine *engine, int place)
{
    const todai_dynamics *dynamics = &engine->dynamics;
    const int tangent = place - dynamics->place[TODAI_TANGENTS];
    const double unit = engine->momentum_unit;
    if (place == dynamics->place[TODAI_HEAT])
        return unit * unit;
    const bool is_tangent = tangent >= 0 && tangent < 2 * dynamics->tangents;
    return place == dynamics->place[TODAI_Y] || (is_tangent && tangent % 2) ? unit : 1;
}

/* Friction reaches one entry further at each stage of a kick. */
int todai_engine_move_reach(const todai_engine *engine)
{
    return engine->farthest +
           (engine->lattice->model->terms & TODAI_TERM_FRICTION ? engine->kick_stages : 0);
}

/* A corrector reaches twice as far as another move. */
int todai_engine_reach(const todai_engine *engine)
{
    return (engine->move_count + engine->dynamics.has_corrector) * todai_engine_move_reach(engine);
}
