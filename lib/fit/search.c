#include "fit/search.h"

#include <math.h>

enum {
    LEAST_ROWS = 50,
    PATIENCE = 2, /* a symmetric target gains only at every other order */
    RIDGE_LEVELS = 3,
    WILD_ORDER = 4, /* from here, much of what Stein's polynomials leave lies in unseen tails */
};

/* The budget is counted in arithmetic, not by the clock, so that a run can be repeated. */
static const double FLOPS_A_SECOND = 2e10;
/* Once every integrand has gained this much, only higher orders can add to it. */
static const double AMPLE_GAIN = 1000;
/* A wild order has to win by this much more than others do. */
static const double WILD_MARGIN = 2;

enum needs {
    GRADIENTS = 1,
    NO_GRADIENTS = 2,
    UNADJUSTED = 4,
    EXACT_TARGET = 8,
    ROOM_TO_GAIN = 16,
    STUNTED = 32,
    ONLY_IF_EXACT = 64
};

/* A family, climbed one order at a time. */
static const struct ladder {
    const char *family, *setting;
    size_t first, last;
    unsigned needs;
    size_t most_coordinates; /* 0 for any number */
    size_t stein_order;      /* of the Stein controls that are fitted beside it */
    double flops_a_row;      /* to evaluate it, where that is dear */
} ladders[] = {
    /* Beyond order 1, Stein's controls would pull an unadjusted chain towards another value. */
    {"martingale", NULL, 1, 4, UNADJUSTED, 0, 0, 0},
    {"stein", NULL, 1, 1, UNADJUSTED | GRADIENTS | STUNTED, 0, 0, 0},

    {"stein", NULL, 1, WILD_ORDER, EXACT_TARGET | GRADIENTS, 0, 0, 0},
    {"stein", "terms=diagonal", 2, 3, EXACT_TARGET | GRADIENTS | STUNTED, 0, 0, 0},
    {"stein", "field=full", 2, 3, EXACT_TARGET | GRADIENTS | ROOM_TO_GAIN, 0, 0, 0},
    {"stein", "field=full", 5, 5, EXACT_TARGET | GRADIENTS | ONLY_IF_EXACT, 2, 0, 0},
    {"kernel", "centres=15", 2, 2, EXACT_TARGET | GRADIENTS | ROOM_TO_GAIN, 5, 2, 2e3},
    {"kernel", "centres=40", 2, 2, EXACT_TARGET | GRADIENTS | ROOM_TO_GAIN, 12, 2, 4e3},
    {"poisson", NULL, 1, 1, EXACT_TARGET | ROOM_TO_GAIN, 0, 0, 4e4},
    {"poisson", NULL, 1, 1, EXACT_TARGET | GRADIENTS | ROOM_TO_GAIN, 12, 2, 4e4},

    {"legendre", NULL, 1, 16, EXACT_TARGET | NO_GRADIENTS, 0, 0, 0},
    {"spline", NULL, 8, 8, EXACT_TARGET | NO_GRADIENTS | ROOM_TO_GAIN, 0, 0, 0},
    {"hermite", NULL, 1, 6, EXACT_TARGET | NO_GRADIENTS, 0, 0, 0},
    {"martingale", NULL, 1, 2, EXACT_TARGET | NO_GRADIENTS | ROOM_TO_GAIN, 0, 0, 0},
    {"ratio", NULL, 1, 3, EXACT_TARGET | NO_GRADIENTS | ROOM_TO_GAIN, 0, 0, 1e4},
};

struct search {
    struct vr_fitting *fitting;
    double budget; /* flops left */
    double margin; /* the contest's own */
    size_t rungs, highest_order;
    const char *first_reason; /* why a method that looked right could not be used */
};

static bool has_room_to_gain(const struct vr_fitting *fitting, double ample)
{
    for (size_t i = 0; i < fitting->contest.integrands; i++) {
        const struct vr_winner *winner = &fitting->contest.winners[i];

        if (!fitting->barred[i] && !vr_is_exact(winner) &&
            winner->score * ample > winner->plain_score)
            return true;
    }
    return false;
}

