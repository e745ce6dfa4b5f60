#include "fit/select/auto.h"

#include <math.h>

#include "fit/select/advice.h"
#include "fit/select/ladder.h"
#include "fit/select/method.h"
#include "fit/select/preview.h"
#include "fit/sums/tailoring.h"

enum {
    LEAST_ROWS = 50,
    PATIENCE = 2, /* a symmetric target gains only at every other order */
    RIDGE_LEVELS = 3,
};

/* The budget is counted in arithmetic, not by the clock, so that a run can be repeated. */
static const double FLOPS_A_SECOND = 2e10;

/* How far one group has come. */
struct climber {
    struct vr_group *group;
    struct vr_stops *stops;
    double spent; /* flops */
    size_t rungs, highest_order;
    size_t idle; /* rungs of this ladder since one last won */
};

struct search {
    struct vr_fitting *fitting;
    struct vr_groups groups;
    struct climber *climbers;
    double budget;    /* flops, for each group */
    double allowance; /* beyond that, for the parameters, on this ladder */
    const struct vr_set *latest;
    const char *first_reason; /* why a method that looked right could not be used */
};

/* Returns how many methods there are, or -1. */
static int list_methods(const struct vr_fitting *fitting, const struct vr_mix *mix,
                        struct vr_method methods[4])
{
    const struct vr_fit_request *request = fitting->request;
    const struct vr_draws *draws = fitting->draws;
    double count = (double)mix->count;
    bool slow = draws->time > 2;
    int listed = 1;

    if (vr_choose_method(fitting, mix, &methods[0]) != 0)
        return -1;
    if (methods[0].criterion != &vr_criterion_variance || mix->own != NULL)
        return listed;
    if (request->criterion == NULL && slow && count < draws->ess / 4)
        methods[listed++] =
            (struct vr_method){.criterion = &vr_criterion_bartlett, .path.levels = 1};
    if (request->penalty == NULL && count > draws->ess / 20)
        methods[listed++] =
            (struct vr_method){.criterion = &vr_criterion_variance,
                               .path = vr_path_for(fitting, mix, &vr_penalty_ridge, RIDGE_LEVELS)};
    return listed;
}

/* The flops of a pass and its solves, and the most controls that any one integrand has. */
struct cost {
    double flops;
    size_t controls;
};

static int cost_of(const struct climber *climber, const struct vr_mix *mix,
                   const struct vr_method *methods, int count, struct cost *cost)
{
    const struct vr_fitting *fitting = &climber->group->fitting;
    VR_LOCAL(local, fitting->scope);
    size_t q = fitting->contest.integrands;
    struct vr_shares shares;
    double m = (double)vr_mix_common(mix), reserve = (double)mix->reserve, solves = 0, solving = 0;
    /* The few columns that ride along with the parameters must not shorten their search. */
    double charged =
        (double)(climber->group->extra ? q : vr_min(q, fitting->draws->roles.state.count));
    double share = charged / (double)q;

    if (vr_mix_share(mix, q, &shares, &local) != 0)
        return -1;
    *cost = (struct cost){.controls = shares.most_controls};
    for (int i = 0; i < count; i++)
        solves += (double)((fitting->contest.cells + 1) * methods[i].path.levels);
    for (size_t s = 0; s < shares.count; s++) {
        size_t own = shares.items[s].count, together = shares.items[s].integrands;

        solving += (double)(own * own) * ((together < q ? share : 1) * ((double)own / 2 + 400) +
                                          4 * share * (double)together);
    }
    double each_row = m * (m + 4 * charged + 40) + reserve * (2 * m + 100);
    for (size_t i = 0; mix->own != NULL && i < q; i++)
        each_row += 2 * pow((double)mix->own[i].count, 2);
    cost->flops =
        (double)fitting->draws->table->rows * each_row + solves * (solving + 2 * m * m * reserve);
    return 0;
}

/* One order of a ladder. Its sets are prepared once, when a group first needs them. */
struct rung {
    const struct vr_family *family;
    const struct vr_ladder *ladder;
    size_t order;
    struct vr_mix mix;
    const char *refusal; /* why they could not be */
    bool too_large;
};

