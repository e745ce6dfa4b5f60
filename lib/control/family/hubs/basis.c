/*
 * Hubs are often correlated, and what they do depends on a few combinations of them. So the axes
 * are uncorrelated, and sorted by how much the other coordinates tell of them. Those that matter
 * most get the highest powers.
 */
#include "control/family/hubs/basis.h"

#include <gsl/gsl_eigen.h>
#include <math.h>

static const double HIGHEST_DEGREE = 5;
static const double COST_OF_INFORMATION = 0.15, LEAST_INFORMATION = 1e-3;
/* An axis levels off sooner, in standard deviations, the longer its tail and the higher its powers.
 */
static const double LOWEST_LEVEL = 3, HIGHEST_LEVEL = 6, NORMAL_REACH = 4;

static void list_functions(struct vr_hub_basis *basis)
{
    bool made[VR_MOST_HUB_FUNCTIONS][VR_MOST_HUBS] = {{false}};

    basis->functions[0] = (struct vr_hub_function){0};
    for (basis->count = 1; basis->count < VR_MOST_HUB_FUNCTIONS; basis->count++) {
        struct vr_hub_function next = {.degree = INFINITY};

        for (size_t m = 0; m < basis->count; m++)
            for (size_t a = basis->functions[m].axis; a < basis->hubs.count; a++)
                if (!made[m][a] && basis->functions[m].degree + basis->costs[a] < next.degree)
                    next = (struct vr_hub_function){m, a,
                                                    basis->functions[m].degree + basis->costs[a]};
        if (next.degree > HIGHEST_DEGREE)
            return;
        made[next.lower][next.axis] = true;
        basis->functions[basis->count] = next;
    }
}

static void gram_of_hubs(const struct vr_columns *hubs, struct vr_matrix values, double *gram)
{
    for (size_t a = 0; a < hubs->count; a++)
        for (size_t b = 0; b < hubs->count; b++)
            gram[a * hubs->count + b] = vr_dot(values.rows, vr_column(values, hubs->at[a]),
                                               vr_column(values, hubs->at[b])) /
                                        (double)values.rows;
}

static void project(const struct vr_hub_basis *basis, size_t axis, struct vr_matrix z,
                    double *values)
{
    vr_fill(z.rows, 0, values);
    for (size_t k = 0; k < basis->hubs.count; k++)
        vr_add_scaled(z.rows, basis->axes[axis * basis->hubs.count + k],
                      vr_column(z, basis->hubs.at[k]), values);
}

/* The variance of a gradient along a whitened axis is 1 if the other coordinates ignore it. */
static int find_axes(struct vr_hub_basis *basis, const struct vr_study *study, double *information,
                     struct vr_scope *scope)
{
    size_t count = basis->hubs.count;
    double factor[VR_MOST_HUBS * VR_MOST_HUBS], gram[VR_MOST_HUBS * VR_MOST_HUBS];
    gsl_matrix_view gram_view = gsl_matrix_view_array(gram, count, count),
                    axes = gsl_matrix_view_array(basis->axes, count, count);
    gsl_vector_view values = gsl_vector_view_array(information, count);

    gram_of_hubs(&basis->hubs, study->z, factor);
    gram_of_hubs(&basis->hubs, study->g, gram);
    if (!isfinite(vr_sum(count * count, gram)) || !vr_cholesky(factor, count))
        return vr_unsuited(scope, "the hubs are not free of one another; try -m stein");
    for (int side = 0; side < 2; side++) {
        vr_apply_factor(VR_TIMES_L_TRANSPOSED, factor, vr_dense(gram, count, count));
        gsl_matrix_transpose(&gram_view.matrix);
    }

    gsl_eigen_symmv_workspace *work = gsl_eigen_symmv_alloc(count);
    if (work == NULL)
        return vr_fail(scope, "out of memory");
    gsl_eigen_symmv(&gram_view.matrix, &values.vector, &axes.matrix, work);
    gsl_eigen_symmv_free(work);
    gsl_eigen_symmv_sort(&values.vector, &axes.matrix, GSL_EIGEN_SORT_VAL_DESC);
    vr_apply_factor(VR_OVER_L_TRANSPOSED, factor, vr_dense(basis->axes, count, count));
    gsl_matrix_transpose(&axes.matrix);
    return 0;
}

