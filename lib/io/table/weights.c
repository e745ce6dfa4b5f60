#include "io/table/weights.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

#include "base/nearest.h"
#include "io/table/arrange.h"
#include "io/table/metadata.h"

/* Take any of `words` off the start of a name. */
static bool skip_word(const char **name, const char *const *words)
{
    for (; *words != NULL; words++)
        if (vr_starts_with(*name, *words)) {
            *name += strlen(*words);
            return true;
        }
    return false;
}

enum vr_weight_name vr_weight_name(const char *name)
{
    static const char *const logarithms[] = {"log", "ln", NULL};
    static const char *const kinds[] = {
        "importance",   "imp",          "is",         "psis",       "smc",  "particle",
        "nested",       "sample",       "sampling",   "posterior",  "post", "raw",
        "unnormalised", "unnormalized", "normalised", "normalized", "norm", NULL};
    static const char *const nouns[] = {"weight", "weights", "wt",           "wts",
                                        "wgt",    "wght",    "multiplicity", NULL};
    char letters[40] = "";
    const char *rest = letters;
    size_t length = 0;
    bool logarithm = false;

    for (; *name != '\0' && length + 1 < sizeof letters; name++)
        if (strchr("._- ()", *name) == NULL)
            letters[length++] = (char)tolower((unsigned char)*name);
    do
        logarithm |= skip_word(&rest, logarithms);
    while (skip_word(&rest, kinds));
    if (vr_among(rest, nouns) || (logarithm && vr_equal(rest, "w")))
        return logarithm ? VR_LOG_WEIGHTS : VR_WEIGHTS;
    return vr_equal(letters, "lw") || vr_equal(letters, "weightlog") ? VR_LOG_WEIGHTS
                                                                     : VR_NO_WEIGHTS;
}

int vr_add_log_weights(struct vr_table *table, double *logarithms, bool shifted)
{
    double largest = -INFINITY;

    if (vr_table_add_column(table, "weight__") != 0)
        return vr_blame(table->scope, vr_table_source(table));
    for (size_t r = 0; r < table->rows; r++)
        largest = fmax(largest, logarithms[r]);
    for (size_t r = 0; r < table->rows; r++)
        logarithms[r] = exp(logarithms[r] - (shifted ? largest : 0));
    vr_table_set_meta(table, "weights", "importance");
    return vr_table_fill(table, table->width - 1, logarithms, table->rows);
}

/* The one column whose name says that it holds weights. */
static const char *usual_name(const struct vr_table *table, struct vr_scope *scope)
{
    static const char *const usual[] = {"weight__", "weight", "weights"};
    const char *name = NULL;
    size_t count = 0;

    for (size_t i = 0; i < VR_LENGTH(usual); i++)
        if (vr_table_find(table, usual[i]) != VR_NONE)
            return usual[i];
    for (size_t j = 0; j < table->width; j++)
        if (vr_weight_name(vr_table_name(table, j)) != VR_NO_WEIGHTS && count++ == 0)
            name = vr_table_name(table, j);
    if (count != 1)
        vr_fail(scope, "%s: %s; give --weights KIND=COLUMN", vr_table_source(table),
                count == 0 ? "no column is named weight"
                           : "several columns are named like weights");
    return count == 1 ? name : NULL;
}

/* Make the column of that name weight__. */
static struct vr_table *adopt_column(struct vr_table *table, const char *name, bool logarithms,
                                     struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    size_t column = vr_table_require(table, name, scope);
    struct vr_table *rest = column != VR_NONE ? vr_without_column(table, column, scope) : NULL;

    if (rest != NULL && logarithms) {
        double *values = vr_table_load(table, column, &local);

        return values == NULL || vr_add_log_weights(rest, values, true) != 0 ? NULL : rest;
    }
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

    vr_strings_split(&kinds, "counts importance log step none", " ");
    if (vr_table_find(table, request) != VR_NONE &&
        vr_choose("kind", kind, &kinds, scope) == VR_NONE) {
        kind = vr_weight_name(request) == VR_LOG_WEIGHTS ? "log" : "importance";
        name = request;
    }
    if (vr_choose("kind of weight", kind, &kinds, scope) == VR_NONE ||
        (name == NULL && (name = usual_name(table, scope)) == NULL))
        return NULL;
    for (size_t c = 0; c < table->chain_count; c++)
        if (vr_meta_is(&table->chains[c].origin->meta, "weights", "integration")) {
            vr_fail(scope,
                    "%s: vr-cv made these weights, and they can be of no other kind; leave out "
                    "--weights",
                    table->chains[c].origin->name);
            return NULL;
        }

    bool logarithms = vr_equal(kind, "log") ||
                      (vr_equal(request, "importance") && vr_weight_name(name) == VR_LOG_WEIGHTS);
    vr_table_set_meta(table, "weights", kind);
    return adopt_column(table, name, logarithms, scope);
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
                               "%s: the weight is %g; weights are finite and not negative, so for "
                               "log weights give vr-cat --weights log",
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
