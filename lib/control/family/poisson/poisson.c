/*
 * Controls from Poisson's equation for random-walk Metropolis and MALA (Alexopoulos, Dellaportas
 * and Titsias). For any function G, alpha (G(proposal) - G(x)) has mean zero. The same under a
 * normal stand-in for the target, less its known mean, takes out most of its noise.
 */
#include <math.h>

#include "control/check/transition.h"
#include "control/family/poisson/columns.h"
#include "control/family/poisson/surrogate_refit.h"
#include "control/family/poisson/terms.h"

enum { WINDOW = 50 };

/* The closed forms take some 16 times the root of this many terms. */
static const double LONGEST_WALK = 1e6;

static const char *const forms[] = {"five", "paper", NULL};

static int add_squares(const void *job, const struct vr_rows *rows, double *sums,
                       struct vr_scope *scope)
{
    const struct vr_transition *transition = job;
    struct vr_matrix z = vr_block_of(rows, rows->scratch, transition->dim);

    (void)scope;
    for (size_t j = 0; j < z.columns; j++)
        for (size_t r = 0; r < z.rows; r++)
            vr_column(z, j)[r] = vr_input(rows, j)[r] - rows->draws->state_survey[j].mean;
    if (transition->factor != NULL)
        vr_apply_factor(VR_OVER_L, transition->factor, z);
    for (size_t j = 0; j < z.columns; j++)
        *sums += vr_dot(z.rows, vr_column(z, j), vr_column(z, j));
    return 0;
}

/*
 * The stand-in must have the proposals' shape, but may have any size. The stated one is kept
 * unless it is clearly wrong, since noise in an estimate would spoil one that is exactly right.
 */
static int measure_spread(const struct vr_draws *draws, const struct vr_transition *transition,
                          double *spread, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct vr_needs needs = {.columns = draws->roles.state, .scratch = transition->dim};
    const double *cells = vr_sum_cells(draws, &needs, 1, add_squares, transition, &local);
    double dim = (double)transition->dim;

    if (cells == NULL)
        return -1;
    *spread = vr_sum(draws->folds.cells, cells) / dim / (double)draws->table->rows;
    if (dim * *spread / transition->step > LONGEST_WALK)
        return vr_unsuited(
            scope, "the proposals are too short beside the spread of the chain; tune the step");
    if (fabs(log(*spread)) < 0.15 + 4 * sqrt(2 / (dim * draws->ess)))
        *spread = 1;
    return 0;
}

static int plan_function(const struct vr_meta *settings, const struct vr_transition *transition,
                         double spread, struct vr_meta *recipe, struct vr_scope *scope)
{
    struct vr_surrogate surrogate =
        vr_surrogate_for(transition->dim, transition->step / spread, transition->move == VR_MALA);
    double parameters[VR_PAPER_PARAMETERS];
    bool refit = false;

    if (vr_meta_flag(settings, "refit", &refit, scope) != 0)
        return -1;

    size_t paper = refit;
    if (vr_meta_choice(settings, "form", forms, &paper, scope) != 0)
        return -1;
    if (refit && !paper)
        return vr_misuse(scope, "-p refit goes with -p form=paper");
    memcpy(parameters, vr_paper_parameters(surrogate.langevin), sizeof parameters);
    if (refit && vr_refit_paper_function(&surrogate, parameters, scope) != 0)
        return -1;
    if (paper)
        vr_meta_add_numbers(recipe, "parameters", parameters, VR_PAPER_PARAMETERS);
    return 0;
}

static int open_transition(struct vr_transition *transition, const struct vr_meta *recipe,
                           const struct vr_draws *draws, struct vr_needs *needs,
                           struct vr_scope *scope)
{
    if (vr_is_unadjusted(&draws->roles.meta))
        return vr_unsuited(scope, "poisson needs a Metropolis chain (rwm or mala); -m martingale "
                                  "suits an unadjusted one");
    if (vr_transition_open(transition, "poisson", recipe, draws, needs, scope) != 0)
        return -1;
    return vr_is_metropolis(transition)
               ? 0
               : vr_misuse(scope, "for poisson, -p sampler is rwm or mala");
}

