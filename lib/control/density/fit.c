/*
 * No one form suits every density. Plain polynomials converge fastest near the normal, and levelled
 * ones keep their head in a long tail. Whitening serves correlated coordinates, but hides the few
 * products that a hierarchical model needs. So each form gets a few batches of terms, and the best
 * goes on.
 */
#include "control/density/fit.h"

#include <math.h>

#include "control/density/terms.h"
#include "control/stein/wall.h"

enum {
    ROWS_PER_FIRST_TERM = 3,
    ROWS_PER_TERM = 6,
    MOST_ADDED = 500, /* terms */
    LEAST_BATCH = 30,
    TRIAL_BATCHES = 2,
    MOST_LINKED = 150, /* terms; the search for a link fits them many times */
    LINK_STEPS = 16,
    MOST_FORMS = 5,
};

/* Losses. Under the first, no other form is tried; under the second, no more terms. */
static const double CLEAR_WINNER = 1e-3, AMPLE = 1e-6, HOPELESS = 0.6;
static const double PROGRESS = 0.9; /* the share of the typical loss that a batch may leave */
static const double LEAST_LINK = 0.02, GREATEST_LINK = 0.8;

struct form {
    struct vr_regression regression;
    bool levelled, finished;
    struct vr_density best; /* of the lists of terms so far */
};

struct race {
    struct vr_density_sample sample;
    struct form forms[MOST_FORMS], *leader;
    size_t count;
    struct vr_scope *scope;
};

static void keep_if_better(struct form *form)
{
    const struct vr_density *density = &form->regression.density;
    double *room = form->best.coefficients;

    if (form->best.term_count > 0 && !(density->loss < form->best.loss))
        return;
    form->best = *density;
    form->best.coefficients = memcpy(room, density->coefficients,
                                     (density->folds + 1) * density->term_count * sizeof *room);
}

static int grow(struct form *form, size_t batches, struct vr_scope *scope)
{
    struct vr_regression *regression = &form->regression;

    for (; batches > 0 && !form->finished && form->best.loss > AMPLE; batches--) {
        size_t terms = regression->density.term_count;
        size_t wanted = vr_min(vr_max(LEAST_BATCH, terms / 2), regression->most_terms - terms);
        double before = regression->typical_loss;
        int added = wanted > 0 ? vr_terms_extend(regression, form->levelled, wanted, scope) : 0;

        if (added < 0 || (added > 0 && vr_regression_solve(regression, scope) != 0))
            return -1;
        keep_if_better(form);
        form->finished = !(regression->typical_loss < PROGRESS * before);
    }
    return 0;
}

static bool has_rows_for(const struct race *race, size_t terms)
{
    return terms <= VR_DENSITY_TERMS && ROWS_PER_FIRST_TERM * terms <= race->sample.x.rows;
}

static int fit_quadratic(struct vr_regression *regression, const struct race *race,
                         const struct vr_density *frame, bool crossed, size_t most_terms,
                         struct vr_scope *scope)
{
    if (vr_regression_start(regression, &race->sample, frame, most_terms, scope) != 0)
        return -1;
    vr_terms_start(regression, crossed);
    return vr_regression_solve(regression, scope);
}

static bool is_won(const struct race *race)
{
    return race->leader != NULL && race->leader->best.loss < CLEAR_WINNER;
}

/* A whitened frame needs every product of two coordinates, since it was only estimated. */
static int enter(struct race *race, const struct vr_density *shape, bool levelled)
{
    bool crossed = shape->frame.factor != NULL;
    size_t first = vr_first_terms(shape, crossed);
    size_t most =
        vr_min(first + vr_min(MOST_ADDED, race->sample.x.rows / ROWS_PER_TERM), VR_DENSITY_TERMS);

    if (is_won(race) || !has_rows_for(race, first))
        return 0;

    struct form *form = &race->forms[race->count++];
    form->levelled = levelled;
    form->best.coefficients = VR_NEW(race->scope, double, (race->sample.folds + 1) * most);
    if (fit_quadratic(&form->regression, race, shape, crossed, most, race->scope) != 0)
        return -1;
    keep_if_better(form);
    if (grow(form, TRIAL_BATCHES, race->scope) != 0)
        return -1;
    if (race->leader == NULL || form->best.loss < race->leader->best.loss)
        race->leader = form;
    return 0;
}

