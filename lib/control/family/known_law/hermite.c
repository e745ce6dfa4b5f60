/* Hermite polynomials, for a normal law. */
#include "control/basis/orthogonal.h"
#include "control/family/known_law/tensor.h"

static const struct vr_basis basis = {
    .letter = 'H', .law = VR_NORMAL, .default_order = 4, .per_order = 1, .fill = vr_hermite};

VR_TENSOR_FAMILY(vr_family_hermite, "hermite", basis);