static int plan(struct vr_draws *draws, const struct vr_choice *choice, struct vr_meta *recipe,
                struct vr_scope *scope)
{
    size_t dim = draws->roles.state.count;
    double *centre = vr_meta_vector(choice->settings, "centre", dim, NAN, scope), spread;
    struct vr_transition transition;

    if (centre == NULL || vr_transition_plan(draws, choice->settings, recipe, scope) != 0 ||
        open_transition(&transition, recipe, draws, &(struct vr_needs){0}, scope) != 0 ||
        vr_need_state(draws, "poisson", scope) != 0 ||
        measure_spread(draws, &transition, &spread, scope) != 0 ||
        plan_function(choice->settings, &transition, spread, recipe, scope) != 0)
        return -1;
    if (isnan(centre[0])) {
        vr_meta_set(recipe, "pilot", "");
        for (size_t j = 0; j < dim; j++)
            centre[j] = draws->state_survey[j].mean;
    }
    vr_meta_add_number(recipe, "spread", spread);
    vr_meta_add_numbers(recipe, "centres", centre, dim);
    return 0;
}

/* Each fold gets a centre that it had no part in; one from the same rows makes the errors too
 * small. */
static void recentre(struct vr_meta *recipe, const double *centres, size_t fits, size_t dim)
{
    vr_meta_set(recipe, "pilot", NULL);
    vr_meta_set(recipe, "centres", NULL);
    vr_meta_add(recipe, "fits", "%zu", fits);
    vr_meta_add_numbers(recipe, "centres", centres, fits * dim);
}

static bool concerns(const struct vr_set *set, size_t control, size_t integrand)
{
    return ((const struct vr_poisson *)set->self)->concerns[integrand * set->count + control];
}

static int open_set(struct vr_set *set, struct vr_draws *draws, struct vr_scope *scope)
{
    struct vr_poisson *poisson = set->self = VR_NEW(scope, struct vr_poisson, 1);
    const struct vr_meta *recipe = &set->recipe;
    bool pilot = vr_meta_get(recipe, "pilot") != NULL;

    if (poisson == NULL)
        return -1;
    poisson->fits = 1;
    poisson->spread = 1;
    if (open_transition(&poisson->transition, recipe, draws, &set->needs, scope) != 0 ||
        vr_meta_count(recipe, "fits", 1, VR_MOST_FOLDS + 1, &poisson->fits, scope) != 0 ||
        vr_meta_positive(recipe, "spread", &poisson->spread, scope) != 0 ||
        (poisson->centres = vr_meta_numbers(
             recipe, "centres", poisson->fits * poisson->transition.dim, scope)) == NULL)
        return -1;
    if (!pilot && vr_meta_get(recipe, "parameters") != NULL &&
        (poisson->parameters = vr_meta_numbers(recipe, "parameters", VR_PAPER_PARAMETERS, scope)) ==
            NULL)
        return -1;
    poisson->surrogate =
        vr_surrogate_for(poisson->transition.dim, poisson->transition.step / poisson->spread,
                         poisson->transition.move == VR_MALA);
    if (vr_poisson_choose_terms(set, draws, pilot, scope) != 0)
        return -1;
    set->count = poisson->term_count;
    set->label = poisson->parameters != NULL ? "poisson paper" : "poisson";
    set->name = vr_poisson_name_term;
    set->concerns = concerns;
    set->window = WINDOW;
    vr_poisson_open_columns(set);
    return vr_check_count((double)set->count, "fewer integrands, with -f", scope);
}

static const struct vr_ladder ladders[] = {
    {.turn = 160,
     .conditions = VR_IF_EXACT_TARGET | VR_IF_ROOM_TO_GAIN,
     .first = 1,
     .last = 1,
     .flops_a_row = 4e4},
    {.turn = 170,
     .conditions = VR_IF_EXACT_TARGET | VR_IF_GRADIENTS | VR_IF_ROOM_TO_GAIN,
     .first = 1,
     .last = 1,
     .beside = "stein",
     .beside_order = 2,
     .flops_a_row = 4e4,
     .most_coordinates = 12},
    {0},
};

const struct vr_family vr_family_poisson = {
    .name = "poisson",
    .settings = "form refit centre " VR_TRANSITION_SETTINGS,
    .ladders = ladders,
    .plan = plan,
    .open = open_set,
    .check = vr_check_transition,
    .recentre = recentre,
};
