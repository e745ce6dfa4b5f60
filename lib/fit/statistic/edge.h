/*
 * Controls are fitted only as far as the draws go, and stray beyond. That matters most on a chain
 * that by chance stops short in a tail, and the field shows when it has.
 */
#ifndef VR_FIT_STATISTIC_EDGE_H
#define VR_FIT_STATISTIC_EDGE_H

#include "fit/statistic/marginal.h"
#include "io/table/table.h"

/*
 * How many visits were due beyond the proxy's last draw, at the end where more were: about 1 as
 * a rule, and -1 on failure. `field` is the first of the field's columns, and `time` is the
 * variable's autocorrelation time.
 */
double vr_missing_draws(const struct vr_marginal *marginal, const struct vr_table *table,
                        size_t field, double time, struct vr_scope *scope);

#endif
