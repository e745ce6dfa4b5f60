#include "fit/statistic/series.h"

#include "base/number.h"
#include "fit/statistic/record.h"

/* The place of a statistic's column, which is added if need be; VR_NONE on failure. */
static size_t place_of(const struct vr_outcome *outcome, struct vr_names *names)
{
    VR_LOCAL(local, names->list.scope);
    const char *name = vr_statistic_column(outcome->formula, outcome->name, &local);

    if (vr_names_find(names, name) == VR_NONE &&
        vr_names_add(names, vr_format(names->list.scope, "%s", name)) != 0)
        return VR_NONE;
    return vr_names_find(names, name);
}

int vr_list_statistic_columns(const struct vr_meta *document, struct vr_names *columns)
{
    VR_LOCAL(local, columns->list.scope);
    size_t count;
    const struct vr_outcome *outcomes = vr_statistics_read(document, &count, &local);

    for (size_t i = 0; outcomes != NULL && i < count; i++)
        if (!vr_equal(outcomes[i].formula, VR_THRESHOLD) &&
            place_of(&outcomes[i], columns) == VR_NONE)
            return -1;
    return outcomes == NULL ? -1 : 0;
}

int vr_statistic_series_start(struct vr_statistic_series *series,
                              const struct vr_statistic_fits *fits, size_t first,
                              struct vr_names *names, struct vr_scope *scope)
{
    *series =
        (struct vr_statistic_series){.fits = fits,
                                     .first = first,
                                     .thresholds = VR_NEW(scope, const struct vr_outcome *, first)};
    if (series->thresholds == NULL)
        return -1;
    for (size_t v = 0, done = 0; v < fits->count; v++)
        for (size_t s = 0; s < fits->variables[v].count; s++) {
            const struct vr_statistic_fit *statistic = &fits->variables[v].statistics[s];
            bool own = statistic->kind != VR_OF_THRESHOLD;
            size_t place = own ? place_of(&statistic->outcome, names) : statistic->subject;

            if (place == VR_NONE || VR_RESERVE(scope, series->columns, done + 1) != 0)
                return -1;
            series->columns[done++] = own ? first + place : place;
            if (!own)
                series->thresholds[place] = &statistic->outcome;
        }
    series->width = names->list.count;
    return 0;
}

void vr_statistic_series_amend(const struct vr_statistic_series *series, size_t integrand,
                               struct vr_outcome *outcome)
{
    const struct vr_outcome *threshold = series->thresholds[integrand];

    if (threshold == NULL)
        return;
    outcome->method = threshold->method;
    outcome->allowance = threshold->allowance;
}

void vr_statistic_series_describe(const struct vr_statistic_series *series, struct vr_meta *meta)
{
    const struct vr_statistic_fits *fits = series->fits;

    vr_meta_set(meta, "quantiles", fits->quantiles);
    for (size_t v = 0; v < fits->count; v++)
        for (size_t s = 0; s < fits->variables[v].count; s++)
            if (fits->variables[v].statistics[s].kind != VR_OF_THRESHOLD)
                vr_statistic_record(meta, &fits->variables[v].statistics[s].outcome);
}

static void fill_series(const struct vr_variable_fit *variable,
                        const struct vr_statistic_fit *statistic, size_t fit,
                        struct vr_matrix columns, double *values)
{
    size_t count = vr_own_count(variable, statistic->kind);
    double *y = vr_column(columns, count);

    vr_multiply(-1, vr_columns_of(columns, 0, count),
                vr_dense(statistic->coefficients + fit * count, count, 1), 1,
                vr_dense(y, columns.rows, 1));
    vr_fill(columns.rows, statistic->offset, values);
    vr_add_scaled(columns.rows, statistic->slope, y, values);
}

void vr_statistic_series_fill(const struct vr_statistic_series *series, struct vr_reuser *reuser,
                              double *room, struct vr_matrix out)
{
    struct vr_matrix columns = vr_dense(room + VR_FIELD_COLUMNS * out.rows, out.rows, 0);
    const size_t *column = series->columns;

    for (size_t j = 0; j < series->width; j++)
        vr_fill(out.rows, vr_missing(), vr_column(out, series->first + j));
    for (size_t v = 0; v < series->fits->count; v++) {
        const struct vr_variable_fit *variable = &series->fits->variables[v];
        struct vr_ingredients ingredients = {
            .means = {vr_column(reuser->means, variable->integrand)},
            .field = vr_dense(room, out.rows, VR_FIELD_COLUMNS)};

        for (size_t i = 0; i < variable->partner_count; i++)
            ingredients.means[1 + i] = vr_column(reuser->means, variable->partners[i]);
        if (vr_proxy_exists(&variable->proxy))
            vr_reuse_field(reuser, variable, ingredients.field);
        for (size_t s = 0; s < variable->count; s++) {
            const struct vr_statistic_fit *statistic = &variable->statistics[s];

            ingredients.subject = vr_plain_values(reuser, statistic->subject);
            vr_own_evaluate(variable, statistic, &ingredients, columns);
            fill_series(variable, statistic, reuser->fit, columns, vr_column(out, *column++));
        }
    }
}
