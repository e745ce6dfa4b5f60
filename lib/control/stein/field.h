/*
 * Using a fitted field again. Coefficients b turn the fields of a set's controls into one field
 * V = sum of b_a V_a, whose control is h_V = sum of b_a h_a. For any function u of the state and
 * any continuous phi, phi(u) V is a field too, and by the product rule its control is
 *
 *     phi(u) h_V + phi'(u) V . grad u.
 *
 * To offer this, a family's open() sets two members of struct vr_set:
 *
 *     stein    its operator, which evaluate() must have loaded with vr_stein_load();
 *     field    sets values[r] to the sum over j of direction[j] V_j, at each row of field->rows.
 *
 * field() follows evaluate() on the same rows, so it may read the scratch columns that evaluate()
 * left, but it is called many times and must not spoil those that it reads. The direction is in the
 * operator's z, and is the same for all the rows. The walls' factors are applied here. The
 * block's ratio is the family's to include, so that h = div V + V . g holds for the true g.
 *
 * It is called for each integrand, mostly with a direction that is 0 in all but a few coordinates.
 * If each V_a is a scalar function times a constant vector, first add up the weight of each
 * function in field->work, and then let vr_field_combine() pass over the rows for those that have
 * any.
 */
#ifndef VR_CONTROL_STEIN_FIELD_H
#define VR_CONTROL_STEIN_FIELD_H

#include "control/family.h"
#include "control/stein/operator.h"

/* One thread's view of the field of a set, on the block that the set evaluated last. */
struct vr_field {
    const struct vr_set *set;
    const struct vr_rows *rows;
    const double *coefficients; /* set->count of them; the caller changes them at will */
    double *work;               /* room for set->count + 1 numbers, for the family */
    double *by_z, *unit, *values;
};

/* The gradient of a linear function of a few coordinates of the state, in the state's own units. */
struct vr_direction {
    size_t count;
    const size_t *coordinates;
    const double *weights;
};

/* For a set that has a field(), and the rows that it is evaluated on. */
int vr_field_start(struct vr_field *field, const struct vr_set *set, const struct vr_rows *rows,
                   struct vr_scope *scope);

/*
 * Add V . direction to `sum`. Any V . grad u is a sum of these, each times a function of the row;
 * and with one weight of 1, this is the component of V along that coordinate.
 */
void vr_field_add(const struct vr_field *field, const struct vr_direction *direction, double *sum);

/* The control of phi(u) V, from phi(u), phi'(u), h_V and V . grad u. It may replace any of them. */
void vr_field_product(size_t count, const double *phi, const double *slope, const double *h,
                      const double *along, double *product);

/* For families: values = columns times weights, which skips each column whose weight is 0. */
void vr_field_combine(struct vr_matrix columns, const double *weights, double *values);

#endif