static bool applies(const struct search *search, const struct ladder *ladder)
{
    const struct vr_roles *roles = &search->fitting->draws->roles;
    unsigned has = (roles->grad != NULL ? GRADIENTS : NO_GRADIENTS) |
                   (vr_is_unadjusted(&roles->meta) ? UNADJUSTED : EXACT_TARGET) |
                   (has_room_to_gain(search->fitting, AMPLE_GAIN) ? ROOM_TO_GAIN : 0) |
                   (search->highest_order < 2 ? STUNTED : 0) | ONLY_IF_EXACT;

    return (ladder->needs & ~has) == 0 &&
           (ladder->most_coordinates == 0 || roles->state.count <= ladder->most_coordinates);
}

static int add_set(const struct search *search, const char *name, const char *setting, size_t order,
                   struct vr_mix *mix)
{
    struct vr_fitting *fitting = search->fitting;
    struct vr_meta *settings = VR_NEW(fitting->scope, struct vr_meta, 1);
    const struct vr_set *set;

    if (settings == NULL)
        return -1;
    settings->scope = fitting->scope;
    if (setting != NULL)
        vr_meta_add_line(settings, setting, '=');
    vr_meta_copy(settings, &fitting->request->settings, NULL);

    struct vr_choice choice = {.order = order,
                               .settings = settings,
                               .controls = &fitting->request->controls,
                               .force = fitting->request->force};
    if (vr_prepare_set(fitting, vr_family_find(name, fitting->scope), &choice, &set) != 0)
        return -1;
    if (set == NULL)
        return vr_unsuited(fitting->scope, "%s", "");
    vr_mix_add(mix, set);
    return 0;
}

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
    if (methods[0].criterion != &vr_criterion_variance)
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

static double cost_of(const struct vr_fitting *fitting, const struct vr_mix *mix,
                      const struct vr_method *methods, int count)
{
    double m = (double)mix->count, q = (double)fitting->contest.integrands, solves = 0;
    double rows = (double)fitting->draws->table->rows, fits = (double)fitting->contest.cells + 1;
    bool apart = false;

    for (int i = 0; i < count; i++)
        solves += fits * (double)methods[i].path.levels;
    for (size_t s = 0; s < mix->set_count; s++)
        apart |= mix->sets[s]->concerns != NULL;

    /* Where integrands have controls of their own, each is solved apart with its share. */
    double own = apart ? fmin(m, 20 + (mix->set_count > 1 ? (double)mix->sets[0]->count : 0)) : m;
    return rows * m * (m + 4 * q + 40) +
           solves * ((apart ? q : 1) * own * own * (own / 2 + 400) + 4 * own * own * q);
}

/* Returns how many integrands the rung won; fails as unsuited if the ladder ends here. */
static int try_rung(struct search *search, const struct ladder *ladder, size_t order)
{
    struct vr_fitting *fitting = search->fitting;
    const struct vr_draws *draws = fitting->draws;
    double evaluation = ladder->flops_a_row * (double)draws->table->rows;
    struct vr_mix mix = {0};
    struct vr_method methods[4];

    if (search->rungs > 0 && evaluation > search->budget)
        return vr_unsuited(fitting->scope, "%s", "");
    if ((ladder->stein_order > 0 &&
         add_set(search, "stein", NULL, ladder->stein_order, &mix) != 0) ||
        add_set(search, ladder->family, ladder->setting, order, &mix) != 0)
        return -1;

    int count = list_methods(fitting, &mix, methods);
    if (count < 0)
        return vr_unsuited(fitting->scope, "%s", fitting->scope->context->message);

    double cost = evaluation + cost_of(fitting, &mix, methods, count);
    if (search->rungs > 0 && cost > search->budget)
        return vr_unsuited(fitting->scope, "%s", "");
    if (mix.sets[mix.set_count - 1]->concerns == NULL && 5 * mix.count > 4 * draws->moves)
        return vr_unsuited(fitting->scope,
                           "%zu distinct rows are too few for %zu controls; draw more, or try -m "
                           "%s --penalty lasso",
                           draws->moves, mix.count, ladder->family);
    search->budget -= cost;
    search->rungs++;
    fitting->least_gain = ladder->needs & ONLY_IF_EXACT ? VR_EXACT_GAIN : 0;
    fitting->contest.margin =
        search->margin * ((ladder->needs & GRADIENTS) && order >= WILD_ORDER ? WILD_MARGIN : 1);
    search->highest_order = vr_max(search->highest_order, order);
    return vr_try_mix(fitting, &mix, methods, (size_t)count);
}

