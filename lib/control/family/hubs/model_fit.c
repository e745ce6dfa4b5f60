/*
 * A hub's gradient takes a term from every node, so the small biases of fits that had seen a row
 * would add up. Each row is therefore cleaned by the fit that was made without it.
 */
#include "control/family/hubs/model_fit.h"

#include <math.h>

#include "stats/stepwise.h"

/* The ridge grows by this factor with each degree, which calms the far corners of the hubs. */
static const double RIDGE = 1e-6, RIDGE_GROWTH = 4;
static const double LEAST_VARIANCE = 0.05; /* of the usual one */
/* Any numbers give valid controls, and these are short to write. */
static const double DECIMALS = 1e9;

struct fitter {
    const struct vr_hub_model *model;
    const struct vr_subsample *sample;
    struct vr_node_rows rows;
    struct vr_matrix design; /* with z after it */
    struct vr_matrix motion, left;
    double *grams; /* of each part, then their total, then room for one more */
    double *ridges;
};

static size_t count_parts(const struct vr_hub_model *model)
{
    return vr_max(model->parts, 1);
}

static size_t first_cell(const struct vr_hub_model *model, size_t part)
{
    return vr_divide_up(part * model->cells, count_parts(model));
}

static struct vr_matrix part_of(const struct fitter *fitter, struct vr_matrix matrix, size_t part)
{
    const size_t *bounds = fitter->sample->bounds;

    return vr_rows_of(matrix, bounds[first_cell(fitter->model, part)],
                      bounds[first_cell(fitter->model, part + 1)]);
}

static struct vr_node_rows rows_of(const struct fitter *fitter, size_t part)
{
    const struct vr_node_rows *all = &fitter->rows;

    return (struct vr_node_rows){all->basis, part_of(fitter, all->functions, part),
                                 part_of(fitter, all->z, part), part_of(fitter, all->g, part),
                                 part_of(fitter, all->room, part)};
}

static double shortened(double value)
{
    return isfinite(value) ? round(value * DECIMALS) / DECIMALS : 0;
}

/* The numbers after the unknowns only set a scale, so all the fits share them. */
static int fit_constants(const struct fitter *fitter, const struct vr_node *node, double precision,
                         double *constants, struct vr_scope *scope)
{
    struct vr_matrix z = fitter->rows.z,
                     parents = vr_columns_of(fitter->design, 0, node->parents.count);

    for (size_t e = 0; e < parents.columns; e++)
        memcpy(vr_column(parents, e), vr_column(z, node->parents.at[e]), z.rows * sizeof(double));
    if (parents.columns > 0 && vr_regress(parents, vr_column(z, node->place), constants,
                                          fitter->rows.room.values, scope) != 0)
        return -1;
    constants[parents.columns] = fmax(1 / DECIMALS, LEAST_VARIANCE / precision);
    for (size_t e = 0; e <= parents.columns; e++)
        constants[e] = shortened(constants[e]);
    return 0;
}

static void set_ridges(const struct fitter *fitter, const struct vr_node *node)
{
    size_t unknowns = vr_node_unknowns(node), a = 0;

    vr_fill(unknowns, RIDGE, fitter->ridges);
    for (size_t e = 0; e < 2 + node->parents.count; e++)
        for (size_t m = 0; m < (e < 2 ? node->terms : node->slope_terms); m++)
            fitter->ridges[a++] *= pow(RIDGE_GROWTH, fitter->model->basis.functions[m].degree);
}

/* `gram` has z last, so the last row of its factor is half of the way to the solution. */
static void solve(const struct fitter *fitter, double *gram, size_t unknowns, double *fit)
{
    size_t side = unknowns + 1;

    for (size_t a = 0; a < unknowns; a++)
        gram[a * (side + 1)] += fitter->ridges[a] * fmax(gram[a * (side + 1)], 1);
    gram[side * side - 1] *= 2;
    if (!vr_cholesky(gram, side)) {
        vr_fill(unknowns, 0, fit);
        return;
    }
    for (size_t a = unknowns; a-- > 0;) {
        const double *column = gram + a * side;

        fit[a] =
            (column[unknowns] - vr_dot(unknowns - a - 1, column + a + 1, fit + a + 1)) / column[a];
    }
    for (size_t a = 0; a < unknowns; a++)
        fit[a] = shortened(fit[a]);
}

