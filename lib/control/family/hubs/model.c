#include "control/family/hubs/model.h"

#include <math.h>

#include "control/family/hubs/find.h"
#include "control/family/hubs/model_fit.h"

enum { LEAST_UNKNOWNS = 40, MOST_UNKNOWNS = 120, DRAWS_AN_UNKNOWN = 20, MOST_PARTS = 10 };

/* What fitting all the nodes may cost. */
static const double FLOPS = 6e9;

/* A node's field would cross a wall, so a bounded coordinate has to be one of the hubs. */
static int gather_hubs(struct vr_columns *all, const struct vr_columns *found,
                       const struct vr_stein *stein, struct vr_scope *scope)
{
    for (size_t k = 0; k < found->count; k++)
        vr_columns_add(all, found->at[k], scope);
    for (size_t j = 0; j < stein->walled; j++)
        if (!vr_places_has(found, j))
            vr_columns_add(all, j, scope);
    return all->count <= VR_MOST_HUBS
               ? vr_check_memory(scope)
               : vr_unsuited(
                     scope,
                     "tailored controls allow %d hubs and bounded coordinates in all; try -m hubs",
                     VR_MOST_HUBS);
}

/* Share about `unknowns` among a node's functions. With many parents, the betas get fewest. */
static void add_node(struct vr_hub_model *model, size_t place, struct vr_columns parents)
{
    struct vr_node *node = &model->nodes[model->count++];
    size_t unknowns = model->unknowns;
    size_t terms = vr_min(model->basis.count, unknowns / vr_min(2 + parents.count, 6));
    size_t each = vr_max(parents.count, 1),
           linear = vr_min(1 + model->basis.hubs.count, 2 * unknowns / each);

    *node = (struct vr_node){
        .place = place,
        .parents = parents,
        .terms = terms,
        .slope_terms = vr_max(1, vr_min(terms, vr_max(linear, (unknowns - 2 * terms) / each))),
        .first_link = model->links,
        .first = model->size,
    };
    model->links += parents.count;
    model->size += vr_node_numbers(node);
}

/* Every coordinate but the hubs must come once, and before its parents. */
static int lay_out(struct vr_hub_model *model, size_t dim, const struct vr_columns *links,
                   struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    const struct vr_columns *hubs = &model->basis.hubs;
    bool *done = VR_NEW(&local, bool, dim), sound = true;

    model->nodes = VR_NEW(scope, struct vr_node, dim);
    if (vr_check_memory(scope) != 0)
        return -1;
    for (size_t k = 0; k < hubs->count; k++)
        done[hubs->at[k]] = true;
    for (size_t first = 0, end; sound && first < links->count; first = end + 1) {
        size_t place = links->at[first];

        for (end = first + 1; end < links->count && links->at[end] != place; end++)
            sound &= !done[links->at[end]];
        sound &= !done[place] && end < links->count && end - first <= VR_MOST_PARENTS + 1;
        done[place] = true;
        if (sound)
            add_node(model, place, (struct vr_columns){links->at + first + 1, end - first - 1});
    }
    return sound && model->count + hubs->count == dim
               ? 0
               : vr_fail(scope, "its links do not put the coordinates in order");
}

static int make_room(struct vr_hub_model *model, const struct vr_draws *draws,
                     struct vr_scope *scope)
{
    model->cells = draws->folds.cells;
    model->parts = draws->folds.held_out ? vr_min(model->cells, MOST_PARTS) : 0;
    model->whole = VR_NEW(scope, double, model->size);
    model->held_out = VR_NEW(scope, double, (model->parts * model->size));
    return vr_check_memory(scope);
}

static size_t affordable_unknowns(const struct vr_study *study)
{
    double by_cost = fmax(LEAST_UNKNOWNS, sqrt(FLOPS / (double)(study->z.rows * study->z.columns)));

    return (size_t)fmax(
        6, fmin(fmin(MOST_UNKNOWNS, by_cost), study->sample.distinct / DRAWS_AN_UNKNOWN));
}

