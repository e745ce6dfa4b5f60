#include "control/data/draws.h"

#include "io/table/weights.h"

enum { JACKKNIFE_CELLS = 10 };

struct vr_draws *vr_draws_new(const struct vr_table *table, struct vr_scope *scope)
{
    struct vr_draws *draws = VR_NEW(scope, struct vr_draws, 1);
    double effective;

    if (draws == NULL || table == NULL)
        return NULL;
    *draws = (struct vr_draws){
        .scope = scope,
        .table = vr_table_copy(table, scope),
        .remarks.scope = scope,
        .checked.scope = scope,
    };
    if (draws->table == NULL || vr_roles_find(draws->table, &draws->roles, scope) != 0)
        return NULL;
    if (vr_has_integration_weights(&draws->roles) ||
        vr_meta_get(&draws->roles.meta, "integrand") != NULL) {
        vr_fail(scope,
                "%s: vr-cv has adjusted this already, and it cannot be fitted again; give the "
                "chain itself",
                vr_table_source(table));
        return NULL;
    }
    return vr_check_weights(table, &draws->roles, &effective, scope) != 0 ? NULL : draws;
}

int vr_draws_fold(struct vr_draws *draws, size_t folds)
{
    const struct vr_table *table = draws->table;
    size_t cells = vr_min(folds > 1 ? folds : JACKKNIFE_CELLS, table->rows);
    size_t *bounds = VR_NEW(draws->scope, size_t, cells + 1);

    if (bounds == NULL)
        return -1;
    for (size_t k = 0; k < cells; k++)
        bounds[k] = table->chain_count >= cells
                        ? table->chains[k * table->chain_count / cells].first
                        : k * table->rows / cells;
    bounds[cells] = table->rows;
    draws->folds = (struct vr_folds){.cells = cells, .bounds = bounds, .held_out = folds > 1};
    return 0;
}

size_t vr_cell_at(const struct vr_folds *folds, size_t row)
{
    size_t cell = 0;

    while (cell + 1 < folds->cells && folds->bounds[cell + 1] <= row)
        cell++;
    return cell;
}

bool vr_is_adjustable(const struct vr_draws *draws, size_t integrand)
{
    return draws->integrand_survey[integrand].finite &&
           !draws->integrand_survey[integrand].constant;
}

void vr_remark(struct vr_draws *draws, const char *kind, const char *format, ...)
{
    struct vr_text text = {.scope = draws->scope};
    va_list arguments;

    va_start(arguments, format);
    vr_text_vprintf(&text, format, arguments);
    va_end(arguments);

    const char *remark = vr_printable(draws->scope, vr_text_string(&text));
    if (!vr_meta_has(&draws->remarks, kind, remark))
        vr_meta_add(&draws->remarks, kind, "%s", remark);
}

int vr_need_state(const struct vr_draws *draws, const char *method, struct vr_scope *scope)
{
    if (draws->roles.state.count == 0)
        return vr_unsuited(scope,
                           "%s must know which columns the density is a function of; declare them "
                           "with vr-cat --state LIST",
                           method);
    for (size_t j = 0; j < draws->roles.state.count; j++)
        if (draws->state_survey[j].constant)
            return vr_unsuited(scope,
                               "the chain never moved in %s; sample again with a smaller step, or "
                               "take it out of the state with vr-cat --state",
                               vr_state_name(draws, j));
    return 0;
}
