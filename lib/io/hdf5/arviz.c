/* The layout of ArviZ, in which PyMC, NumPyro, nutpie and others save their runs. */
#include <math.h>
#include <string.h>

#include "io/hdf5/netcdf.h"
#include "io/hdf5/runs.h"
#include "io/read/cautions.h"
#include "io/table/arrange.h"
#include "io/table/own_names.h"
#include "io/table/roles.h"

/* ArviZ's names and nutpie's, and Stan's for the same. */
static const char *const statistics[][3] = {
    {"acceptance_rate", "mean_tree_accept", "accept_stat__"},
    {"step_size", NULL, "stepsize__"},
    {"tree_depth", "depth", "treedepth__"},
    {"n_steps", NULL, "n_leapfrog__"},
    {"diverging", NULL, "divergent__"},
    {"energy", NULL, "energy__"},
    {"tune", "tuning", "warmup__"},
};

struct reading {
    const struct vr_hdf5_run *run;
    struct vr_netcdf_group draws, stats;
    struct vr_table *table;
    struct vr_columns floats; /* of the variables; an aborted run pads these with NaN */
    size_t chains, length;
    struct vr_scope *scope;
};

static void remark(const struct reading *reading, const char *kind, const char *text)
{
    struct vr_origin *origin = reading->run->origin;

    vr_meta_add(
        &origin->meta, kind, "%s",
        vr_printable(reading->scope, vr_format(reading->scope, "%s: %s", origin->name, text)));
}

/* An array that lies along the draws and labels them has a name that no variable has. */
static const char *stem_of(const struct vr_hdf5_item *array)
{
    if (vr_equal(array->name, "chain"))
        return ".chain";
    return vr_equal(array->name, "draw") ? ".iteration" : array->name;
}

static int add_variables(struct reading *reading)
{
    const struct vr_netcdf_group *group = &reading->draws;
    struct vr_table *table = reading->table;
    struct vr_strings unread = {.scope = reading->scope};

    for (size_t i = 0; i < group->own && reading->chains > 0 && reading->length > 0; i++) {
        const struct vr_hdf5_item *array = group->arrays[i].item;
        size_t first = table->width;

        if (!vr_netcdf_has_draws(group, array)) {
            if (vr_netcdf_axis(array, group->draw) != VR_NONE)
                vr_strings_add(&unread, array->name);
            continue;
        }
        if (vr_netcdf_add_columns(table, group, array, stem_of(array)) != 0)
            return -1;
        for (size_t j = first; array->is.kind == VR_HDF5_FLOATS && j < table->width; j++)
            if (vr_columns_add(&reading->floats, j, reading->scope) != 0)
                return -1;
    }
    if (table->width == 0)
        return vr_fail(reading->scope,
                       "'/%s' has no draws: no numbers lie along axes named chain and draw; save "
                       "the sampler's result with to_netcdf, or name another group with --group",
                       group->item->path);
    if (unread.count > 0)
        remark(reading, "note",
               vr_format(reading->scope, "left out, as not numbers for each chain and draw: %.200s",
                         vr_strings_join(&unread, ", ", reading->scope)));
    return 0;
}

/* Raise *rows to the last row of a chain at which a column is not NaN. */
static int reach_last_number(const struct reading *reading, const struct vr_table *table,
                             size_t column, size_t chain, size_t *rows)
{
    double values[500];

    for (size_t end = reading->length, count; end > *rows; end -= count) {
        count = vr_min(VR_LENGTH(values), end - *rows);
        if (vr_table_read(table, column, chain * reading->length + end - count, count, values,
                          reading->scope) != 0)
            return -1;
        for (size_t r = count; r > 0; r--)
            if (!isnan(values[r - 1])) {
                *rows = end - count + r;
                return 0;
            }
    }
    return 0;
}

static const struct vr_hdf5_item *find_statistic(const struct reading *reading, const char *name,
                                                 const char *other, bool vector)
{
    const struct vr_netcdf_group *stats = &reading->stats;
    const struct vr_hdf5_item *array = vr_netcdf_find(stats, name);

    if (array == NULL)
        array = vr_netcdf_find(stats, other);
    return vr_netcdf_has_draws(stats, array) &&
                   array->is.rank == 1 + (size_t)(stats->chain != NULL) + (size_t)vector
               ? array
               : NULL;
}

/* A vector of nutpie's. It has no columns if it is absent or, as when not asked for, all NaN. */
static struct vr_table *read_vector(const struct reading *reading, const char *name)
{
    const struct vr_hdf5_item *array = find_statistic(reading, name, NULL, true);
    struct vr_table *vector = vr_table_new(reading->table->spool, reading->scope);
    size_t rows = 0;

