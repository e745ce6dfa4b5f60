#include "model/constrained.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "chain/stan/metric.h"
#include "chain/stan/unconstrain.h"
#include "chain/state.h"
#include "io/table/builder.h"
#include "io/table/metadata.h"
#include "io/table/own_names.h"
#include "stats/grid.h"
#include "stats/order.h"
#include "stats/series.h"

static const double SIX_DIGITS = 1e-5;     /* what they can do to a sum, relative to its terms */
static const double AGREEING_SHARE = 0.95; /* draws beside a bound lose far more to rounding */

/* Stan's m.1.2 as R writes it, m[1,2], or with every index less by `shift`, as ArviZ does. */
static const char *bracketed(const char *name, long shift, struct vr_scope *scope)
{
    struct vr_text text = {.scope = scope};
    char *at = strchrnul(name, '.');

    vr_text_add(&text, name, (size_t)(at - name));
    for (char opening = '['; *at == '.' && at[1] >= '1' && at[1] <= '9'; opening = ',')
        vr_text_printf(&text, "%c%ld", opening, strtol(at + 1, &at, 10) - shift);
    vr_text_put(&text, strchr(name, '.') != NULL ? "]" : "");
    return *at == '\0' ? vr_text_string(&text) : name;
}

static int find_by_name(const struct vr_table *table, const struct vr_strings *names,
                        struct vr_columns *columns, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    long shift = 0;

    /* Only a file that counts from 0 has a column for a first element, with its indices less 1. */
    for (size_t j = 0; j < names->count; j++) {
        const char *name = bracketed(names->items[j], 1, &local);

        shift |= strstr(name, "[0") != NULL && vr_table_find(table, name) != VR_NONE;
    }
    for (size_t j = 0; j < names->count; j++) {
        size_t column = vr_min(vr_table_find(table, names->items[j]),
                               vr_table_find(table, bracketed(names->items[j], shift, &local)));

        if (column == VR_NONE)
            return vr_fail(scope,
                           "%s: it has no column for the model's parameter '%s'; give the draws of "
                           "this model with all its parameters, or list their columns with --state",
                           vr_table_source(table), names->items[j]);
        if (vr_columns_add(columns, column, scope) != 0)
            return -1;
    }
    return 0;
}

static int find_parameters(struct vr_constrained *draws, const struct vr_target *target,
                           const struct vr_strings *lists, struct vr_scope *scope)
{
    const struct vr_strings *names = &target->parameters;

    if (lists->count == 0)
        return find_by_name(draws->table, names, &draws->parameters, scope);
    if (vr_choose_state(draws->table, lists, &draws->parameters, scope) != 0)
        return -1;
    if (draws->parameters.count != names->count)
        return vr_fail(scope,
                       "--state has %zu columns for %zu parameters; give one each for %.300s",
                       draws->parameters.count, names->count, vr_strings_join(names, ", ", scope));
    return 0;
}

/* For each parameter, its vector: the elements whose names differ only in the last index. */
static size_t *number_vectors(const struct vr_strings *names, struct vr_scope *scope)
{
    struct vr_names stems = {.list.scope = scope};
    size_t *vectors = VR_NEW(scope, size_t, names->count);

    for (size_t j = 0; vectors != NULL && j < names->count; j++) {
        const char *name = names->items[j], *dot = strrchr(name, '.');
        const char *stem = dot != NULL ? vr_trimmed(scope, name, (size_t)(dot - name)) : name;

        if (vr_names_find(&stems, stem) == VR_NONE && vr_names_add(&stems, stem) != 0)
            return NULL;
        vectors[j] = vr_names_find(&stems, stem);
    }
    return vectors;
}

/*
 * Stan wants a simplex to add up to 1, and some vectors to 0, more closely than its own files keep.
 * The model does not say which these are, so every vector that is within rounding of such a sum is
 * given it. That moves no value by more than rounding, whatever the vector is.
 */
static int mend_sums(double *values, const size_t *vectors, size_t count, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    double *sums = VR_NEW(&local, double, count), *sizes = VR_NEW(&local, double, count);

    if (vr_check_memory(scope) != 0)
        return -1;
    for (size_t j = 0; j < count; j++) {
        sums[vectors[j]] += values[j];
        sizes[vectors[j]] += fabs(values[j]);
    }
    for (size_t j = 0; j < count; j++) {
        double sum = sums[vectors[j]], size = sizes[vectors[j]];
        double excess = sum - (sum == size && size != fabs(values[j]));

        if (fabs(excess) < SIX_DIGITS * size)
            values[j] -= excess * fabs(values[j]) / size;
    }
    return 0;
}

