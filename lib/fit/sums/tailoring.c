/*
 * The choice sees every fold. That flatters nothing, because a coordinate is taken only when its
 * part in the integrand is far beyond chance, so that any fold would have taken it too.
 */
#include "fit/sums/tailoring.h"

#include <gsl/gsl_sort.h>
#include <math.h>

#include "control/data/subsample.h"
#include "stats/stepwise.h"

enum { MOST_OWN = 96, DRAWS_AN_OWN = 20 };

static const double LEAST_T = 5;

/* Of the integrands on the state, all normalised. */
struct regression {
    struct vr_matrix slopes;
    double *inverse; /* of the state's correlations */
    double *left;    /* the share of each integrand that is not explained */
    double freedom;
};

static int regress(struct regression *fit, const struct vr_draws *draws, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    size_t dim = draws->roles.state.count, q = draws->integrands.count;
    struct vr_needs needs = {0};
    struct vr_subsample sample;
    double mean;

    vr_need(&needs, draws->roles.state.at, dim, &local);
    vr_need_integrands(&needs, draws, &local);
    if (vr_subsample_take(&sample, draws, &needs, &local) != 0)
        return -1;

    struct vr_matrix x = vr_columns_of(sample.values, 0, dim),
                     products = vr_new_matrix(dim, q, &local),
                     gram = vr_new_matrix(dim, dim, &local);
    *fit = (struct regression){.slopes = vr_new_matrix(dim, q, scope),
                               .inverse = VR_NEW(scope, double, (dim * dim)),
                               .left = VR_NEW(scope, double, q),
                               .freedom = fmax(1, sample.distinct - (double)dim)};
    if (vr_check_memory(scope) != 0)
        return -1;
    for (size_t j = 0; j < dim + q; j++)
        vr_normalise(x.rows, vr_column(sample.values, j), &mean);
    for (size_t j = 0; j < dim; j++)
        fit->inverse[j * (dim + 1)] = 1;
    vr_add_gram(1, x, gram);
    if (vr_solve_gram(gram.values, dim, fit->inverse, dim, NULL, scope) != 0)
        return -1;
    vr_multiply(1, vr_transposed(x), vr_columns_of(sample.values, dim, q), 0, products);
    vr_multiply(1, vr_dense(fit->inverse, dim, dim), products, 0, fit->slopes);
    for (size_t i = 0; i < q; i++)
        fit->left[i] = fmax(VR_ROUNDING_SHARE,
                            1 - vr_dot(dim, vr_column(products, i), vr_column(fit->slopes, i)));
    return 0;
}

/* The size of each owner's slope, or 0 if it may be chance. Returns how many are not 0. */
static size_t weigh_owners(const struct regression *fit, size_t integrand,
                           const struct vr_columns *owners, double *sizes)
{
    size_t count = 0;

    for (size_t k = 0; k < owners->count; k++) {
        size_t j = owners->at[k];
        double size = fabs(vr_column(fit->slopes, integrand)[j]);
        double variance = fit->inverse[j * (fit->slopes.rows + 1)] * fit->left[integrand];

        sizes[k] = size > LEAST_T * sqrt(variance / fit->freedom) ? size : 0;
        count += sizes[k] > 0;
    }
    return count;
}

int vr_mix_tailor(struct vr_mix *mix, const struct vr_draws *draws, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    const struct vr_set *set = vr_mix_reserve(mix);
    struct regression fit;

    if (set == NULL)
        return 0;

    size_t most = vr_min(MOST_OWN, draws->moves / DRAWS_AN_OWN), ranked[MOST_OWN];
    double *sizes = VR_NEW(&local, double, set->owners.count);
    mix->own = VR_NEW(scope, struct vr_columns, draws->integrands.count);
    if (regress(&fit, draws, &local) != 0)
        return -1;
    for (size_t i = 0; i < draws->integrands.count; i++) {
        size_t count = vr_min(weigh_owners(&fit, i, &set->owners, sizes), most);
        size_t spare = most - count;

        gsl_sort_largest_index(ranked, count, sizes, 1, set->owners.count);
        /* Each coordinate gets its first control, and up to half of the room that is left. */
        for (size_t k = 0; k < count; k++) {
            size_t more = vr_min(set->each - 1, spare / 2);

            for (size_t a = 0; a <= more; a++)
                vr_mix_give(mix, i, vr_mix_common(mix) + ranked[k] * set->each + a, scope);
            spare -= more;
        }
    }
    return vr_check_memory(scope);
}
