/* A column of weights that is taken for a variable biases every mean. */
#ifndef VR_IO_READ_HIDDEN_WEIGHTS_H
#define VR_IO_READ_HIDDEN_WEIGHTS_H

#include "io/table/table.h"

/* Leave a warning if the name or the values of a column suggest that it weights the rows. */
int vr_check_for_weights(const struct vr_table *table);

#endif