static int climb(struct search *search, const struct ladder *ladder)
{
    struct vr_fitting *fitting = search->fitting;
    const struct vr_context *context = fitting->scope->context;
    size_t last =
        fitting->request->order > 0 ? vr_min(fitting->request->order, ladder->last) : ladder->last;

    for (size_t order = ladder->first, idle = 0; order <= last && idle < PATIENCE; order++) {
        if (!has_room_to_gain(fitting, INFINITY))
            break;

        int won = try_rung(search, ladder, order);
        if (won < 0 && (context->fault != VR_UNSUITED || context->exhausted))
            return -1;
        if (won < 0 && search->first_reason == NULL && *context->message != '\0' &&
            (ladder->needs & (GRADIENTS | UNADJUSTED)) != 0)
            search->first_reason = vr_format(fitting->scope, "%s", context->message);
        if (won < 0)
            break;
        idle = won > 0 ? 0 : idle + 1;
    }
    return 0;
}

static const char *what_to_record(const struct vr_roles *roles)
{
    if (vr_meta_is(&roles->meta, "sampler", "stan"))
        return "run Stan with diagnostic_file set (save_latent_dynamics in CmdStanR and "
               "CmdStanPy), and give vr-fit those files too";
    if (roles->lp != VR_NONE && roles->state.count == 0)
        return "record the gradient of the log density, or add it with vr-grad; or, if lp__ is the "
               "log density of just some of these columns, name them with vr-cat --state";
    if (roles->lp == VR_NONE)
        return "record the gradient of the log density as grad_NAME columns, or add it with "
               "vr-grad; failing that, record the log density itself, or each proposal (see "
               "vr-recipes(7))";
    return "record the gradient of the log density as grad_NAME columns, or add it with vr-grad";
}

static void explain_no_gain(const struct search *search)
{
    struct vr_draws *draws = search->fitting->draws;

    for (size_t i = 0; i < search->fitting->contest.integrands; i++)
        if (search->fitting->contest.winners[i].mix != NULL)
            return;
    if (search->rungs == 0 && search->first_reason != NULL)
        vr_remark(draws, "note", "no method applies: %s", search->first_reason);
    else if (draws->roles.grad == NULL)
        vr_remark(draws, "note", "no method %s this chain; to do better, %s",
                  search->rungs > 0 ? "gains on" : "applies to", what_to_record(&draws->roles));
    else
        vr_remark(draws, "note",
                  "no method gains on this chain; a longer one would support more controls");
}

int vr_search(struct vr_fitting *fitting)
{
    const struct vr_draws *draws = fitting->draws;
    double seconds = 0.5 + 2e-6 * (double)draws->table->rows * (double)draws->roles.state.count;
    struct search search = {.fitting = fitting, .margin = fitting->contest.margin};

    if (vr_meta_positive(&fitting->request->settings, "budget", &seconds, fitting->scope) != 0)
        return -1;
    search.budget = seconds * FLOPS_A_SECOND;
    if (draws->table->rows < vr_max(LEAST_ROWS, 2 * draws->folds.cells)) {
        vr_remark(fitting->draws, "note", "%zu rows are too few to choose a method; draw more",
                  draws->table->rows);
        return 0;
    }
    if (draws->roles.state.count > 0 && vr_try_nothing(fitting) != 0)
        return -1;
    for (size_t i = 0; draws->roles.state.count > 0 && i < VR_LENGTH(ladders); i++)
        if (applies(&search, &ladders[i]) && climb(&search, &ladders[i]) != 0)
            return -1;
    explain_no_gain(&search);
    return 0;
}
