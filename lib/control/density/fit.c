#include "control/density/fit.h"

#include <math.h>

#include "control/density/race.h"
#include "control/density/terms.h"
#include "control/stein/wall.h"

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

/* The frame and the logarithms go in `scope`, and the sample in `local`. */
static int prepare(struct vr_density *shape, struct vr_density_sample *sample,
                   struct vr_draws *draws, struct vr_scope *scope, struct vr_scope *local)
{
    size_t dim = draws->roles.state.count;

    if (dim > VR_DENSITY_COORDINATES)
        return vr_unsuited(scope, "a density is fitted in at most %d coordinates, not %zu",
                           VR_DENSITY_COORDINATES, dim);
    return vr_frame_fit(&shape->frame, draws, NULL, true, scope) != 0 ||
                   list_logarithms(shape, draws, scope) != 0
               ? -1
               : vr_density_sample(sample, draws, local);
}

static int need_rows(const struct vr_density *shape, const struct vr_density_sample *sample,
                     const struct vr_draws *draws, struct vr_scope *scope)
{
    if (!vr_has_rows_for(sample, vr_first_terms(shape, false)))
        return vr_unsuited(scope, "%zu distinct rows are too few to fit the density; draw more",
                           draws->moves);
    return 0;
}

static int need_space(const struct vr_density *shape, struct vr_scope *scope)
{
    if (shape->frame.dim > 1 && shape->frame.factor == NULL)
        return vr_unsuited(scope, "the draws do not fill the space of the state; draw more, and "
                                  "leave derived columns out of the state");
    return 0;
}

static void *copy(const void *items, size_t count, size_t size, struct vr_scope *scope)
{
    void *room = vr_alloc(scope, count, size);

    return room != NULL ? memcpy(room, items, count * size) : NULL;
}

int vr_density_fit(struct vr_density *density, struct vr_draws *draws, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct vr_density_form form = {0};
    struct vr_density_sample sample;

    if (prepare(&form.density, &sample, draws, scope, &local) != 0 ||
        need_rows(&form.density, &sample, draws, scope) != 0 ||
        need_space(&form.density, scope) != 0 || vr_race_forms(&form, &sample, &local) != 0)
        return -1;
    *density = form.density;
    density->terms = copy(density->terms, density->term_count, sizeof *density->terms, scope);
    density->coefficients = copy(density->coefficients, (density->folds + 1) * density->term_count,
                                 sizeof(double), scope);
    return vr_check_memory(scope);
}

/* The parts' fits as one: it has all their terms, and each fold gives 0 to those that it lacks. */
struct merger {
    struct vr_density *density;
    struct vr_matrix coefficients; /* a column for each fit */
    double loss, squares;
};

static size_t place_term(struct vr_density *density, struct vr_term term)
{
    for (size_t t = 1; t < density->term_count; t++)
        if (density->terms[t].parent == term.parent && density->terms[t].variable == term.variable)
            return t;
    density->terms[density->term_count] = term;
    return density->term_count++;
}

/* Fit the chosen terms without each of these folds. The whole fit is the mean of the folds'. */
static int merge_part(struct merger *merger, const struct vr_density *chosen,
                      const struct vr_density_sample *sample, struct vr_fold_range served,
                      struct vr_scope *scope)
{
    size_t terms = chosen->term_count, places[VR_FORM_TERMS] = {0};
    double share = 1 / (double)sample->folds;
    struct vr_regression regression;

    if (vr_regression_start(&regression, sample, chosen, terms, scope) != 0)
        return -1;
    for (size_t t = 1; t < terms; t++) {
        struct vr_term term = chosen->terms[t];

        vr_regression_add(&regression, term);
        places[t] =
            place_term(merger->density, (struct vr_term){places[term.parent], term.variable});
    }
    regression.judged = served;
    if (vr_regression_solve(&regression, scope) != 0)
        return -1;
    for (size_t k = served.first; k < served.end; k++) {
        const double *fit = regression.density.coefficients + k * terms;

        for (size_t t = 0; t < terms; t++) {
            vr_column(merger->coefficients, k)[places[t]] = fit[t];
            vr_column(merger->coefficients, sample->folds)[places[t]] += share * fit[t];
        }
        merger->loss += share * regression.density.loss;
        merger->squares += share * pow(regression.density.rms, 2);
    }
    merger->density->top = regression.density.top;
    return 0;
}

/* The first part chooses the form for all, since a choice among so few flatters no rows. */
static int fit_part(struct merger *merger, struct vr_density_form *form,
                    const struct vr_density_sample *sample, struct vr_fold_range served,
                    const struct vr_draws *draws, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct vr_density_sample others;

    if (sample->firsts[served.first] == sample->firsts[served.end])
        return vr_unsuited(scope, "the chain stands still for much of its length; run it again");
    if (vr_density_sample_without(&others, sample, served, &local) != 0 ||
        need_rows(&form->density, &others, draws, scope) != 0)
        return -1;
    if (served.first > 0
            ? vr_regrow_form(form, &others, &local) != 0
            : need_space(&form->density, scope) != 0 || vr_race_forms(form, &others, &local) != 0)
        return -1;
    return merge_part(merger, &form->density, sample, served, &local);
}

int vr_density_crossfit(struct vr_density *density, struct vr_draws *draws, double greatest_loss,
                        struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct vr_density_form form = {0};
    struct vr_density_sample sample;

    if (prepare(&form.density, &sample, draws, scope, &local) != 0)
        return -1;

    size_t fits = sample.folds + 1, parts = vr_min(VR_DENSITY_PARTS, sample.folds);
    struct merger merger = {
        .density = density,
        .coefficients =
            vr_dense(VR_NEW(&local, double, (VR_DENSITY_TERMS * fits)), VR_DENSITY_TERMS, fits),
    };
    *density = form.density;
    density->terms = VR_NEW(scope, struct vr_term, VR_DENSITY_TERMS);
    density->term_count = 1;
    for (size_t p = 0; p < parts; p++) {
        struct vr_fold_range served = {p * sample.folds / parts, (p + 1) * sample.folds / parts};

        if (vr_check_memory(scope) != 0 ||
            fit_part(&merger, &form, &sample, served, draws, scope) != 0)
            return -1;
        if (!(merger.loss <= greatest_loss))
            return vr_unsuited(scope,
                               "no smooth function of the state was found that comes close enough "
                               "to lp__ (the best misses it by %.2g, and by more in the tails)",
                               sqrt(merger.squares * (double)sample.folds / (double)served.end));
    }
    density->frame = form.density.frame;
    density->link = form.density.link;
    density->folds = sample.folds;
    density->span = sample.span;
    density->rms = sqrt(merger.squares);
    density->loss = merger.loss;
    density->coefficients = VR_NEW(scope, double, (fits * density->term_count));
    for (size_t k = 0; density->coefficients != NULL && k < fits; k++)
        memcpy(density->coefficients + k * density->term_count, vr_column(merger.coefficients, k),
               density->term_count * sizeof(double));
    return vr_check_memory(scope);
}
