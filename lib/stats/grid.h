/* How coarsely some numbers were written. */
#ifndef VR_STATS_GRID_H
#define VR_STATS_GRID_H

#include <stddef.h>

/*
 * The spacing of the grid on which values lie, as a root mean square over them, or 0 if none shows.
 * It knows significant digits, decimal places and single precision.
 */
double vr_grid_of(const double *values, size_t count);

#endif
