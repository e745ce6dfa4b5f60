/* Cubic B-splines on `order` equal intervals, less their integrals, for a uniform law. */
#include <math.h>

#include "control/family/known_law/tensor.h"

enum { PIECES = 4 };

/* They add up to 1, so the first is left out. */
static void fill(double x, size_t order, double *values, size_t stride)
{
    static const double areas[PIECES] = {1.0 / 24, 11.0 / 24, 11.0 / 24, 1.0 / 24};
    double scaled = fmin(fmax(x, 0), 1) * (double)order;
    size_t interval = vr_min((size_t)scaled, order - 1);
    double t = scaled - (double)interval, s = 1 - t;
    const double pieces[PIECES] = {s * s * s / 6, (4 - 3 * t * t * (1 + s)) / 6,
                                   (4 - 3 * s * s * (1 + t)) / 6, t * t * t / 6};

    /* Spline b has its piece p on interval b - p. */
    for (size_t b = 1; b < order + PIECES - 1; b++, values += stride) {
        *values = b >= interval && b - interval < PIECES ? pieces[b - interval] : 0;
        for (size_t p = 0; p < PIECES && p <= b; p++)
            *values -= b - p < order ? areas[p] / (double)order : 0;
    }
}

static const struct vr_basis basis = {
    .letter = 'B', .law = VR_UNIFORM, .default_order = 8, .extra = PIECES - 2, .fill = fill};

static const struct vr_ladder ladders[] = {
    {.turn = 210,
     .conditions = VR_IF_EXACT_TARGET | VR_IF_NO_GRADIENTS | VR_IF_ROOM_TO_GAIN,
     .first = 8,
     .last = 8},
    {0},
};

VR_TENSOR_FAMILY(vr_family_spline, "spline", basis, ladders);
