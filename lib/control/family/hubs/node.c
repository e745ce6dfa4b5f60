#include "control/family/hubs/node.h"

#include "base/vectorise.h"

/* The columns of the room. The slopes of mu, nu and the betas along a hub come last. */
enum { GUESS, MEAN, NU, RATE, SPARE, MOVED_MEAN, MOVED_NU, MOVED_BETAS };

/* The coefficients of the curved link. */
struct curve {
    double a, b, c;
};

static void guess(const struct vr_node *node, const double *fit, struct vr_matrix z, double *l)
{
    const double *weights = fit + node->first + vr_node_unknowns(node);

    vr_fill(z.rows, 0, l);
    for (size_t e = 0; e < node->parents.count; e++)
        vr_add_scaled(z.rows, weights[e], vr_column(z, node->parents.at[e]), l);
}

void vr_node_design(const struct vr_node *node, const double *fit, const struct vr_node_rows *rows,
                    struct vr_matrix design)
{
    size_t count = design.rows, column = 0;
    const double *z = vr_column(rows->z, node->place), *g = vr_column(rows->g, node->place);
    double *l = vr_column(rows->room, GUESS), *minus_g = vr_column(rows->room, SPARE);

    guess(node, fit, rows->z, l);
    for (size_t r = 0; r < count; r++)
        minus_g[r] = -g[r];
    for (size_t e = 0; e < 2 + node->parents.count; e++) {
        const double *factor = e == 0   ? rows->functions.values
                               : e == 1 ? minus_g
                                        : vr_column(rows->z, node->parents.at[e - 2]);

        for (size_t m = 0; m < (e < 2 ? node->terms : node->slope_terms); m++)
            vr_multiply_each(count, factor, vr_column(rows->functions, m),
                             vr_column(design, column++));
    }
    for (size_t r = 0; r < count; r++) {
        vr_column(design, column)[r] = l[r] * l[r];
        vr_column(design, column + 1)[r] = -l[r] * g[r];
        vr_column(design, column + 2)[r] = -((z[r] - l[r]) * g[r] + 1);
    }
}

/* mu + beta . p and nu side by side in `laws`, and the betas; or with a hub, their slopes. */
static void expand(const struct vr_node *node, const double *fit, const struct vr_node_rows *rows,
                   size_t hub, struct vr_matrix laws, struct vr_matrix betas)
{
    const double *own = fit + node->first;

    vr_multiply(1, vr_hub_values(rows->basis, rows->functions, hub, node->terms),
                vr_dense(own, node->terms, 2), 0, laws);
    if (betas.columns > 0)
        vr_multiply(1, vr_hub_values(rows->basis, rows->functions, hub, node->slope_terms),
                    vr_dense(own + 2 * node->terms, node->slope_terms, betas.columns), 0, betas);
    for (size_t e = 0; e < betas.columns; e++)
        vr_add_each_product(laws.rows, vr_column(betas, e), vr_column(rows->z, node->parents.at[e]),
                            laws.values);
}

/*
 * If the mean and the variance at the mean change at these rates, z moves at
 * mean' + (z - m) variance' / 2v. Add that field's control to `carry`.
 */
VR_VECTORISED static void follow(struct vr_matrix room, const double *restrict g,
                                 const double *restrict offset, double c, double *restrict velocity,
                                 double *restrict carry)
{
    const double *mean = vr_column(room, MOVED_MEAN), *nu = vr_column(room, MOVED_NU),
                 *rate = vr_column(room, RATE);

    for (size_t r = 0; r < room.rows; r++) {
        double stretch = rate[r] * (nu[r] + c * mean[r]);

        velocity[r] = mean[r] + offset[r] * stretch;
        carry[r] += velocity[r] * g[r] + stretch;
    }
}

static void find_law(const struct vr_node *node, const double *fit, struct curve curve,
                     const struct vr_node_rows *rows, const struct vr_node_motion *motion)
{
    struct vr_matrix room = rows->room;
    const double *z = vr_column(rows->z, node->place), *g = vr_column(rows->g, node->place);
    const double *l = vr_column(room, GUESS);
    double least = fit[node->first + vr_node_numbers(node) - 1];

    guess(node, fit, rows->z, vr_column(room, GUESS));
    expand(node, fit, rows, VR_NONE, vr_columns_of(room, MEAN, 2), motion->betas);
    for (size_t r = 0; r < room.rows; r++) {
        double mean = vr_column(room, MEAN)[r] + curve.a * l[r] * l[r];
        double v = vr_column(room, NU)[r] + curve.b * l[r] + curve.c * (mean - l[r]);

        motion->offset[r] = z[r] - mean;
        vr_column(room, RATE)[r] = 0.5 * v / (v * v + least * least);
        motion->variance[r] = v + curve.c * (z[r] - mean);
        motion->step[r] = motion->variance[r] * g[r] + curve.c;
    }
}

void vr_node_apply(const struct vr_node *node, const double *fit, const struct vr_node_rows *rows,
                   const struct vr_node_motion *motion)
{
    struct vr_matrix room = rows->room;
    const double *weights = fit + node->first + vr_node_unknowns(node);
    const double *g = vr_column(rows->g, node->place);
    struct curve curve = {weights[-3], weights[-2], weights[-1]};
    double *mean = vr_column(room, MOVED_MEAN);

    find_law(node, fit, curve, rows, motion);
    for (size_t e = 0; e < node->parents.count; e++) {
        memcpy(mean, vr_column(motion->betas, e), room.rows * sizeof *mean);
        vr_add_scaled(room.rows, 2 * curve.a * weights[e], vr_column(room, GUESS), mean);
        vr_fill(room.rows, (curve.b - curve.c) * weights[e], vr_column(room, MOVED_NU));
        follow(room, g, motion->offset, curve.c, vr_column(motion->by_parents, e),
               vr_column(rows->g, node->parents.at[e]));
    }
    for (size_t k = 0; k < motion->by_hubs.columns; k++) {
        expand(node, fit, rows, k, vr_columns_of(room, MOVED_MEAN, 2),
               vr_columns_of(room, MOVED_BETAS, node->parents.count));
        follow(room, g, motion->offset, curve.c, vr_column(motion->by_hubs, k),
               vr_column(motion->hub_carries, k));
    }
}