/* These end a group's climb of a ladder, and return 0. */
static int stop_quietly(struct climber *climber)
{
    climber->idle = PATIENCE;
    return 0;
}

static int stop(struct climber *climber, enum vr_limit limit, const char *advice)
{
    vr_stop_at(climber->stops, climber->group, limit, advice);
    return stop_quietly(climber);
}

static const char *title_of(const struct rung *rung, struct vr_scope *scope)
{
    const struct vr_ladder *ladder = rung->ladder;

    if (rung->mix.set_count > 0 && rung->refusal == NULL)
        return rung->mix.sets[rung->mix.set_count - 1]->label;
    return ladder->first == ladder->last
               ? rung->family->name
               : vr_format(scope, "%s order %zu", rung->family->name, rung->order);
}

static int stop_for_rows(struct climber *climber, const struct rung *rung)
{
    struct vr_draws *draws = climber->group->fitting.draws;
    const char *other =
        climber->rungs > 0
            ? ""
            : vr_format(draws->scope, ", or try -m %s --penalty lasso", rung->family->name);

    return stop(climber, VR_ROWS,
                vr_format(draws->scope, "%zu distinct rows are too few for %s; draw more%s",
                          draws->moves, title_of(rung, draws->scope), other));
}

static int stop_for_memory(struct climber *climber, const struct rung *rung)
{
    struct vr_scope *scope = climber->group->fitting.scope;

    return stop(climber, VR_MEMORY,
                vr_format(scope,
                          "memory ended the search before %s; allow more, or give fewer --folds "
                          "or fewer columns with -f",
                          title_of(rung, scope)));
}

/* The first controls are always tried. */
static bool can_afford(const struct search *search, const struct climber *climber, double flops)
{
    double allowance = climber->group->extra ? 0 : search->allowance;

    return climber->rungs == 0 || climber->spent + flops <= search->budget + allowance;
}

/* Controls that are many for the effective size seldom gain much, so their loss is not named. */
static int stop_for_budget(struct climber *climber, const struct rung *rung, struct cost cost)
{
    const struct vr_draws *draws = climber->group->fitting.draws;

    if ((double)cost.controls > draws->ess / 4)
        return stop_quietly(climber);
    return stop(climber, VR_BUDGET,
                vr_format(draws->scope,
                          "the budget ended the search before %s; to go on, give -p budget=%.0f",
                          title_of(rung, draws->scope),
                          ceil((climber->spent + cost.flops) / FLOPS_A_SECOND)));
}

/* Each group of parameters has all the room to itself, and the derived columns share as much. */
static bool has_room_for(const struct search *search, const struct vr_group *own, size_t controls)
{
    size_t count = controls * own->integrands.count;

    for (size_t g = 0; own->extra && g < search->groups.count; g++) {
        const struct vr_group *other = &search->groups.items[g];
        const struct vr_winner *winners = other->fitting.contest.winners;

        for (size_t i = 0; other != own && other->extra && i < other->integrands.count; i++)
            count += winners[i].mix != NULL ? vr_mix_width(winners[i].mix) : 0;
    }
    return count * (own->fitting.contest.cells + 1) <= VR_MOST_COEFFICIENTS;
}

static int stop_for_room(struct climber *climber, const struct rung *rung)
{
    struct vr_scope *scope = climber->group->fitting.scope;

    return stop(
        climber, VR_COEFFICIENT_ROOM,
        vr_format(scope,
                  "the limit of %d million coefficients ended the search before %s; name fewer "
                  "columns with -f",
                  VR_MOST_COEFFICIENTS / 1000000, title_of(rung, scope)));
}

/* After a failure: it ends the whole search unless a method was merely unsuited. */
static int give_up(struct search *search, struct climber *climber, const struct rung *rung)
{
    struct vr_scope *scope = search->fitting->scope;

    if (scope->context->fault != VR_UNSUITED || scope->context->exhausted)
        return -1;
    if (scope->context->too_large)
        return stop_for_memory(climber, rung);
    if (search->first_reason == NULL && *scope->context->message != '\0' &&
        vr_ladder_is_expected(rung->ladder))
        search->first_reason = vr_format(scope, "%s", scope->context->message);
    return stop_quietly(climber);
}

