/* A cosine and a sine of each frequency, for a uniform law. */
#include <math.h>

#include "control/family/known_law/tensor.h"

static void fill(double x, size_t order, double *values, size_t stride)
{
    for (size_t k = 1; k <= order; k++, values += 2 * stride) {
        values[0] = M_SQRT2 * cos(2 * M_PI * (double)k * x);
        values[stride] = M_SQRT2 * sin(2 * M_PI * (double)k * x);
    }
}

static const struct vr_basis basis = {
    .letter = 'F', .law = VR_UNIFORM, .default_order = 4, .per_order = 2, .fill = fill};

VR_TENSOR_FAMILY(vr_family_fourier, "fourier", basis, NULL);