static void gather(const struct fitter *fitter, const struct vr_node *node)
{
    size_t side = vr_node_unknowns(node) + 1, parts = count_parts(fitter->model);

    vr_fill((parts + 1) * side * side, 0, fitter->grams);
    for (size_t part = 0; part < parts; part++) {
        struct vr_node_rows rows = rows_of(fitter, part);
        struct vr_matrix design = vr_dense(fitter->design.values, rows.z.rows, side);
        double *gram = fitter->grams + part * side * side;

        vr_node_design(node, fitter->model->whole, &rows, design);
        memcpy(vr_column(design, side - 1), vr_column(rows.z, node->place),
               design.rows * sizeof(double));
        vr_add_gram(1, design, vr_dense(gram, side, side));
        vr_add_scaled(side * side, 1, gram, fitter->grams + parts * side * side);
    }
}

static void apply_node(const struct fitter *fitter, const struct vr_node *node, double precision,
                       size_t part)
{
    const struct vr_hub_model *model = fitter->model;
    struct vr_node_rows rows = rows_of(fitter, part);
    struct vr_matrix room = vr_dense(fitter->motion.values, rows.z.rows, fitter->motion.columns);
    size_t count = node->parents.count;
    struct vr_node_motion motion = {.offset = vr_column(room, 0),
                                    .variance = vr_column(room, 1),
                                    .step = vr_column(room, 2),
                                    .betas = vr_columns_of(room, 3, count),
                                    .by_parents = vr_columns_of(room, 3 + count, count)};
    double *left = vr_column(part_of(fitter, fitter->left, part), node->place);

    vr_node_apply(node, vr_hub_model_fit_for(model, first_cell(model, part)), &rows, &motion);
    vr_add_scaled(room.rows, precision, motion.offset, left);
    vr_add_scaled(room.rows, precision, motion.step, left);
}

static int fit_node(const struct fitter *fitter, const struct vr_node *node, struct vr_scope *scope)
{
    const struct vr_hub_model *model = fitter->model;
    size_t unknowns = vr_node_unknowns(node), size = (unknowns + 1) * (unknowns + 1);
    double *whole = model->whole + node->first, *total = fitter->grams + count_parts(model) * size;
    const double *g = vr_column(fitter->rows.g, node->place);
    double precision = vr_dot(fitter->left.rows, g, g) / (double)fitter->left.rows;

    if (fit_constants(fitter, node, precision, whole + unknowns, scope) != 0)
        return -1;
    set_ridges(fitter, node);
    gather(fitter, node);
    for (size_t part = 0; part < model->parts; part++) {
        double *fit = model->held_out + part * model->size + node->first;

        memcpy(fit, whole, vr_node_numbers(node) * sizeof *fit);
        memcpy(total + size, total, size * sizeof *total);
        vr_add_scaled(size, -1, fitter->grams + part * size, total + size);
        solve(fitter, total + size, unknowns, fit);
    }
    solve(fitter, total, unknowns, whole);
    for (size_t part = 0; part < count_parts(model); part++)
        apply_node(fitter, node, precision, part);
    return 0;
}

int vr_hub_model_fit(const struct vr_hub_model *model, const struct vr_study *study,
                     struct vr_matrix left, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    size_t rows = study->z.rows, side = 0;

    for (size_t j = 0; j < model->count; j++)
        side = vr_max(side, vr_node_unknowns(&model->nodes[j]) + 1);

    struct fitter fitter = {
        .model = model,
        .left = left,
        .sample = &study->sample,
        .rows = {&model->basis, vr_new_matrix(rows, vr_hub_basis_columns(&model->basis), &local),
                 study->z, study->g, vr_new_matrix(rows, VR_NODE_ROOM, &local)},
        .design = vr_new_matrix(rows, side, &local),
        .motion = vr_new_matrix(rows, 3 + 2 * VR_MOST_PARENTS, &local),
        .grams = VR_NEW(&local, double, ((count_parts(model) + 2) * side * side)),
        .ridges = VR_NEW(&local, double, side),
    };
    if (vr_check_memory(scope) != 0)
        return -1;
    vr_hub_basis_evaluate(&model->basis, study->z, fitter.rows.functions);
    for (size_t j = 0; j < model->count; j++) {
        if (fit_node(&fitter, &model->nodes[j], scope) != 0)
            return -1;
        vr_progress(scope, "modelling", j + 1, model->count);
    }
    return 0;
}
