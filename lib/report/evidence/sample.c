#include "report/evidence/sample.h"

#include "chain/state.h"
#include "control/data/column_stats.h"
#include "io/table/metadata.h"

enum { FOLDS = 10 };

/* Beyond this many standard deviations from the mean, a bound does not shape the density. */
static const double REMOTE = 20;

struct vr_matrix vr_points_new(size_t rows, size_t dim, struct vr_scope *scope)
{
    return vr_dense(VR_NEW(scope, double, (rows * dim)), rows, dim);
}

struct vr_matrix vr_points_copy(struct vr_matrix points, struct vr_scope *scope)
{
    struct vr_matrix copy = vr_points_new(points.rows, points.columns, scope);

    if (copy.values != NULL)
        vr_copy_rows(points, copy, 0);
    return copy;
}

struct vr_matrix vr_points_pick(struct vr_matrix points, const double *weights, size_t count,
                                struct vr_scope *scope)
{
    struct vr_matrix picked = vr_points_new(count, points.columns, scope);
    double total = weights != NULL ? vr_sum(points.rows, weights) : (double)points.rows, passed = 0;

    for (size_t i = 0, next = 0; picked.values != NULL && i < count; i++) {
        for (; next < points.rows &&
               (next == 0 || passed < total * ((double)i + 0.5) / (double)count);
             next++)
            passed += weights != NULL ? weights[next] : 1;
        vr_copy_rows(vr_points_part(points, next - 1, 1), vr_points_part(picked, i, 1), 0);
    }
    return picked;
}

struct vr_matrix vr_sample_fold(const struct vr_sample *sample, size_t fold)
{
    const size_t *bounds = sample->draws->folds.bounds + fold;

    return vr_points_part(sample->x, bounds[0], bounds[1] - bounds[0]);
}

size_t vr_half_of(const struct vr_sample *sample, size_t fold)
{
    return fold >= sample->draws->folds.cells / 2;
}

struct vr_matrix vr_sample_half(const struct vr_sample *sample, size_t half)
{
    size_t middle = sample->draws->folds.bounds[sample->draws->folds.cells / 2];

    return half == 0 ? vr_points_part(sample->x, 0, middle)
                     : vr_points_part(sample->x, middle, sample->x.rows - middle);
}

struct vr_matrix vr_sample_without(const struct vr_sample *sample, size_t fold,
                                   struct vr_matrix values, struct vr_scope *scope)
{
    const size_t *bounds = sample->draws->folds.bounds + fold;
    size_t later = sample->x.rows - bounds[1];
    struct vr_matrix rest = vr_points_new(bounds[0] + later, values.columns, scope);

    if (rest.values != NULL) {
        vr_copy_rows(vr_points_part(values, 0, bounds[0]), rest, 0);
        vr_copy_rows(vr_points_part(values, bounds[1], later),
                     vr_points_part(rest, bounds[0], later), 0);
    }
    return rest;
}

double vr_sample_error(const struct vr_sample *sample, const double *values, const double *weights,
                       double *ess, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    const struct vr_series series = {.values = values,
                                     .count = sample->x.rows,
                                     .lengths = sample->lengths,
                                     .chains = sample->draws->table->chain_count};
    double *work = VR_NEW(&local, double, series.count);

    *ess = NAN;
    return work == NULL ? NAN
                        : vr_mean_error(&series, weights, vr_mean(values, weights, series.count),
                                        work, ess, &local);
}

static double stretch_value(struct vr_bound bound, double x)
{
    return (isfinite(bound.lower) ? log(x - bound.lower) : 0) -
           (isfinite(bound.upper) ? log(bound.upper - x) : 0);
}

/* The inverse, which adds the log of its slope to *jacobian. */
static double restore_value(struct vr_bound bound, double u, double *jacobian)
{
    if (!isfinite(bound.lower) || !isfinite(bound.upper)) {
        *jacobian += isfinite(bound.lower) ? u : -u;
        return isfinite(bound.lower) ? bound.lower + exp(u) : bound.upper - exp(-u);
    }

    double width = bound.upper - bound.lower, gap = width / (1 + exp(fabs(u)));
    *jacobian += log(width) - fabs(u) - 2 * log1p(exp(-fabs(u)));
    return u < 0 ? bound.lower + gap : bound.upper - gap;
}

struct vr_matrix vr_sample_restore(const struct vr_sample *sample, struct vr_matrix points,
                                   double *jacobians, struct vr_scope *scope)
{
    struct vr_matrix restored = vr_points_copy(points, scope);

    vr_fill(points.rows, 0, jacobians);
    for (size_t j = 0; restored.values != NULL && j < points.columns; j++) {
        struct vr_bound bound = sample->bounds[j];
        double *x = vr_column(restored, j);

        for (size_t r = 0; r < points.rows; r++) {
            if (sample->stretched[j])
                x[r] = restore_value(bound, x[r], &jacobians[r]);
            if (!(x[r] >= bound.lower && x[r] <= bound.upper))
                jacobians[r] = -INFINITY;
        }
    }
    return restored;
}

double vr_skewness_of_mean(const double *values, size_t count, double ess)
{
    double mean = vr_mean(values, NULL, count), sd = sqrt(vr_variance(values, NULL, count, mean));
    double cubes = 0;

    for (size_t r = 0; r < count; r++) {
        double z = (values[r] - mean) / sd;

        cubes += z * z * z;
    }
    return cubes / (double)count / sqrt(ess);
}