struct conversion {
    const struct vr_target *target;
    const size_t *vectors;
    double *parameters, *x;
};

static int convert_row(const struct conversion *conversion, struct vr_scope *scope)
{
    const struct vr_target *target = conversion->target;

    if (target->kind->unconstrain(target, conversion->parameters, conversion->x, scope) != 0 &&
        (mend_sums(conversion->parameters, conversion->vectors, target->parameters.count, scope) !=
             0 ||
         target->kind->unconstrain(target, conversion->parameters, conversion->x, scope) != 0))
        return -1;
    scope->context->fault = VR_NO_FAULT;
    for (size_t j = 0; j < target->dim; j++)
        if (!isfinite(conversion->x[j]))
            return vr_fail(scope, "%s is %g, as from a value on its bound", target->names[j],
                           conversion->x[j]);
    return 0;
}

static int convert(const struct vr_constrained *draws, const struct vr_target *target,
                   struct vr_table *points, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    size_t count = draws->parameters.count, stride = vr_block_rows(count);
    struct vr_block block = {.values = VR_NEW(&local, double, (stride * count)), .stride = stride};
    const struct conversion conversion = {.target = target,
                                          .vectors = number_vectors(&target->parameters, &local),
                                          .parameters = VR_NEW(&local, double, count),
                                          .x = VR_NEW(&local, double, target->dim)};
    const struct vr_block point = {.values = conversion.x, .rows = 1, .stride = 1};
    struct vr_builder builder;

    if (conversion.vectors == NULL || vr_builder_start(&builder, points, &local) != 0)
        return -1;
    for (size_t row = 0; row < draws->table->rows; row++) {
        block.rows = vr_min(stride, draws->table->rows - row);
        if (row % stride == 0 &&
            vr_table_read_block(draws->table, draws->parameters.at, count, row, &block, scope) != 0)
            return -1;
        for (size_t j = 0; j < count; j++)
            conversion.parameters[j] = block.values[j * stride + row % stride];
        if (convert_row(&conversion, scope) != 0)
            return vr_fail(scope,
                           "%s: %s; give the model and data of this run, and draws with more "
                           "digits (sig_figs=12)",
                           vr_table_place(draws->table, row, &local), scope->context->message);
        if (vr_builder_add(&builder, &point) != 0)
            return -1;
    }
    return vr_builder_flush(&builder);
}

/* Less the gradients, and any coordinates that the target's replace. */
static struct vr_table *make_room(const struct vr_table *chains, const struct vr_table *points,
                                  struct vr_scope *scope)
{
    const struct vr_table *plain = vr_without_gradients(chains, scope);
    struct vr_table *rest = vr_table_with_rows_of(chains, scope);

    for (size_t j = 0; plain != NULL && rest != NULL && j < plain->width; j++) {
        const char *name = vr_table_name(plain, j);

        if (vr_table_find(points, name) == VR_NONE && vr_table_link(rest, name, plain, j) != 0)
            return NULL;
    }
    return plain != NULL ? rest : NULL;
}

int vr_unconstrain(struct vr_constrained *draws, const struct vr_table *chains,
                   const struct vr_target *target, const struct vr_strings *lists,
                   struct vr_scope *scope)
{
    struct vr_table *points = vr_table_new(chains->spool, scope);
    struct vr_meta meta = vr_table_meta(chains, scope);

    if (!vr_declares(&meta, "unc"))
        vr_declare_own_names(chains, "unc", true);
    for (size_t j = 0; j < target->dim; j++) {
        const char *name = vr_record_name(chains, "unc", target->names[j] + strlen("unc_"), scope);

        if (points == NULL || vr_table_add_column(points, name) != 0)
            return -1;
    }
    *draws = (struct vr_constrained){.table = make_room(chains, points, scope)};
    if (draws->table == NULL || find_parameters(draws, target, lists, scope) != 0 ||
        convert(draws, target, points, scope) != 0)
        return -1;
    for (size_t j = 0; j < target->dim; j++)
        if (vr_columns_add(&draws->coordinates, draws->table->width, scope) != 0 ||
            vr_table_link(draws->table, vr_table_name(points, j), points, j) != 0)
            return -1;
    vr_declare_prefix(draws->table, "unc", true);
    vr_table_set_meta(draws->table, VR_WRONG_STATE, NULL);
    vr_table_set_meta(draws->table, VR_DROPS_CONSTANTS, NULL);