static int prepare(struct search *search, struct rung *rung, struct vr_fitting *fitting)
{
    struct vr_context *context = fitting->scope->context;

    if (rung->refusal != NULL) {
        context->too_large = rung->too_large;
        return vr_unsuited(fitting->scope, "%s", rung->refusal);
    }
    if (rung->mix.set_count > 0)
        return 0;
    if (vr_ladder_prepare(rung->family, rung->ladder, rung->order, search->latest, fitting,
                          &rung->mix) == 0) {
        search->latest = rung->mix.sets[rung->mix.set_count - 1];
        return 0;
    }
    rung->refusal = vr_format(fitting->scope, "%s", context->message);
    rung->too_large = context->too_large;
    return -1;
}

static int enter(struct search *search, struct climber *climber, const struct rung *rung,
                 const struct vr_mix *mix, const struct vr_method *methods, size_t count)
{
    struct vr_fitting *fitting = &climber->group->fitting;

    climber->rungs++;
    climber->highest_order = vr_max(climber->highest_order, rung->order);
    vr_ladder_set_terms(rung->ladder, rung->order, search->fitting->contest.margin, fitting);

    int won = methods[0].criterion == &vr_criterion_variance ? vr_may_gain(fitting, mix) : 1;
    if (won > 0)
        won = vr_try_mix(fitting, mix, methods, count);
    if (won < 0)
        return give_up(search, climber, rung);
    climber->idle = won > 0 ? 0 : climber->idle + 1;
    climber->stops->stalled = climber->rungs > 1 && 3 * (size_t)won < fitting->contest.integrands;
    return 0;
}

static int try_rung(struct search *search, struct climber *climber, struct rung *rung)
{
    struct vr_fitting *fitting = &climber->group->fitting;
    struct vr_context *context = fitting->scope->context;
    const struct vr_draws *draws = fitting->draws;
    double evaluation = rung->ladder->flops_a_row * (double)draws->table->rows;
    struct vr_mix mix = {0};
    struct vr_method methods[4];
    struct cost cost;

    vr_group_enter(climber->group);
    context->too_large = false;
    /* Only preparing a dear family shows whether it applies, and so whether to blame the budget. */
    if (evaluation > 0 && !can_afford(search, climber, evaluation) && !vr_is_needy(climber->group))
        return stop_quietly(climber);
    if (prepare(search, rung, fitting) != 0)
        return context->too_large && 5 * vr_most_controls() > 4 * draws->moves
                   ? stop_for_rows(climber, rung)
                   : give_up(search, climber, rung);
    for (size_t s = 0; s < rung->mix.set_count; s++) {
        const struct vr_set *set =
            vr_set_for_group(rung->mix.sets[s], &search->groups, climber->group);

        if (set == NULL)
            return give_up(search, climber, rung);
        vr_mix_add(&mix, set);
    }
    if (vr_mix_tailor(&mix, draws, fitting->scope) != 0)
        return -1;

    int count = list_methods(fitting, &mix, methods);
    if (count < 0) {
        context->fault = VR_UNSUITED;
        return give_up(search, climber, rung);
    }
    if (cost_of(climber, &mix, methods, count, &cost) != 0)
        return -1;
    if (5 * cost.controls > 4 * draws->moves)
        return stop_for_rows(climber, rung);
    if (!has_room_for(search, climber->group, vr_mix_width(&mix)))
        return stop_for_room(climber, rung);
    cost.flops += evaluation;
    if (!can_afford(search, climber, cost.flops))
        return stop_for_budget(climber, rung, cost);
    climber->spent += cost.flops;
    return enter(search, climber, rung, &mix, methods, (size_t)count);
}

static void start_climb(struct climber *climber, const struct vr_family *family,
                        const struct vr_ladder *ladder)
{
    const struct vr_fitting *fitting = &climber->group->fitting;
    size_t dim = fitting->draws->roles.state.count, most = ladder->most_coordinates;
    bool wanted = dim >= ladder->least_coordinates &&
                  vr_ladder_applies(ladder, fitting, climber->highest_order),
         too_wide = most > 0 && dim > most;

    climber->idle = wanted && !too_wide ? 0 : PATIENCE;
    if (wanted && too_wide && dim <= 2 * most && ladder->beyond != NULL)
        stop(climber, VR_COORDINATES,
             vr_format(fitting->scope, "the search tries %s with at most %zu coordinates; %s",
                       family->name, most, ladder->beyond));
}