static void record(const struct vr_hub_model *model, const struct vr_columns *links,
                   struct vr_meta *recipe)
{
    vr_hub_basis_record(&model->basis, recipe);
    vr_places_record(links, "links", recipe);
    vr_meta_add(recipe, "unknowns", "%zu", model->unknowns);
    vr_meta_add_numbers(recipe, "model", model->whole, model->size);
    if (model->parts == 0)
        return;
    vr_meta_add(recipe, "cells", "%zu", model->cells);
    vr_meta_add_numbers(recipe, VR_HELD_OUT_KEY, model->held_out, model->parts * model->size);
}

/* Returns 1, with nothing recorded, if the model shows another hub. */
static int try_model(struct vr_draws *draws, bool force, struct vr_meta *recipe,
                     struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct vr_study study;
    struct vr_columns links = {0};

    if (vr_study_make(&study, draws, "tailored", force, &local) != 0)
        return -1;

    struct vr_hub_model model = {.unknowns = affordable_unknowns(&study)};
    struct vr_matrix left = vr_new_matrix(study.g.rows, study.g.columns, &local);
    if (gather_hubs(&model.basis.hubs, &study.hubs, &study.stein, &local) != 0 ||
        vr_hub_basis_fit(&model.basis, &study, &local) != 0 ||
        vr_link_coordinates(&study, &model.basis.hubs, &links, &local) != 0 ||
        lay_out(&model, left.columns, &links, &local) != 0 ||
        make_room(&model, draws, &local) != 0 ||
        vr_hub_model_fit(&model, &study, left, &local) != 0)
        return -1;

    int missed =
        model.basis.hubs.count < VR_MOST_HUBS ? vr_find_missed_hub(&study, left, &local) : 0;
    vr_study_remember(&study, draws);
    if (missed != 0)
        return missed;
    vr_study_record(&study, draws, recipe);
    record(&model, &links, recipe);
    return vr_check_memory(scope);
}

int vr_hub_model_plan(struct vr_draws *draws, bool force, struct vr_meta *recipe,
                      struct vr_scope *scope)
{
    int status;

    do
        status = try_model(draws, force, recipe, scope);
    while (status > 0);
    return status;
}

int vr_hub_model_read(struct vr_hub_model *model, const struct vr_stein *stein,
                      const struct vr_columns *hubs, const struct vr_meta *recipe,
                      struct vr_scope *scope)
{
    struct vr_columns links;

    *model = (struct vr_hub_model){.unknowns = MOST_UNKNOWNS, .cells = 1};
    if (gather_hubs(&model->basis.hubs, hubs, stein, scope) != 0 ||
        vr_hub_basis_read(&model->basis, recipe, scope) != 0 ||
        vr_places_read(&links, "links", recipe, stein->frame.dim, scope) != 0 ||
        vr_meta_count(recipe, "unknowns", 6, MOST_UNKNOWNS, &model->unknowns, scope) != 0 ||
        vr_meta_count(recipe, "cells", 1, VR_MOST_FOLDS, &model->cells, scope) != 0 ||
        lay_out(model, stein->frame.dim, &links, scope) != 0 ||
        (model->whole = vr_meta_numbers(recipe, "model", model->size, scope)) == NULL)
        return -1;
    if (vr_meta_get(recipe, VR_HELD_OUT_KEY) == NULL)
        return 0;
    model->parts = vr_min(model->cells, MOST_PARTS);
    model->held_out = vr_meta_numbers(recipe, VR_HELD_OUT_KEY, model->parts * model->size, scope);
    return model->held_out == NULL ? -1 : 0;
}

const double *vr_hub_model_fit_for(const struct vr_hub_model *model, size_t cell)
{
    return model->parts > 0 && cell < model->cells
               ? model->held_out + cell * model->parts / model->cells * model->size
               : model->whole;
}
