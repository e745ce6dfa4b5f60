/* The inverse metric that Stan writes in comments when its adaptation ends. */
#ifndef VR_IO_FORMAT_STAN_METRIC_H
#define VR_IO_FORMAT_STAN_METRIC_H

#include "io/text/grid.h"

/* Give the origin its diagonal, if the comments from mark `first` on hold one that is whole. */
int vr_read_stan_metric(const struct vr_grid *grid, size_t first, struct vr_origin *origin,
                        struct vr_scope *scope);

#endif
