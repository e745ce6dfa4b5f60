/*
 * Stein's operator turns any field V into a control, h = div V + V . g, where g is the gradient of
 * the log density. Fields are given in the standardised coordinates z of a frame.
 *
 * Where z_j is bounded, V_j is first multiplied by its wall's factor w_j. That makes
 *
 *     h = sum over j of  w_j dV_j/dz_j + V_j drift_j,   with  drift_j = w_j g_j + w_j',
 *
 * so a family states its field once, and need not know where the walls are. Once it is
 * fitted, the field can be used again: see field.h.
 *
 * If g is the gradient of another density, h has mean zero under that one, and so h times the ratio
 * of the two has mean zero under the chain's.
 */
#ifndef VR_CONTROL_STEIN_OPERATOR_H
#define VR_CONTROL_STEIN_OPERATOR_H

#include "control/basis/standardise.h"
#include "control/stein/source.h"
#include "control/stein/wall.h"

/* Start one as {.source = ..., .coordinates = ...}; with no coordinates it acts on them all. */
struct vr_stein {
    const struct vr_gradient_source *source;
    struct vr_columns coordinates; /* of the state, as z has them: those with walls come first */
    struct vr_frame frame;
    struct vr_wall *walls;
    size_t walled;
};

/* The operator takes the first inputs and the first scratch columns, so `needs` must be empty. */
void vr_stein_need(const struct vr_stein *stein, const struct vr_draws *draws,
                   struct vr_needs *needs, struct vr_scope *scope);

/* What the operator makes of a block of rows. */
struct vr_stein_block {
    struct vr_matrix z, drift;
    struct vr_matrix w;  /* a column for each wall; it is 1 for the other coordinates */
    const double *ratio; /* of the source's density to the chain's; NULL if they are one */
    double *scratch;     /* the caller's columns, after these */
};

struct vr_stein_block vr_stein_load(const struct vr_stein *stein, const struct vr_rows *rows);
/* The block that was loaded last from these rows. */
struct vr_stein_block vr_stein_loaded(const struct vr_stein *stein, const struct vr_rows *rows);

/* The source's gradients by x, which may stand in the block's drift. */
struct vr_matrix vr_stein_gradients(const struct vr_stein *stein, const struct vr_rows *rows);

/* A field along one coordinate: scale * values, whose derivative there is slope_scale * slopes. */
struct vr_component {
    size_t coordinate;
    double scale, slope_scale;
    const double *values, *slopes; /* no slopes if it is constant that way */
};

/* Add the control of a component to h; or with `first`, start h with it. */
void vr_stein_add(const struct vr_stein_block *block, const struct vr_component *component,
                  bool first, double *h);

/*
 * A field with a component in every coordinate is often quicker to work out whole, as
 * div V + V . drift. Then call this for each wall, with dV_j/dz_j, to complete the control.
 */
void vr_stein_add_wall(const struct vr_stein_block *block, size_t wall, const double *slopes,
                       double *h);

/* The last step, for a family that may be given a source with a ratio. */
void vr_stein_weigh(const struct vr_stein_block *block, struct vr_matrix h);

#endif