/* A draw that rounding has put on its bound has no place on the stretched scale. */
static void try_stretching(struct vr_sample *sample, size_t j, const struct vr_survey *survey,
                           double *u)
{
    struct vr_bound bound = sample->bounds[j];
    double *x = vr_column(sample->x, j);
    size_t rows = sample->x.rows;

    if (survey->least <= bound.lower || survey->greatest >= bound.upper ||
        fmin(survey->mean - bound.lower, bound.upper - survey->mean) > REMOTE * survey->sd)
        return;
    for (size_t r = 0; r < rows; r++)
        u[r] = stretch_value(bound, x[r]);
    if (fabs(vr_skewness_of_mean(u, rows, 1)) > fabs(vr_skewness_of_mean(x, rows, 1)))
        return;
    for (size_t r = 0; r < rows; r++) {
        x[r] = u[r];
        restore_value(bound, u[r], &sample->lp[r]);
    }
    sample->stretched[j] = true;
    sample->stretched_count++;
}

/* The chains of `source`, cut down to these rows of it. */
static int add_chains(struct vr_table *table, const struct vr_table *source, size_t first,
                      size_t rows, struct vr_scope *scope)
{
    struct vr_origin *origin = vr_origin_new(vr_table_source(source), scope);

    for (size_t c = 0; origin != NULL && c < source->chain_count; c++) {
        const struct vr_chain *chain = &source->chains[c];
        size_t from = vr_max(chain->first, first),
               to = vr_min(chain->first + chain->rows, first + rows);

        if (from < to && vr_table_add_chain(table, to - from, origin) != 0)
            return -1;
    }
    return origin == NULL ? -1 : 0;
}

/* `values` has the state and then lp__, for the rows of `source` from `first` on. */
static struct vr_draws *make_draws(const struct vr_sample *sample, const struct vr_draws *source,
                                   struct vr_matrix values, size_t first, bool restored,
                                   struct vr_scope *scope)
{
    struct vr_table *table = vr_table_new(source->table->spool, scope);
    struct vr_columns state = {0};
    struct vr_text bounds = {.scope = scope};
    size_t dim = sample->x.columns;

    if (table == NULL)
        return NULL;
    for (size_t j = 0; j <= dim; j++)
        if (vr_table_add_column(table, j < dim ? vr_state_name(source, j) : "lp__") != 0 ||
            (j < dim && vr_columns_add(&state, j, scope) != 0))
            return NULL;
    if (vr_table_append(table, &(struct vr_block){.values = values.values,
                                                  .rows = values.rows,
                                                  .stride = values.stride}) != 0 ||
        add_chains(table, source->table, first, values.rows, scope) != 0)
        return NULL;
    for (size_t j = 0; j < dim; j++)
        if (restored || !sample->stretched[j])
            vr_bounds_add(&bounds, vr_table_name(table, j), sample->bounds[j]);
    vr_table_set_meta(table, "bounds", bounds.length > 0 ? bounds.bytes : VR_NO_BOUNDS);
    vr_declare_state(table, &state);

    struct vr_draws *draws = vr_draws_new(table, scope);
    return draws == NULL || vr_draws_fold(draws, FOLDS) != 0 || vr_draws_survey(draws) != 0 ? NULL
                                                                                            : draws;
}

struct vr_draws *vr_half_draws(const struct vr_sample *sample, size_t half, bool restored,
                               struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct vr_matrix x = vr_sample_half(sample, half),
                     values = vr_points_new(x.rows, x.columns + 1, &local);
    size_t rows = x.rows, first = half * (sample->x.rows - rows);
    double *jacobians = VR_NEW(&local, double, rows);

    if (jacobians != NULL && restored)
        x = vr_sample_restore(sample, x, jacobians, &local);
    if (vr_check_memory(scope) != 0)
        return NULL;
    vr_copy_rows(x, values, 0);
    for (size_t r = 0; r < rows; r++)
        vr_column(values, x.columns)[r] = sample->lp[first + r] - jacobians[r];
    return make_draws(sample, sample->draws, values, first, restored, scope);
}

int vr_sample_load(struct vr_sample *sample, const struct vr_draws *draws,
                   const struct vr_bound *bounds, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    const struct vr_table *table = draws->table;
    size_t rows = table->rows, dim = draws->roles.state.count;
    struct vr_matrix all = vr_points_new(rows, dim + 1, scope);
    double *work = VR_NEW(&local, double, rows);

    *sample = (struct vr_sample){.lengths = VR_NEW(scope, size_t, table->chain_count),
                                 .bounds = bounds,
                                 .stretched = VR_NEW(scope, bool, dim)};
    if (vr_check_memory(scope) != 0)
        return -1;
    sample->x = vr_columns_of(all, 0, dim);
    sample->lp = vr_column(all, dim);
    for (size_t c = 0; c < table->chain_count; c++)
        sample->lengths[c] = table->chains[c].rows;
    for (size_t j = 0; j <= dim; j++)
        if (vr_table_read(table, j < dim ? draws->roles.state.at[j] : draws->roles.lp, 0, rows,
                          vr_column(all, j), scope) != 0)
            return -1;
    for (size_t j = 0; j < dim; j++)
        try_stretching(sample, j, &draws->state_survey[j], work);
    if ((sample->draws = make_draws(sample, draws, all, 0, false, scope)) == NULL)
        return -1;

    /* The outskirts are visited as often as lp__ mixes, which may be less often than the rest. */
    double ess;
    vr_sample_error(sample, sample->lp, NULL, &ess, scope);
    sample->ess = fmin(sample->draws->ess, ess);
    return vr_check_memory(scope);
}
