#include "stats/grid.h"

#include <float.h>
#include <math.h>

#include "base/scope.h"

enum { MOST_DIGITS = 13, VALUES_SEEN = 200 };

static bool has_digits(double mantissa, int digits)
{
    double scaled = mantissa * pow(10, digits - 1);

    return fabs(scaled - round(scaled)) <= 8 * DBL_EPSILON * scaled;
}

double vr_grid_of(const double *values, size_t count)
{
    double sizes[VALUES_SEEN], finest = INFINITY, squares = 0;
    size_t seen = 0;
    int most_digits = 0;
    bool single = true;

    for (size_t r = 0; r < count; r += vr_divide_up(count, VALUES_SEEN))
        if (isnormal(values[r]))
            sizes[seen++] = fabs(values[r]);
    for (size_t i = 0; i < seen && (single || most_digits <= MOST_DIGITS); i++) {
        double decade = pow(10, floor(log10(sizes[i])));
        int digits = 1;

        while (digits <= MOST_DIGITS && !has_digits(sizes[i] / decade, digits))
            digits++;
        most_digits = digits > most_digits ? digits : most_digits;
        finest = fmin(finest, decade * pow(10, 1 - digits));
        single = single && sizes[i] <= FLT_MAX && (double)(float)sizes[i] == sizes[i];
    }
    if (seen == 0 || (!single && most_digits > MOST_DIGITS))
        return 0;
    for (size_t i = 0; i < seen; i++) {
        double decimal = fmax(finest, pow(10, floor(log10(sizes[i])) + 1 - most_digits));
        double step = fmax(decimal, single ? ldexp(FLT_EPSILON, ilogb(sizes[i])) : 0);

        squares += step * step;
    }
    return sqrt(squares / (double)seen);
}