int vr_hub_basis_fit(struct vr_hub_basis *basis, const struct vr_study *study,
                     struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    double information[VR_MOST_HUBS], *values = VR_NEW(&local, double, study->z.rows);

    if (values == NULL || find_axes(basis, study, information, scope) != 0)
        return -1;
    for (size_t a = 0; a < basis->hubs.count; a++) {
        double reach = NORMAL_REACH,
               share = fmax(information[a] - 1, LEAST_INFORMATION) / information[0];

        project(basis, a, study->z, values);
        for (size_t r = 0; r < study->z.rows; r++)
            reach = fmax(reach, fabs(values[r]));
        basis->costs[a] =
            a == 0 ? 1 : fmin(HIGHEST_DEGREE, 1 - COST_OF_INFORMATION * fmin(0, log(share)));
        basis->levels[a] =
            basis->costs[a] * fmax(LOWEST_LEVEL, HIGHEST_LEVEL * pow(NORMAL_REACH / reach, 2));
    }
    list_functions(basis);
    return 0;
}

void vr_hub_basis_record(const struct vr_hub_basis *basis, struct vr_meta *recipe)
{
    vr_meta_add_numbers(recipe, "axes", basis->axes, basis->hubs.count * basis->hubs.count);
    vr_meta_add_numbers(recipe, "levels", basis->levels, basis->hubs.count);
    vr_meta_add_numbers(recipe, "costs", basis->costs, basis->hubs.count);
}

int vr_hub_basis_read(struct vr_hub_basis *basis, const struct vr_meta *recipe,
                      struct vr_scope *scope)
{
    size_t count = basis->hubs.count;
    const double *axes = vr_meta_numbers(recipe, "axes", count * count, scope),
                 *levels = vr_meta_numbers(recipe, "levels", count, scope),
                 *costs = vr_meta_numbers(recipe, "costs", count, scope);

    if (axes == NULL || levels == NULL || costs == NULL)
        return -1;
    memcpy(basis->axes, axes, count * count * sizeof *axes);
    for (size_t a = 0; a < count; a++) {
        basis->levels[a] = fmax(levels[a], 1);
        basis->costs[a] = fmax(costs[a], 1);
    }
    list_functions(basis);
    return 0;
}

size_t vr_hub_basis_columns(const struct vr_hub_basis *basis)
{
    return (1 + basis->hubs.count) * basis->count + 2 * basis->hubs.count + 1;
}

void vr_hub_basis_evaluate(const struct vr_hub_basis *basis, struct vr_matrix z,
                           struct vr_matrix block)
{
    size_t hubs = basis->hubs.count, rows = z.rows;
    struct vr_matrix axes = vr_columns_of(block, (1 + hubs) * basis->count, hubs),
                     rates = vr_columns_of(axes, hubs, hubs);
    double *along_axis = vr_column(rates, hubs);

    for (size_t a = 0; a < hubs; a++) {
        double *values = vr_column(axes, a);

        project(basis, a, z, values);
        for (size_t r = 0; r < rows; r++) {
            double ratio = values[r] / basis->levels[a], shrink = 1 / sqrt(1 + ratio * ratio);

            values[r] *= shrink;
            vr_column(rates, a)[r] = shrink * shrink * shrink;
        }
        vr_fill(rows, 0, vr_hub_values(basis, block, a, 1).values);
    }
    vr_fill(rows, 1, block.values);
    for (size_t m = 1; m < basis->count; m++) {
        size_t lower = basis->functions[m].lower, a = basis->functions[m].axis;

        vr_multiply_each(rows, vr_column(block, lower), vr_column(axes, a), vr_column(block, m));
        vr_multiply_each(rows, vr_column(block, lower), vr_column(rates, a), along_axis);
        for (size_t k = 0; k < hubs; k++) {
            struct vr_matrix slopes = vr_hub_values(basis, block, k, basis->count);

            vr_multiply_each(rows, vr_column(slopes, lower), vr_column(axes, a),
                             vr_column(slopes, m));
            vr_add_scaled(rows, basis->axes[a * hubs + k], along_axis, vr_column(slopes, m));
        }
    }
}

void vr_hub_function_name(const struct vr_hub_basis *basis, size_t function, struct vr_text *name)
{
    if (function == 0)
        vr_text_put(name, "1");
    for (size_t m = function; m > 0; m = basis->functions[m].lower)
        vr_text_printf(name, "%st%zu", m < function ? "*" : "", basis->functions[m].axis + 1);
}