    if (vector == NULL ||
        (array != NULL && vr_netcdf_add_columns(vector, &reading->stats, array, "") != 0))
        return NULL;
    for (size_t c = 0; vector->width > 0 && rows == 0 && c < reading->chains; c++)
        if (reach_last_number(reading, vector, 0, c, &rows) != 0)
            return NULL;
    return rows > 0 ? vector : vr_table_new(vector->spool, reading->scope);
}

/* Its label, less the brackets. Labels are decoration: a point and its gradient pair by place. */
static const char *coordinate_name(const struct vr_table *table, const struct vr_table *points,
                                   size_t j)
{
    struct vr_scope *scope = table->scope;
    const char *label = vr_table_name(points, j);
    char *name = (char *)vr_format(scope, "%.*s", (int)strlen(label) - 2, label + 1);

    /* A round bracket would mark it as a formula. */
    for (char *at = name; (at = strpbrk(at, "()")) != NULL;)
        *at = '_';
    return vr_record_name(table, "unc", name, scope);
}

/* Returns whether there are gradients, or -1. */
static int add_gradients(struct reading *reading)
{
    struct vr_table *table = reading->table;
    const struct vr_table *gradients = read_vector(reading, "gradient");
    size_t first = table->width;

    if (gradients == NULL || gradients->width == 0)
        return gradients == NULL ? -1 : 0;

    const struct vr_table *points = read_vector(reading, "unconstrained_draw");
    if (points == NULL)
        return -1;
    if (points->width != gradients->width) {
        remark(reading, "note",
               "its gradients are left out, for want of the points that they were taken at; sample "
               "with store_unconstrained=True too");
        return 0;
    }
    for (size_t j = 0; j < points->width; j++)
        if (vr_table_link(table, coordinate_name(table, points, j), points, j) != 0)
            return -1;
    for (size_t j = 0; j < points->width; j++)
        if (vr_table_link(
                table, vr_record_name(table, "grad", vr_table_name(table, first + j), table->scope),
                gradients, j) != 0)
            return -1;
    vr_meta_set(&reading->run->origin->meta, "has", "unc,grad");
    return 1;
}

static int add_statistic(struct reading *reading, const char *name, const char *other,
                         const char *column)
{
    const struct vr_hdf5_item *array = find_statistic(reading, name, other, false);

    if (array == NULL || vr_table_find(reading->table, column) != VR_NONE)
        return 0;
    return vr_netcdf_add_columns(reading->table, &reading->stats, array, column);
}

static const char *path_of_statistics(const struct vr_hdf5_item *group, struct vr_scope *scope)
{
    static const char *const pairs[][2] = {{"posterior", "sample_stats"},
                                           {"warmup_posterior", "warmup_sample_stats"},
                                           {"prior", "sample_stats_prior"}};

    for (size_t i = 0; i < VR_LENGTH(pairs); i++)
        if (vr_equal(group->name, pairs[i][0]))
            return vr_format(scope, "%.*s%s", (int)(strlen(group->path) - strlen(group->name)),
                             group->path, pairs[i][1]);
    return NULL;
}

/* Returns whether there are statistics of these draws, or -1. */
static int open_statistics(struct reading *reading)
{
    const struct vr_hdf5_item *root = reading->run->root;
    const char *path = path_of_statistics(reading->draws.item, reading->scope);
    const struct vr_hdf5_item *item =
        path != NULL ? vr_hdf5_find(root, path, reading->scope) : NULL;

    if (item == NULL || item->is.kind == VR_HDF5_ABSENT)
        return path != NULL && item == NULL ? -1 : 0;
    if (vr_netcdf_open(&reading->stats, root, item, reading->scope) != 0)
        return -1;
    for (size_t i = 0; i < reading->stats.own; i++)
        if (strcasestr(reading->stats.arrays[i].item->name, "weight") != NULL)
            remark(
                reading, "warning",
                vr_format(reading->scope,
                          "'%s' is not read; if it weights the draws, these estimates are wrong, "
                          "so resample them or export a table with the weights",
                          reading->stats.arrays[i].item->path));

    int same = vr_netcdf_same_draws(&reading->draws, &reading->stats);
    if (same == 0 && reading->stats.own > 0)
        remark(reading, "note",
               vr_format(reading->scope,
                         "'%s' is of other chains or draws, so any gradients and divergences in it "
                         "are left out; select from the whole run, not from one group",
                         path));
    return same;
}

/*
 * Some programs store minus the log density as lp, and most that of coordinates which they do not
 * save. It becomes lp__ only beside gradients, which vr-fit tests it against.
 */
