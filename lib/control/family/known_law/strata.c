/*
 * Post-stratification: indicators of equal cells, `order` to a side, less their probability.
 * Alone, least squares on them is the mean of the cells' means, and takes no matrix.
 */
#include <math.h>

#include "control/family/known_law/law.h"

struct strata {
    struct vr_law law;
    size_t side, f;
};

static int plan(struct vr_draws *draws, const struct vr_choice *choice, struct vr_meta *recipe,
                struct vr_scope *scope)
{
    if (vr_law_plan(draws, choice->settings, "strata", VR_UNIFORM, recipe, scope) != 0)
        return -1;

    double side = fmax(2, floor(pow(draws->ess, 0.5 / (double)draws->roles.state.count) + 1e-9));
    vr_meta_add(recipe, "order", "%zu", choice->order > 0 ? choice->order : (size_t)side);
    vr_meta_add(recipe, "sparse", "%d", choice->alone);
    return 0;
}

static size_t locate(const struct vr_set *set, const struct vr_rows *rows, size_t row)
{
    const struct strata *strata = set->self;
    size_t cell = 0;

    for (size_t j = 0; j < set->draws->roles.state.count; j++) {
        double scaled =
            vr_standardised(&strata->law, vr_input(rows, j)[row]) * (double)strata->side;

        cell = cell * strata->side + (size_t)fmin(fmax(scaled, 0), (double)strata->side - 1);
    }
    return cell;
}

/* Sparse coefficients add up to 0, which stands in for subtracting the probability. */
static void evaluate_sparse(const struct vr_set *set, const struct vr_rows *rows,
                            struct vr_matrix h)
{
    (void)set;
    vr_fill(rows->count, 1, h.values);
}

/* The last cell follows from the others. */
static void evaluate_dense(const struct vr_set *set, const struct vr_rows *rows, struct vr_matrix h)
{
    for (size_t c = 0; c < set->count; c++)
        vr_fill(rows->count, -1 / (double)(set->count + 1), vr_column(h, c));
    for (size_t r = 0; r < rows->count; r++) {
        size_t cell = locate(set, rows, r);

        if (cell < set->count)
            vr_column(h, cell)[r] += 1;
    }
}

/* The weight in each cell, then each integrand's sum in each. */
static void add_rows(const struct vr_set *set, const struct vr_rows *rows, struct vr_matrix h,
                     double *sums)
{
    const struct strata *strata = set->self;

    (void)h;
    for (size_t r = 0; r < rows->count; r++) {
        double *cell = sums + locate(set, rows, r),
               weight = rows->weights != NULL ? rows->weights[r] : 1;

        *cell += weight;
        for (size_t i = 0; i < set->draws->integrands.count; i++)
            cell[(i + 1) * set->count] +=
                weight * (vr_input(rows, strata->f + i)[r] - set->draws->integrand_survey[i].mean);
    }
}

/* A cell that only the held-out fold visits gets 0, which is valid if not the best. */
static int solve(const struct vr_set *set, double *sums, double *coefficients,
                 struct vr_scope *scope)
{
    (void)scope;
    for (size_t i = 0; i < set->draws->integrands.count; i++, coefficients += set->count) {
        double mean = 0, filled = 0;

        for (size_t c = 0; c < set->count; c++) {
            coefficients[c] = sums[c] > 0 ? sums[(i + 1) * set->count + c] / sums[c] : 0;
            mean += coefficients[c];
            filled += sums[c] > 0;
        }
        for (size_t c = 0; c < set->count; c++)
            coefficients[c] -= sums[c] > 0 ? mean / filled : 0;
    }
    return 0;
}

static int count_rows(const void *job, const struct vr_rows *rows, double *sums,
                      struct vr_scope *scope)
{
    (void)scope;
    for (size_t r = 0; r < rows->count; r++)
        sums[locate(job, rows, r)] += rows->weights != NULL ? rows->weights[r] : 1;
    return 0;
}

static int check(const struct vr_set *set, struct vr_draws *draws, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    size_t count = set->count + (set->locate == NULL), empty = 0;

    if (vr_check_law(set, draws, scope) != 0)
        return -1;

    const double *cells = vr_sum_cells(draws, &set->needs, count, count_rows, set, &local);
    double *total = VR_NEW(&local, double, count);
    if (cells == NULL || total == NULL)
        return -1;
    vr_sum_without(cells, draws->folds.cells, count, VR_NONE, total);
    for (size_t c = 0; c < count; c++)
        empty += total[c] == 0;
    if (empty > 0)
        return vr_unsuited(
            scope,
            "%zu of the %zu strata are empty, which puts the constant in the span of the controls "
            "and leaves the mean undetermined; give a lower -k, or draw more",
            empty, count);
    return 0;
}

static void name_control(const struct vr_set *set, size_t control, struct vr_text *name)
{
    (void)set;
    vr_text_printf(name, "cell%zu", control + 1);
}

static int open_set(struct vr_set *set, struct vr_draws *draws, struct vr_scope *scope)
{
    static const struct vr_own_fit own_fit = {.tally = add_rows, .solve = solve};
    struct strata *strata = set->self = VR_NEW(scope, struct strata, 1);
    double dim = (double)draws->roles.state.count;
    bool sparse = false;

    if (strata == NULL)
        return -1;
    strata->side = 2;
    if (vr_law_open(&strata->law, set, scope) != 0 ||
        vr_meta_flag(&set->recipe, "sparse", &sparse, scope) != 0 ||
        vr_meta_count(&set->recipe, "order", 2, VR_HIGHEST_ORDER, &strata->side, scope) != 0)
        return -1;

    double cells = pow((double)strata->side, dim),
           most = sparse ? VR_MOST_SPARSE_CONTROLS / 4.0 : (double)vr_most_controls();
    double side = floor(pow(most, 1 / dim));
    if (cells > most)
        return vr_unsuited(
            scope, "that is %.15g controls, and memory allows %.0f; try %s-m legendre", cells, most,
            side < 2 ? "" : vr_format(scope, "-k %.0f or less, or ", side));
    set->count = (size_t)cells - !sparse;
    set->label = vr_format(scope, "%.0f strata", cells);
    set->evaluate = sparse ? evaluate_sparse : evaluate_dense;
    set->name = name_control;
    if (!sparse)
        return 0;
    strata->f = vr_need_integrands(&set->needs, draws, scope);
    set->width = 1;
    set->locate = locate;
    set->criterion = "variance";
    set->own_fit = &own_fit;
    set->tally_size = set->count * (1 + draws->integrands.count);
    return 0;
}

const struct vr_family vr_family_strata = {.name = "strata",
                                           .settings = "law",
                                           .integrates = true,
                                           .plan = plan,
                                           .open = open_set,
                                           .check = check};
