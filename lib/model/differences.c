#include "model/differences.h"

#include <float.h>
#include <math.h>

enum { MOST_TRIES = 14 };

double vr_derivative(double (*function)(const void *), const void *object, double *variable,
                     double *error)
{
    double centre = *variable, best = NAN, best_share = INFINITY;
    /* A power of two, so that the points are exact. */
    double step = fmax(0x1p-8, ldexp(1, ilogb(fabs(centre) + 1) - 24));

    *error = INFINITY;
    for (int tries = 0; tries < MOST_TRIES && centre + step != centre; tries++) {
        double rise[3], size = 0;

        for (int k = 0; k < 3; k++) {
            *variable = centre + (k + 1) * step;
            double above = function(object);
            *variable = centre - (k + 1) * step;
            rise[k] = above - function(object);
            size = fmax(size, fabs(above));
        }
        double sixth = (45 * rise[0] - 9 * rise[1] + rise[2]) / (60 * step);
        double fourth = (8 * rise[0] - rise[1]) / (12 * step);
        double rounding = 8 * DBL_EPSILON * size / step, doubt = fabs(sixth - fourth) + rounding;
        double share = doubt / (fabs(sixth) + DBL_MIN);

        if (doubt < *error || share < best_share) {
            best = sixth;
            best_share = share;
            *error = doubt;
        }
        if (fabs(sixth - fourth) <= 1e-8 * fabs(sixth) + rounding)
            break;
        step /= 8;
    }
    *variable = centre;
    return best;
}
