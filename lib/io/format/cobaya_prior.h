/* The limits of a parameter's prior in Cobaya's YAML. */
#ifndef VR_IO_FORMAT_COBAYA_PRIOR_H
#define VR_IO_FORMAT_COBAYA_PRIOR_H

#include "base/text.h"

/*
 * `text` is what follows "prior:", with commas for line ends: [min, max], or the name and arguments
 * of a SciPy distribution. An open side is infinite. False if the limits are not known.
 */
bool vr_cobaya_prior_limits(const char *text, double limits[2], struct vr_scope *scope);

#endif