static int add_statistics(struct reading *reading)
{
    int present = open_statistics(reading), gradients = present > 0 ? add_gradients(reading) : 0;

    vr_meta_set(&reading->run->origin->meta, "sampler", gradients > 0 ? "nutpie" : "arviz");
    if (present <= 0 || gradients < 0)
        return present == 0 ? 0 : -1;
    if (add_statistic(reading, "logp", "lp", gradients > 0 ? "lp__" : "stored_lp__") != 0)
        return -1;
    for (size_t i = 0; i < VR_LENGTH(statistics); i++)
        if (add_statistic(reading, statistics[i][0], statistics[i][1], statistics[i][2]) != 0)
            return -1;
    return 0;
}

/* Raise *rows past the last row of a chain that is marked as warm-up. */
static int pass_warmup(const struct reading *reading, size_t chain, size_t *rows)
{
    size_t column = vr_table_find(reading->table, "warmup__");
    double values[4000];

    for (size_t r = 0; column != VR_NONE && r < reading->length; r++) {
        if (r % VR_LENGTH(values) == 0 &&
            vr_table_read(reading->table, column, chain * reading->length + r,
                          vr_min(VR_LENGTH(values), reading->length - r), values,
                          reading->scope) != 0)
            return -1;
        *rows = values[r % VR_LENGTH(values)] > 0 ? r + 1 : *rows;
    }
    return 0;
}

/* The chains, less their padding and, unless that is what was asked for, their warm-up. */
static struct vr_table *cut_chains(const struct reading *reading)
{
    const struct vr_table *table = reading->table;
    struct vr_table *draws = vr_table_with_columns_of(table, table->scope);
    bool of_warmup = vr_starts_with(reading->draws.item->name, "warmup_");
    size_t padding = 0, warmup = 0;

    for (size_t c = 0; draws != NULL && c < reading->chains; c++) {
        size_t first = 0, end = reading->floats.count > 0 ? 0 : reading->length;

        for (size_t i = 0; i < reading->floats.count; i++)
            if (reach_last_number(reading, table, reading->floats.at[i], c, &end) != 0)
                return NULL;
        if (!of_warmup && pass_warmup(reading, c, &first) != 0)
            return NULL;
        first = vr_min(first, end);
        if (vr_table_take(draws, table, c * reading->length + first, end - first) != 0 ||
            vr_table_add_chain(draws, end - first, reading->run->origin) != 0)
            return NULL;
        warmup += first;
        padding += reading->length - end;
    }
    if (padding > 0)
        remark(
            reading, "note",
            vr_format(reading->scope,
                      "the run was stopped early; %zu empty rows that pad its chains are left out",
                      padding));
    if (warmup > 0)
        remark(reading, "note",
               vr_format(reading->scope, "%zu rows marked as warm-up are left out", warmup));
    if (draws != NULL && draws->rows == 0) {
        vr_fail(reading->scope, "there are no draws after warm-up; let the sampler run on");
        return NULL;
    }
    return draws == NULL ? NULL
                         : vr_without_column(draws, vr_table_find(draws, "warmup__"), table->scope);
}

/* Where chains are stacked along one axis, two columns say whose each row is, and when. */
static struct vr_table *unstack(struct vr_table *table, struct vr_scope *scope)
{
    if (table != NULL && vr_table_find(table, ".chain") != VR_NONE)
        table = vr_split_by_column(table, vr_table_find(table, ".chain"), scope);
    if (table != NULL && vr_table_find(table, ".iteration") != VR_NONE)
        table = vr_split_at_restarts(table, vr_table_find(table, ".iteration"), scope);
    return table;
}

struct vr_table *vr_read_arviz(const struct vr_hdf5_run *run)
{
    struct reading reading = {.run = run, .scope = run->scope};
    struct vr_scope *scope = run->loading->scope;
    double thinning;

    reading.table = vr_table_new(run->loading->spool, scope);
    if (reading.table == NULL ||
        vr_netcdf_open(&reading.draws, run->root, run->group, run->scope) != 0)
        return NULL;
    reading.chains = reading.draws.chain != NULL ? reading.draws.chain->is.shape[0] : 1;
    reading.length = reading.draws.draw != NULL ? reading.draws.draw->is.shape[0] : 0;
    if (add_variables(&reading) != 0 ||
        vr_table_add_chain(reading.table, reading.table->rows, run->origin) != 0)
        return NULL;
    vr_declare_all_variables(reading.table);
    if (add_statistics(&reading) != 0 || vr_netcdf_thinning(&reading.draws, &thinning) != 0)
        return NULL;
    vr_record_thinning(run->origin, thinning);

    struct vr_table *table = unstack(cut_chains(&reading), scope);
    return table == NULL || vr_check_hamiltonian(table) != 0 ? NULL : table;
}
