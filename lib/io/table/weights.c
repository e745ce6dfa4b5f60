#include "io/table/weights.h"

#include <math.h>
#include <string.h>

#include "base/nearest.h"
#include "io/table/arrange.h"
#include "io/table/metadata.h"

/* Make the column of that name weight__, or with NULL the one whose name says that it is. */
static struct vr_table *adopt_column(struct vr_table *table, const char *name,
                                     struct vr_scope *scope)
{
    static const char *const usual[] = {"weight__", "weight", "weights"};

    for (size_t i = 0; name == NULL && i < VR_LENGTH(usual); i++)
        name = vr_table_find(table, usual[i]) != VR_NONE ? usual[i] : NULL;
    if (name == NULL) {
        vr_fail(scope, "%s: no column is named weight; give --weights KIND=COLUMN",
                vr_table_source(table));
        return NULL;
    }

    size_t column = vr_table_require(table, name, scope);
    struct vr_table *rest = column != VR_NONE ? vr_without_column(table, column, scope) : NULL;
    if (rest == NULL || vr_table_link(rest, "weight__", table, column) != 0) {
        vr_blame(scope, vr_table_source(table));
        return NULL;
    }
    return rest;
}

static struct vr_table *follow_request(struct vr_table *table, const char *request,
                                       struct vr_scope *scope)
{
    struct vr_strings kinds = {.scope = scope};
    const char *equals = strchr(request, '=');
    const char *kind = vr_trimmed(scope, request, strcspn(request, "=")),
               *name = equals != NULL ? equals + 1 : NULL;

    vr_strings_split(&kinds, "counts importance step none", " ");
    if (vr_table_find(table, request) != VR_NONE &&
        vr_choose("kind", kind, &kinds, scope) == VR_NONE) {
        kind = "importance";
        name = request;
    }
    if (vr_choose("kind of weight", kind, &kinds, scope) == VR_NONE ||
        (table = adopt_column(table, name, scope)) == NULL)
        return NULL;
    for (size_t c = 0; c < table->chain_count; c++)
        if (vr_meta_is(&table->chains[c].origin->meta, "weights", "integration")) {
            vr_fail(scope,
                    "%s: vr-cv made these weights, and they can be of no other kind; leave out "
                    "--weights",
                    table->chains[c].origin->name);
            return NULL;
        }
    vr_table_set_meta(table, "weights", kind);
    return table;
}

struct vr_table *vr_settle_weights(struct vr_table *table, const char *request,
                                   struct vr_scope *scope)
{
    VR_LOCAL(local, scope);

    if (request != NULL && (table = follow_request(table, request, scope)) == NULL)
        return NULL;

    size_t column = vr_table_find(table, "weight__");
    if (column == VR_NONE)
        return table;

    struct vr_meta meta = vr_table_meta(table, &local);
    bool counts = vr_meta_is(&meta, "weights", "counts");
    if (!counts && !vr_meta_is(&meta, "weights", "none"))
        return table;
    vr_table_set_meta(table, "weights", NULL);
    return (counts ? vr_expand_counts : vr_without_column)(table, column, scope);
}

bool vr_has_integration_weights(const struct vr_roles *roles)
{
    return roles->weight != VR_NONE && vr_meta_is(&roles->meta, "weights", "integration");
}

int vr_check_weights(const struct vr_table *table, const struct vr_roles *roles, double *effective,
                     struct vr_scope *scope)
{
    static const char *const kinds[] = {"importance", "step", "integration", NULL};
    const char *kind = vr_meta_get(&roles->meta, "weights");
    bool signs = vr_has_integration_weights(roles);
    double weights[4000], norm = 0, total = 0;

    *effective = (double)table->rows;
    if (roles->weight == VR_NONE)
        return 0;
    if (kind != NULL && !vr_among(kind, kinds))
        return vr_fail(
            scope, "%s: the weights are of the kind '%s'; declare one kind with vr-cat --weights",
            vr_table_source(table), kind);
    for (size_t first = 0; first < table->rows; first += VR_LENGTH(weights)) {
        size_t rows = vr_min(VR_LENGTH(weights), table->rows - first);

        if (vr_table_read(table, roles->weight, first, rows, weights, scope) != 0)
            return -1;
        for (size_t r = 0; r < rows; r++) {
            if (!isfinite(weights[r]) || (weights[r] < 0 && !signs))
                return vr_fail(scope,
                               "%s: the weight is %g; weights are finite and not negative, so take "
                               "exp() of log weights",
                               vr_table_place(table, first + r, scope), weights[r]);
            total += weights[r];
            norm = hypot(norm, weights[r]);
        }
    }
    if (!(total > 0 && isfinite(total)))
        return vr_fail(scope, "%s: the weights add up to %g; rescale them", vr_table_source(table),
                       total);
    *effective = pow(total / norm, 2);
    return 0;
}
