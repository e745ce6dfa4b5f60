/* Legendre polynomials, for a uniform law. */
#include "control/basis/orthogonal.h"
#include "control/family/known_law/tensor.h"

static const struct vr_basis basis = {
    .letter = 'L', .law = VR_UNIFORM, .default_order = 8, .per_order = 1, .fill = vr_legendre};

VR_TENSOR_FAMILY(vr_family_legendre, "legendre", basis);