/* The groups take each order in turn, so that room runs out at the top rather than for the last. */
static int climb(struct search *search, const struct vr_family *family,
                 const struct vr_ladder *ladder)
{
    size_t asked = search->fitting->request->order;
    size_t last = asked > 0 ? vr_min(asked, ladder->last) : ladder->last;

    search->allowance =
        vr_meta_get(&search->fitting->request->settings, "budget") == NULL ? ladder->allowance : 0;
    for (size_t g = 0; g < search->groups.count; g++)
        start_climb(&search->climbers[g], family, ladder);
    for (size_t order = ladder->first; order <= last; order++) {
        struct rung rung = {.family = family, .ladder = ladder, .order = order};

        for (size_t g = 0; g < search->groups.count; g++) {
            struct climber *climber = &search->climbers[g];

            if (climber->idle < PATIENCE &&
                vr_has_room_to_gain(&climber->group->fitting, INFINITY) &&
                try_rung(search, climber, &rung) != 0)
                return -1;
        }
    }
    return 0;
}

static int search_groups(struct search *search)
{
    struct vr_fitting *fitting = search->fitting;

    if (vr_groups_divide(&search->groups, fitting) != 0)
        return -1;

    size_t count = search->groups.count;
    struct vr_stops *stops = VR_NEW(fitting->scope, struct vr_stops, count);
    search->climbers = VR_NEW(fitting->scope, struct climber, count);
    if (vr_check_memory(fitting->scope) != 0)
        return -1;
    for (size_t g = 0; g < count; g++) {
        search->climbers[g] =
            (struct climber){.group = &search->groups.items[g], .stops = &stops[g]};
        vr_group_enter(&search->groups.items[g]);
        if (vr_try_nothing(&search->groups.items[g].fitting) != 0)
            return -1;
    }

    const struct vr_family *family = NULL;
    const struct vr_ladder *ladder = NULL;
    while ((ladder = vr_next_ladder(ladder, &family, fitting->scope)) != NULL)
        if (climb(search, family, ladder) != 0)
            return -1;
    vr_groups_join(&search->groups, fitting);

    bool limited = vr_name_limits(&search->groups, stops);
    vr_explain_no_gain(fitting, search->climbers[0].rungs > 0, search->first_reason, limited);
    return 0;
}

/* A named method calls this misuse. Scripts rely on a search going on, so it only warns. */
static bool options_clash(const struct vr_fitting *fitting)
{
    const struct vr_fit_request *request = fitting->request;

    if (request->criterion == NULL || request->penalty == NULL ||
        vr_equal(request->penalty, "none") ||
        vr_criterion_find(request->criterion, fitting->scope)->symmetric)
        return false;
    vr_remark(fitting->draws, "warning",
              "the %s criterion takes no penalty, so no controls were tried; leave out --criterion "
              "or --penalty",
              request->criterion);
    return true;
}

int vr_search(struct vr_fitting *fitting)
{
    const struct vr_draws *draws = fitting->draws;
    double seconds = 0.5 + 2e-6 * (double)draws->table->rows * (double)draws->roles.state.count;

    if (vr_meta_positive(&fitting->request->settings, "budget", &seconds, fitting->scope) != 0)
        return -1;
    if (options_clash(fitting))
        return 0;
    if (draws->table->rows < vr_max(LEAST_ROWS, 2 * draws->folds.cells)) {
        vr_remark(fitting->draws, "note", "%zu rows are too few to choose a method; draw more",
                  draws->table->rows);
        return 0;
    }
    if (draws->roles.state.count == 0) {
        vr_explain_no_gain(fitting, false, NULL, false);
        return 0;
    }
    return search_groups(&(struct search){.fitting = fitting, .budget = seconds * FLOPS_A_SECOND});
}
