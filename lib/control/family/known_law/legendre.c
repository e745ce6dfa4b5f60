/* Legendre polynomials, for a uniform law. */
#include "control/basis/orthogonal.h"
#include "control/family/known_law/tensor.h"

static const struct vr_basis basis = {
    .letter = 'L', .law = VR_UNIFORM, .default_order = 8, .per_order = 1, .fill = vr_legendre};

static const struct vr_ladder ladders[] = {
    {.turn = 200, .conditions = VR_IF_EXACT_TARGET | VR_IF_NO_GRADIENTS, .first = 1, .last = 16},
    {0},
};

VR_TENSOR_FAMILY(vr_family_legendre, "legendre", basis, ladders);
