/* Hermite polynomials, for a normal law. */
#include "control/basis/orthogonal.h"
#include "control/family/known_law/tensor.h"

static const struct vr_basis basis = {
    .letter = 'H', .law = VR_NORMAL, .default_order = 4, .per_order = 1, .fill = vr_hermite};

static const struct vr_ladder ladders[] = {
    {.turn = 220, .conditions = VR_IF_EXACT_TARGET | VR_IF_NO_GRADIENTS, .first = 1, .last = 6},
    {0},
};

VR_TENSOR_FAMILY(vr_family_hermite, "hermite", basis, ladders);
