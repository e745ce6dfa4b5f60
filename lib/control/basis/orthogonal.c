#include "control/basis/orthogonal.h"

#include <math.h>

void vr_legendre(double x, size_t order, double *values, size_t stride)
{
    double t = 2 * x - 1, before = 1, value = t;

    for (size_t k = 1; k <= order; k++, values += stride) {
        double n = (double)k, next = ((2 * n + 1) * t * value - n * before) / (n + 1);

        *values = sqrt(2 * n + 1) * value;
        before = value;
        value = next;
    }
}

void vr_hermite(double x, size_t order, double *values, size_t stride)
{
    double before = 1, value = x;

    for (size_t k = 1; k <= order; k++, values += stride) {
        double next = (x * value - sqrt((double)k) * before) / sqrt((double)k + 1);

        *values = before = value;
        value = next;
    }
}
