/*
 * One coordinate z, given its parents p and the hubs, is modelled as nearly normal:
 *
 *     mean     m = mu + beta . p + a l^2,
 *     variance v = nu + b l + c (z - l),
 *
 * where mu, beta and nu are functions of the hubs, and l is a fixed linear guess at z from p. The
 * terms in a, b and c serve counts and proportions, whose links are curved.
 *
 * When a parent or a hub moves, z is carried along so as to keep its place in that law. Adding the
 * control of that motion to the mover's gradient takes z's noise out of it. Once all its children
 * have done so, a coordinate's gradient is that of its own law, with them integrated out.
 * All these are exact Stein controls, however poor the model is.
 */
#ifndef VR_CONTROL_FAMILY_HUBS_NODE_H
#define VR_CONTROL_FAMILY_HUBS_NODE_H

#include "control/family/hubs/basis.h"
#include "control/family/hubs/graph.h"

struct vr_node {
    size_t place;
    struct vr_columns parents;
    size_t terms, slope_terms; /* functions of the hubs: in mu and nu, and in each beta */
    size_t first_link;         /* among the parents of all the nodes */
    size_t first;              /* among the numbers of a fit */
};

/* A fit has mu, nu and each beta, then a, b and c. */
static inline size_t vr_node_unknowns(const struct vr_node *node)
{
    return 2 * node->terms + node->parents.count * node->slope_terms + 3;
}

/* Those are followed by the weights of l, and by the least variance that is believed. */
static inline size_t vr_node_numbers(const struct vr_node *node)
{
    return vr_node_unknowns(node) + node->parents.count + 1;
}

/* Some rows, as a node sees them. */
struct vr_node_rows {
    const struct vr_hub_basis *basis;
    struct vr_matrix functions; /* the basis's block */
    struct vr_matrix z;
    struct vr_matrix g;    /* the gradients, which the nodes clean in turn */
    struct vr_matrix room; /* VR_NODE_ROOM columns */
};

enum { VR_NODE_ROOM = 7 + VR_MOST_PARENTS };

/* What a node leaves. */
struct vr_node_motion {
    struct vr_matrix betas;       /* a column for each parent */
    struct vr_matrix by_parents;  /* how fast z moves with each parent */
    struct vr_matrix by_hubs;     /* and with each hub, unless this has no columns */
    struct vr_matrix hub_carries; /* the controls of that are added to these */
    double *offset;               /* z - m */
    double *variance;
    double *step; /* the control of the field that is the variance along z: about m - z */
};

void vr_node_apply(const struct vr_node *node, const double *fit, const struct vr_node_rows *rows,
                   const struct vr_node_motion *motion);

/*
 * The columns whose sum, weighted by the unknowns, should be z: for a normal law, z = m - v g.
 * `fit` need have only the weights of l.
 */
void vr_node_design(const struct vr_node *node, const double *fit, const struct vr_node_rows *rows,
                    struct vr_matrix design);

#endif