    /* So that the coordinates are known to be unbounded. */
    if (vr_meta_get(&meta, "sampler") == NULL || vr_meta_is(&meta, "sampler", "arviz"))
        vr_table_set_meta(draws->table, "sampler", "stan");
    return 0;
}

struct spread {
    double deviation, grid;
};

static int measure(const struct vr_table *table, size_t column, struct spread *spread,
                   struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    const double *values = vr_table_load(table, column, &local);
    size_t rows = table->rows;

    if (values == NULL)
        return -1;
    spread->deviation = sqrt(vr_variance(values, NULL, rows, vr_mean(values, NULL, rows)));
    spread->grid = vr_grid_of(values, rows);
    return 0;
}

/*
 * How far rounded parameters can move the log density: their rounding in standard deviations, times
 * its steepest typical slope in those of a coordinate.
 */
static int rounding_of_draws(const struct vr_constrained *draws, const struct vr_table *results,
                             double *effect, struct vr_scope *scope)
{
    double coarseness = 0, steepness = 1;
    struct spread value, slope;

    for (size_t j = 0; j < draws->parameters.count; j++) {
        if (measure(draws->table, draws->parameters.at[j], &value, scope) != 0)
            return -1;
        if (value.deviation > value.grid)
            coarseness = hypot(coarseness, value.grid / value.deviation);
    }
    for (size_t j = 0; j < draws->coordinates.count; j++) {
        if (measure(draws->table, draws->coordinates.at[j], &value, scope) != 0 ||
            measure(results, j + 1, &slope, scope) != 0)
            return -1;
        steepness = fmax(steepness, value.deviation * slope.deviation);
    }
    *effect = coarseness * steepness;
    return 0;
}

static void warn_unchecked(const struct vr_table *table, struct vr_scope *scope)
{
    static const char warning[] =
        "the run has no lp__, so nothing shows that the gradients are of its model and data; "
        "keep that column if there is one";

    vr_note(scope, "warning: %s: %s", vr_table_source(table), warning);
    vr_table_add_meta(table, "warning", warning);
}

int vr_check_against_run(const struct vr_constrained *draws, const struct vr_table *results,
                         struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    const struct vr_table *table = draws->table;
    size_t column = vr_table_find(table, "lp__"), rows = table->rows;
    struct spread theirs = {0};
    double from_draws;

    if (column == VR_NONE)
        column = vr_table_find(table, "stored_lp__");
    if (column != VR_NONE && measure(table, column, &theirs, scope) != 0)
        return -1;
    if (!(theirs.deviation > 0)) { /* a constant is a placeholder */
        warn_unchecked(table, scope);
        return 0;
    }

    double *gaps = vr_table_load(table, column, &local);
    const double *ours = vr_table_load(results, 0, &local);
    if (gaps == NULL || ours == NULL || rounding_of_draws(draws, results, &from_draws, scope) != 0)
        return -1;
    for (size_t r = 0; r < rows; r++)
        gaps[r] -= ours[r];
    vr_sort_in_place(gaps, rows);

    double found = vr_quantile_of_sorted(gaps, rows, (1 + AGREEING_SHARE) / 2) / 2 -
                   vr_quantile_of_sorted(gaps, rows, (1 - AGREEING_SHARE) / 2) / 2;
    double allowed = 1e-6 + 1e-12 * fabs(ours[0]) + 2 * theirs.grid + 5 * from_draws;
    if (found <= allowed)
        return 0;
    return vr_fail(scope,
                   "%s: its %s differs from the model's by %.2g beyond a constant, where rounding "
                   "explains %.2g; give the run's own model and data, and -p seed if it draws "
                   "transformed data; see also CAVEATS in vr-grad(1)",
                   vr_table_source(table), vr_table_name(table, column), found, allowed);
}
