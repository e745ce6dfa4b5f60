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

static void copy_rows(struct vr_matrix from, struct vr_matrix to)
{
    for (size_t j = 0; j < from.columns; j++)
        memcpy(vr_column(to, j), vr_column(from, j), from.rows * sizeof *from.values);
}

struct vr_matrix vr_points_copy(struct vr_matrix points, struct vr_scope *scope)
{
    struct vr_matrix copy = vr_points_new(points.rows, points.columns, scope);

    if (copy.values != NULL)
        copy_rows(points, copy);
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
        copy_rows(vr_points_part(points, next - 1, 1), vr_points_part(picked, i, 1));
    }
    return picked;
}

struct vr_matrix vr_sample_fold(const struct vr_sample *sample, size_t fold)
{
    const size_t *bounds = sample->draws->folds.bounds + fold;

    return vr_points_part(sample->x, bounds[0], bounds[1] - bounds[0]);
}

struct vr_matrix vr_sample_without(const struct vr_sample *sample, size_t fold,
                                   struct vr_scope *scope)
{
    const size_t *bounds = sample->draws->folds.bounds + fold;
    size_t later = sample->x.rows - bounds[1];
    struct vr_matrix rest = vr_points_new(bounds[0] + later, sample->x.columns, scope);

    if (rest.values != NULL) {
        copy_rows(vr_points_part(sample->x, 0, bounds[0]), rest);
        copy_rows(vr_points_part(sample->x, bounds[1], later),
                  vr_points_part(rest, bounds[0], later));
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

double vr_sample_restore(const struct vr_sample *sample, double *point)
{
    double jacobian = 0;

    for (size_t j = 0; j < sample->x.columns; j++) {
        if (sample->stretched[j])
            point[j] = restore_value(sample->bounds[j], point[j], &jacobian);
        if (!(point[j] > sample->bounds[j].lower && point[j] < sample->bounds[j].upper))
            return -INFINITY;
    }
    return jacobian;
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

static struct vr_draws *make_draws(const struct vr_sample *sample, const struct vr_draws *original,
                                   struct vr_scope *scope)
{
    const struct vr_table *source = original->table;
    struct vr_table *table = vr_table_new(source->spool, scope);
    struct vr_origin *origin = vr_origin_new(vr_table_source(source), scope);
    struct vr_columns state = {0};
    struct vr_text bounds = {.scope = scope};
    size_t dim = sample->x.columns;

    if (table == NULL || origin == NULL)
        return NULL;
    for (size_t j = 0; j <= dim; j++)
        if (vr_table_add_column(table, j < dim ? vr_state_name(original, j) : "lp__") != 0 ||
            (j < dim && vr_columns_add(&state, j, scope) != 0))
            return NULL;
    if (vr_table_append(table, &(struct vr_block){.values = sample->x.values,
                                                  .rows = source->rows,
                                                  .stride = source->rows}) != 0)
        return NULL;
    for (size_t c = 0; c < source->chain_count; c++)
        if (vr_table_add_chain(table, source->chains[c].rows, origin) != 0)
            return NULL;
    for (size_t j = 0; j < dim; j++)
        if (!sample->stretched[j])
            vr_bounds_add(&bounds, vr_table_name(table, j), sample->bounds[j]);
    vr_table_set_meta(table, "bounds", bounds.length > 0 ? bounds.bytes : VR_NO_BOUNDS);
    vr_declare_state(table, &state);

    struct vr_draws *draws = vr_draws_new(table, scope);
    return draws == NULL || vr_draws_fold(draws, FOLDS) != 0 || vr_draws_survey(draws) != 0 ? NULL
                                                                                            : draws;
}

int vr_sample_load(struct vr_sample *sample, const struct vr_draws *draws,
                   const struct vr_bound *bounds, bool stretch, struct vr_scope *scope)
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
    for (size_t j = 0; j < dim && stretch; j++)
        try_stretching(sample, j, &draws->state_survey[j], work);
    if ((sample->draws = make_draws(sample, draws, scope)) == NULL)
        return -1;

    /* The outskirts are visited as often as lp__ mixes, which may be less often than the rest. */
    double ess;
    vr_sample_error(sample, sample->lp, NULL, &ess, scope);
    sample->ess = fmin(sample->draws->ess, ess);
    return vr_check_memory(scope);
}