/* The typical loss of a quadratic under a link; NAN if memory ran out. */
static double loss_with_link(const struct race *race, struct vr_density shape, double link)
{
    VR_LOCAL(local, race->scope);
    struct vr_regression regression;

    shape.link = link;
    return fit_quadratic(&regression, race, &shape, true, vr_first_terms(&shape, true), &local) == 0
               ? regression.typical_loss
               : NAN;
}

/* For Student's t with v degrees of freedom in d coordinates, a link of 2 / (v + d) is exact. */
static double find_link(const struct race *race, const struct vr_density *shape)
{
    const double golden = (sqrt(5) - 1) / 2;
    size_t terms = vr_first_terms(shape, true);

    if (is_won(race) || terms > MOST_LINKED || !has_rows_for(race, terms))
        return 0;

    double without = loss_with_link(race, *shape, 0);
    if (!(loss_with_link(race, *shape, LEAST_LINK) < without))
        return 0;

    double near = LEAST_LINK, far = GREATEST_LINK, best = far + golden * (near - far);
    double least = loss_with_link(race, *shape, best);
    for (size_t step = 0; step < LINK_STEPS; step++) {
        double link = near + golden * (far - near), loss = loss_with_link(race, *shape, link);

        if (loss < least) {
            near = best;
            best = link;
            least = loss;
        } else {
            far = near;
            near = link;
        }
    }
    return least < without / 2 ? best : 0;
}

static int list_logarithms(struct vr_density *shape, const struct vr_draws *draws,
                           struct vr_scope *scope)
{
    struct vr_support support;

    shape->logarithms = VR_NEW(scope, struct vr_logarithm, 2 * shape->frame.dim);
    if (shape->logarithms == NULL || vr_support_find(draws, NULL, &support, scope) != 0)
        return -1;
    for (size_t j = 0; j < shape->frame.dim; j++) {
        struct vr_bound bound = vr_bound_nearby(support.bounds[j], &draws->state_survey[j]);
        const double ends[] = {bound.lower, bound.upper};

        for (size_t e = 0; e < VR_LENGTH(ends); e++)
            if (isfinite(ends[e]))
                shape->logarithms[shape->logarithm_count++] = (struct vr_logarithm){j, ends[e]};
    }
    return 0;
}

static int run_race(struct race *race, const struct vr_density *whitened)
{
    struct vr_density scaled = *whitened, linked = *whitened;

    scaled.frame.factor = NULL;
    if (enter(race, whitened, false) != 0)
        return -1;
    linked.link = find_link(race, whitened);
    if ((linked.link > 0 && enter(race, &linked, true) != 0) || enter(race, whitened, true) != 0)
        return -1;
    if (whitened->frame.factor != NULL &&
        (enter(race, &scaled, false) != 0 || enter(race, &scaled, true) != 0))
        return -1;
    if (race->leader == NULL || race->leader->regression.typical_loss > HOPELESS)
        return vr_check_memory(race->scope);
    return grow(race->leader, MOST_ADDED, race->scope);
}

static void *copy(const void *items, size_t count, size_t size, struct vr_scope *scope)
{
    void *room = vr_alloc(scope, count, size);

    return room != NULL ? memcpy(room, items, count * size) : NULL;
}

int vr_density_fit(struct vr_density *density, struct vr_draws *draws, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    size_t dim = draws->roles.state.count;
    struct race race = {.scope = &local};
    struct vr_density whitened = {0};

    if (dim > VR_DENSITY_COORDINATES)
        return vr_unsuited(scope, "a density is fitted in at most %d coordinates, not %zu",
                           VR_DENSITY_COORDINATES, dim);
    if (vr_frame_fit(&whitened.frame, draws, NULL, true, scope) != 0 ||
        list_logarithms(&whitened, draws, scope) != 0 ||
        vr_density_sample(&race.sample, draws, &local) != 0)
        return -1;
    if (!has_rows_for(&race, vr_first_terms(&whitened, false)))
        return vr_unsuited(scope, "%zu distinct rows are too few to fit the density; draw more",
                           race.sample.x.rows);
    if (dim > 1 && whitened.frame.factor == NULL)
        return vr_unsuited(scope, "the draws do not fill the space of the state; draw more, and "
                                  "leave derived columns out of the state");
    if (run_race(&race, &whitened) != 0)
        return -1;
    *density = race.leader->best;
    density->terms = copy(density->terms, density->term_count, sizeof *density->terms, scope);
    density->coefficients = copy(density->coefficients, (density->folds + 1) * density->term_count,
                                 sizeof(double), scope);
    return vr_check_memory(scope);
}
