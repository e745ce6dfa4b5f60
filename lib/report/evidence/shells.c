#include "report/evidence/shells.h"

#include <float.h>
#include <gsl/gsl_cdf.h>
#include <gsl/gsl_sf_gamma.h>
#include <math.h>

#include "control/data/blocks.h"
#include "stats/order.h"

/* The share in this many shells. They are thin at both ends, where the density of the radius
 * changes fastest. */
static double within(size_t count)
{
    return (1 - cos(M_PI * (double)count / VR_SHELLS)) / 2;
}

int vr_shells_fit(struct vr_shells *shells, struct vr_matrix points, double outside,
                  struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    double *squares;

    if (vr_normal_fit(&shells->normal, points, INFINITY, scope) != 0 ||
        (squares = vr_normal_distances(&shells->normal, points, &local)) == NULL)
        return -1;
    vr_sort_in_place(squares, points.rows);
    shells->radii[0] = 0;
    for (size_t k = 0; k < VR_SHELLS; k++) {
        double *inner = &shells->radii[k];

        inner[1] = sqrt(vr_quantile_of_sorted(squares, points.rows, (1 - outside) * within(k + 1)));
        shells->log_shares[k] = log((within(k + 1) - within(k)) / (inner[1] - inner[0]));
    }
    return 0;
}

double vr_shells_log_density(const struct vr_shells *shells, double radius)
{
    size_t shell = 0;

    for (size_t half = VR_SHELLS / 2; half > 0; half /= 2)
        shell += radius >= shells->radii[shell + half] ? half : 0;
    return shells->log_shares[shell] -
           (double)(shells->normal.dim - 1) * log(fmax(radius, DBL_MIN));
}

static size_t next_prime(size_t after)
{
    size_t candidate = after + 1;

    for (size_t divisor = 2; divisor * divisor <= candidate; divisor++)
        if (candidate % divisor == 0) {
            candidate++;
            divisor = 1;
        }
    return candidate;
}

/* Richtmyer's sequence, shifted at random, folded so that it wraps smoothly, and made normal. */
static void fill_normal(gsl_rng *random, struct vr_matrix points)
{
    for (size_t j = 0, prime = 2; j < points.columns; j++, prime = next_prime(prime)) {
        double stride = fmod(sqrt((double)prime), 1), at = gsl_rng_uniform(random);

        for (size_t r = 0; r < points.rows; r++) {
            at += at + stride < 1 ? stride : stride - 1;
            vr_column(points, j)[r] =
                gsl_cdf_ugaussian_Pinv(fmin(fmax(fabs(2 * at - 1), 1e-12), 1 - 1e-12));
        }
    }
}

void vr_shells_cover(const struct vr_shells *shells, gsl_rng *random, struct vr_matrix points,
                     double *log_volumes)
{
    double dim = (double)points.columns, shift = gsl_rng_uniform_pos(random);
    /* The area of the unit sphere, times the determinant of the normal's factor. */
    double log_area = (1 - dim / 2) * M_LN2 - gsl_sf_lngamma(dim / 2) - shells->normal.log_peak;

    fill_normal(random, points);
    vr_squared_lengths(points, log_volumes);
    for (size_t r = 0; r < points.rows; r++) {
        double place = VR_SHELLS * ((double)r + shift) / (double)points.rows;
        const double *inner = &shells->radii[(size_t)place];
        double radius = inner[0] + (place - floor(place)) * (inner[1] - inner[0]);
        double factor = log_volumes[r] > 0 ? radius / sqrt(log_volumes[r]) : 0;

        for (size_t j = 0; j < points.columns; j++)
            vr_column(points, j)[r] *= factor;
        log_volumes[r] =
            log_area + (dim - 1) * log(radius) + log(VR_SHELLS * (inner[1] - inner[0]));
    }
    vr_normal_from_standard(&shells->normal, points);
}
