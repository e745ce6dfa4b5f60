#include "fit/select/preview.h"

#include <math.h>

enum {
    DRAWS_A_CONTROL = 4, /* effective ones, so that luck alone gains about 4/3 */
    LEAST_DRAWS = 1000,
    LEAST_SAVING = 5,
};

/* The preview is scored on the rows that it was fitted to, so the true gain is less than this. */
static const double LITTLE_GAIN = 1.5;

/* The products of a 1, the controls and the centred integrands, over the start of each cell. */
static int sum_products(const struct vr_fitting *fitting, const struct vr_mix *mix, size_t rows,
                        struct vr_matrix products, struct vr_scope *scope)
{
    const struct vr_folds *folds = &fitting->draws->folds;
    struct vr_evaluator *evaluator = VR_NEW(scope, struct vr_evaluator, 1);

    if (evaluator == NULL || vr_evaluator_start(evaluator, mix, fitting->draws, scope) != 0)
        return -1;
    for (size_t k = 0; k < folds->cells; k++) {
        size_t end = vr_min(folds->bounds[k] + rows / folds->cells, folds->bounds[k + 1]);

        for (size_t first = folds->bounds[k]; first < end; first += evaluator->all.rows) {
            if (vr_evaluator_load(evaluator, first, end, scope) != 0)
                return -1;
            for (size_t i = 0; i < evaluator->f.columns; i++)
                vr_add_scaled(evaluator->f.rows, -fitting->centres[i], evaluator->all.values,
                              vr_column(evaluator->f, i));
            vr_add_gram(1, evaluator->all, products);
        }
    }
    return 0;
}

/* The sum of squares that the mix leaves of each integrand, or NULL. */
static double *leftovers(const struct vr_fitting *fitting, const struct vr_mix *mix, size_t rows,
                         struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    size_t m = 1 + mix->count, q = fitting->contest.integrands;
    struct vr_matrix products = vr_dense(VR_NEW(&local, double, ((m + q) * (m + q))), m + q, m + q);
    double *gram = VR_NEW(&local, double, (m * m)), *fit = VR_NEW(&local, double, (m * q));
    double *left = VR_NEW(scope, double, q);

    if (vr_check_memory(scope) != 0 || sum_products(fitting, mix, rows, products, &local) != 0)
        return NULL;
    vr_symmetrise(products.values, m + q);
    for (size_t j = 0; j < m + q; j++)
        memcpy(j < m ? gram + j * m : fit + (j - m) * m, vr_column(products, j), m * sizeof *gram);
    if (vr_solve_gram(gram, m, fit, q, NULL, scope) != 0)
        return NULL;
    for (size_t i = 0; i < q; i++)
        left[i] =
            vr_column(products, m + i)[m + i] - vr_dot(m, fit + i * m, vr_column(products, m + i));
    return left;
}

static bool is_open(const struct vr_fitting *fitting, size_t integrand)
{
    return !fitting->barred[integrand] && !vr_is_exact(&fitting->contest.winners[integrand]);
}

/* Whether `left` is well below what one leader leaves, for an integrand that it leads. */
static int beats(const struct vr_fitting *fitting, const double *left, const struct vr_mix *leader,
                 size_t rows)
{
    VR_LOCAL(local, fitting->scope);
    static const struct vr_mix nothing;

    if (leader != NULL && leader->reserve > 0)
        return 1;

    const double *before = leftovers(fitting, leader != NULL ? leader : &nothing, rows, &local);
    for (size_t i = 0; before != NULL && i < fitting->contest.integrands; i++)
        if (is_open(fitting, i) && fitting->contest.winners[i].mix == leader &&
            !(before[i] > 0 && left[i] * LITTLE_GAIN > before[i]))
            return 1;
    return before != NULL ? 0 : -1;
}

static bool is_first_with_leader(const struct vr_fitting *fitting, size_t integrand)
{
    const struct vr_winner *winners = fitting->contest.winners;

    for (size_t i = 0; i < integrand; i++)
        if (is_open(fitting, i) && winners[i].mix == winners[integrand].mix)
            return false;
    return is_open(fitting, integrand);
}

int vr_may_gain(const struct vr_fitting *fitting, const struct vr_mix *mix)
{
    VR_LOCAL(local, fitting->scope);
    const struct vr_draws *draws = fitting->draws;
    size_t effective = vr_max(LEAST_DRAWS, DRAWS_A_CONTROL * mix->count);
    size_t rows = (size_t)ceil((double)effective * draws->time);

    if (rows > draws->table->rows / LEAST_SAVING || draws->roles.weight != VR_NONE ||
        fitting->contest.integrands > mix->count || mix->reserve > 0)
        return 1;

    const double *left = leftovers(fitting, mix, rows, &local);
    int gains = left != NULL ? 0 : -1;
    for (size_t i = 0; gains == 0 && i < fitting->contest.integrands; i++)
        if (is_first_with_leader(fitting, i))
            gains = beats(fitting, left, fitting->contest.winners[i].mix, rows);
    return gains;
}
