#include "control/data/support.h"

#include <string.h>

#include "io/stream/stream.h"
#include "io/table/samplers.h"
#include "model/registry.h"
#include "stats/series.h"

#define TRANSFORMED "unc_"

static void narrow(struct vr_bound *bound, struct vr_bound other)
{
    bound->lower = fmax(bound->lower, other.lower);
    bound->upper = fmin(bound->upper, other.upper);
}

static int narrow_columns(const struct vr_draws *draws, const char *list, bool typed,
                          struct vr_bound *columns, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);

    if (list == NULL)
        return 0;

    const struct vr_bound *more = vr_bounds_parse(draws->table, &draws->roles, list, typed, &local);
    for (size_t j = 0; more != NULL && j < draws->table->width; j++)
        narrow(&columns[j], more[j]);
    return more == NULL ? -1 : 0;
}

/* The chains share one density, so a bound that any of them declares holds for all. */
static int read_declared(const struct vr_draws *draws, struct vr_bound *columns,
                         struct vr_scope *scope)
{
    const char *last = NULL;

    for (size_t c = 0; c < draws->table->chain_count; c++) {
        const struct vr_origin *origin = draws->table->chains[c].origin;
        const char *list = vr_meta_get(&origin->meta, "bounds");

        if (!vr_equal(list, last) && !vr_equal(list, VR_MIXED) &&
            narrow_columns(draws, list, false, columns, scope) != 0)
            return vr_blame(scope, vr_format(scope, "%s: in '# bounds:'", origin->name));
        last = list;
    }
    return 0;
}

/* Whether vr-cat --state named this coordinate after its formula, as in unc_log(sigma). */
static bool is_transform(const char *name)
{
    return vr_starts_with(name, TRANSFORMED) && strchr(name, '(') != NULL;
}

/* The formula of such a coordinate, if it is one of a single column; or NULL. */
static const struct vr_formula *transform_of(const struct vr_table *table, const char *name,
                                             struct vr_scope *scope)
{
    const struct vr_formula *formula =
        is_transform(name) ? vr_formula_parse(name + strlen(TRANSFORMED), &table->names, scope)
                           : NULL;

    return formula != NULL && formula->input_count == 1 ? formula : NULL;
}

/* A transform may fall as well as rise; the draws show which side each end comes to lie on. */
static int carry_over(const struct vr_table *table, size_t column,
                      const struct vr_formula *transform, struct vr_bound from, struct vr_bound *to,
                      struct vr_scope *scope)
{
    const double ends[] = {from.lower, from.upper};

    for (size_t e = 0; e < VR_LENGTH(ends); e++) {
        VR_LOCAL(local, scope);

        transform->values[0] = ends[e];

        double image = vr_formula_value(transform);
        if (!isfinite(image))
            continue;

        const double *values = vr_table_load(table, column, &local);
        if (values == NULL)
            return -1;
        narrow(to, image < vr_mean(values, NULL, table->rows)
                       ? (struct vr_bound){image, INFINITY}
                       : (struct vr_bound){-INFINITY, image});
    }
    return 0;
}

static bool is_samplers_own_state(const struct vr_draws *draws)
{
    for (size_t j = 0; j < draws->roles.state.count; j++)
        if (!vr_starts_with(vr_state_name(draws, j), TRANSFORMED) ||
            is_transform(vr_state_name(draws, j)))
            return false;
    return vr_sampler_of(&draws->roles.meta)->unconstrains;
}

/*
 * Returns whether the box says all that the bounds of the columns do, or -1. A bound on a derived
 * column is a wall that may lie at any angle.
 */
static int bound_state(const struct vr_draws *draws, const struct vr_bound *columns,
                       struct vr_bound *bounds, struct vr_scope *scope)
{
    const struct vr_table *table = draws->table;
    bool *used = VR_NEW(scope, bool, table->width), traced = true;

    if (used == NULL)
        return -1;
    for (size_t j = 0; j < draws->roles.state.count; j++) {
        VR_LOCAL(local, scope);
        const struct vr_formula *transform = transform_of(table, vr_state_name(draws, j), &local);
        size_t column = draws->roles.state.at[j];

        bounds[j] = columns[column];
        used[column] = true;
        if (transform == NULL) {
            /* Its source may have been dropped, and a bound with it. */
            traced &= !is_transform(vr_state_name(draws, j)) || vr_is_bounded(bounds[j]);
            continue;
        }
        used[transform->inputs[0]] = true;
        if (carry_over(table, column, transform, columns[transform->inputs[0]], &bounds[j],
                       scope) != 0)
            return -1;
    }
    for (size_t j = 0; j < table->width; j++)
        if (vr_is_bounded(columns[j]) && !used[j])
            return false;
    return traced;
}

int vr_support_find(const struct vr_draws *draws, const char *typed, struct vr_support *support,
                    struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    const struct vr_roles *roles = &draws->roles;
    const struct vr_target_kind *own = vr_target_built_in(vr_meta_get(&roles->meta, "target"));
    const char *declared = vr_meta_get(&roles->meta, "bounds");
    struct vr_bound *columns = vr_bounds_parse(
        draws->table, roles, own != NULL && own->walled ? "x*:0:1" : VR_NO_BOUNDS, false, &local);

    support->bounds = VR_NEW(scope, struct vr_bound, roles->state.count);
    if (columns == NULL || support->bounds == NULL || read_declared(draws, columns, scope) != 0 ||
        narrow_columns(draws, typed, true, columns, scope) != 0)
        return -1;

    int whole = bound_state(draws, columns, support->bounds, &local);
    bool told = own != NULL || typed != NULL || (declared != NULL && !vr_equal(declared, VR_MIXED));
    support->known = (told && whole > 0) || is_samplers_own_state(draws);
    return whole < 0 ? -1 : 0;
}

int vr_note_support(struct vr_draws *draws)
{
    VR_LOCAL(local, draws->scope);
    struct vr_support support;

    if (vr_support_find(draws, NULL, &support, &local) != 0)
        return -1;
    if (!support.known)
        vr_remark(draws, "note",
                  "the sampled parameters are assumed to have no undeclared bounds, since even one "
                  "past all the draws can bias the estimates; declare them with vr-cat --bounds "
                  "NAME:LOW:HIGH, or say --bounds none");
    return 0;
}
