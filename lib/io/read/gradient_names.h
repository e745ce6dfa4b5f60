/* A column grad_NAME beside NAME may be a gradient or a variable. Its values can tell which. */
#ifndef VR_IO_READ_GRADIENT_NAMES_H
#define VR_IO_READ_GRADIENT_NAMES_H

#include "io/table/table.h"

/* Note a column that is taken for a gradient, but does not behave as one. */
int vr_check_gradient_names(const struct vr_table *table);

/*
 * A sampler's own file holds variables, but a model may write its gradient among them. Take such
 * columns for gradients if they all plainly are; otherwise note how to say so.
 */
int vr_find_written_gradients(const struct vr_table *table);

#endif
