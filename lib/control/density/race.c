/*
 * No one form suits every density. Plain polynomials converge fastest near the normal, and levelled
 * ones keep their head in a long tail. Whitening serves correlated coordinates, but hides the few
 * products that a hierarchical model needs. So each form gets a few batches of terms, and the best
 * goes on.
 */
#include "control/density/race.h"

#include <math.h>

#include "control/density/terms.h"

enum {
    ROWS_PER_FIRST_TERM = 3,
    ROWS_PER_TERM = 6,
    MOST_ADDED = 500, /* terms */
    LEAST_BATCH = 30,
    TRIAL_BATCHES = 2,
    PATIENCE = 2,      /* batches that make no progress; one outlying row can spoil the first */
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
    bool levelled;
    size_t stalls;
    struct vr_density best; /* of the lists of terms so far */
};

struct race {
    const struct vr_density_sample *sample;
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

    for (; batches > 0 && form->stalls < PATIENCE && form->best.loss > AMPLE; batches--) {
        size_t terms = regression->density.term_count;
        size_t wanted = vr_min(vr_max(LEAST_BATCH, terms / 2), regression->most_terms - terms);
        double before = regression->typical_loss;
        int added = wanted > 0 ? vr_terms_extend(regression, form->levelled, wanted, scope) : 0;

        if (added < 0 || (added > 0 && vr_regression_solve(regression, scope) != 0))
            return -1;
        keep_if_better(form);
        form->stalls += added == 0 ? PATIENCE : !(regression->typical_loss < PROGRESS * before);
    }
    return 0;
}

bool vr_has_rows_for(const struct vr_density_sample *sample, size_t terms)
{
    return terms <= VR_FORM_TERMS && ROWS_PER_FIRST_TERM * terms <= sample->x.rows;
}

static int fit_quadratic(struct vr_regression *regression, const struct race *race,
                         const struct vr_density *frame, bool crossed, size_t most_terms,
                         struct vr_scope *scope)
{
    if (vr_regression_start(regression, race->sample, frame, most_terms, scope) != 0)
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
        vr_min(first + vr_min(MOST_ADDED, race->sample->x.rows / ROWS_PER_TERM), VR_FORM_TERMS);
    struct form *form = &race->forms[race->count++];
    form->levelled = levelled;
    form->best.coefficients = VR_NEW(race->scope, double, (race->sample->folds + 1) * most);
    if (fit_quadratic(&form->regression, race, shape, crossed, most, race->scope) != 0)
        return -1;
    keep_if_better(form);
    if (grow(form, TRIAL_BATCHES, race->scope) != 0)
        return -1;
    if (race->leader == NULL || form->best.loss < race->leader->best.loss)
        race->leader = form;
    return 0;
}

static int try_form(struct race *race, const struct vr_density *shape, bool levelled)
{
    size_t terms = vr_first_terms(shape, shape->frame.factor != NULL);

    return is_won(race) || !vr_has_rows_for(race->sample, terms) ? 0 : enter(race, shape, levelled);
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

    if (is_won(race) || terms > MOST_LINKED || !vr_has_rows_for(race->sample, terms))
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

static int finish(struct race *race, struct vr_density_form *form)
{
    if (race->leader == NULL)
        return vr_unsuited(race->scope, "there are too few distinct rows to fit the density");
    if (race->leader->regression.typical_loss <= HOPELESS &&
        grow(race->leader, MOST_ADDED, race->scope) != 0)
        return -1;
    *form = (struct vr_density_form){race->leader->best, race->leader->levelled};
    return vr_check_memory(race->scope);
}

int vr_race_forms(struct vr_density_form *form, const struct vr_density_sample *sample,
                  struct vr_scope *scope)
{
    struct race race = {.sample = sample, .scope = scope};
    struct vr_density whitened = form->density, scaled = whitened, linked = whitened;

    scaled.frame.factor = NULL;
    if (try_form(&race, &whitened, false) != 0)
        return -1;
    linked.link = find_link(&race, &whitened);
    if ((linked.link > 0 && try_form(&race, &linked, true) != 0) ||
        try_form(&race, &whitened, true) != 0)
        return -1;
    if (whitened.frame.factor != NULL &&
        (try_form(&race, &scaled, false) != 0 || try_form(&race, &scaled, true) != 0))
        return -1;
    return finish(&race, form);
}

int vr_regrow_form(struct vr_density_form *form, const struct vr_density_sample *sample,
                   struct vr_scope *scope)
{
    struct race race = {.sample = sample, .scope = scope};

    return enter(&race, &form->density, form->levelled) != 0 ? -1 : finish(&race, form);
}
