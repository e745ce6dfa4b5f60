#include "control/family/poisson/surrogate.h"

#include <float.h>
#include <math.h>

enum { MOST_TERMS = 100000 };

struct vr_surrogate vr_surrogate_for(size_t dim, double step, bool langevin)
{
    return (struct vr_surrogate){
        .dim = (double)dim, .step = step, .tilt = langevin ? step / 4 : 1, .langevin = langevin};
}

/* With f = z^p e^-z / p!, the lower incomplete gamma ratio is f times this, for z < p + 1... */
static double series(double p, double z)
{
    double term = 1, sum = 1;

    for (int k = 1; k < MOST_TERMS && term > DBL_EPSILON * sum; k++) {
        term *= z / (p + k);
        sum += term;
    }
    return sum;
}

/* ...and beyond that, the upper one is f times this. */
static double continued_fraction(double p, double z)
{
    double below = z + 1 - p, numerator = 1, denominator = below, last_numerator = 0,
           last_denominator = 1;
    double value = 1 / below, before = 0;

    for (int k = 1; k < MOST_TERMS && fabs(value - before) > DBL_EPSILON * value; k++) {
        double above = k * (p - k), next_numerator, next_denominator;

        below += 2;
        next_numerator = below * numerator + above * last_numerator;
        next_denominator = below * denominator + above * last_denominator;
        last_numerator = numerator;
        last_denominator = denominator;
        numerator = next_numerator;
        denominator = next_denominator;
        if (fabs(denominator) > 1e150) {
            numerator *= 1e-150;
            denominator *= 1e-150;
            last_numerator *= 1e-150;
            last_denominator *= 1e-150;
        }
        before = value;
        value = numerator / denominator;
    }
    return p * value;
}

/*
 * The textbook form is a non-central chi-squared tail times a factor that overflows. This is the
 * same Poisson mixture with every term between 0 and 1: `inward` is the chance of a shorter
 * proposal, and `outward` the accepted share of the longer ones.
 */
void vr_mean_acceptance(const struct vr_surrogate *surrogate, double dim, double X, double square,
                        double variance, size_t count, double *phi)
{
    double rate = square / variance / 2, z = X / variance / 2, excess = surrogate->tilt * variance,
           growth = 1 + excess;
    double first = fmax(0, floor(rate - 8 * sqrt(rate))), p = dim / 2 + first;
    size_t terms = (size_t)fmin(16 * sqrt(rate) + 14, MOST_TERMS);
    int sign;
    double f = z > 0 ? exp(p * log(z) - z - lgamma_r(p + 1, &sign)) : 0;
    double inward = z < p + 1 ? f * series(p, z) : 1 - f * continued_fraction(p, z);
    double outward = growth * z < p + 1
                         ? exp(excess * z - p * log1p(excess)) - f * series(p, growth * z)
                         : f * continued_fraction(p, growth * z);
    double weights[VR_MOST_SHIFTS] = {1}, sums[VR_MOST_SHIFTS] = {0}, total = 0,
           shrink = 1 / growth;

    /* Two more dimensions pair each weight with the next term. */
    for (size_t j = 0; j + 1 < terms + count; j++) {
        total += weights[0];
        for (size_t i = VR_MOST_SHIFTS; i-- > 0;) {
            sums[i] += weights[i] * (inward + outward);
            weights[i] = i > 0 ? weights[i - 1] : weights[0] * (rate / (first + (double)j + 1));
        }
        inward -= f;
        outward = (outward + f) * shrink;
        p += 1;
        f *= z / p;
    }
    for (size_t i = 0; i < count; i++)
        phi[i] = fmin(1, fmax(0, sums[i] / total));
}

double vr_mean_damped(const struct vr_surrogate *surrogate, double damping, double X, double K)
{
    double D = 1 + 2 * damping * surrogate->step, phi;

    vr_mean_acceptance(surrogate, surrogate->dim + 2, X, K / (D * D), surrogate->step / D, 1, &phi);
    return exp(-(surrogate->dim / 2 + 1) * log(D) - damping * K / D) * phi;
}

/* G_0 is a sum of four terms, weight exp(slope u - damping (X - 2 shift u + shift^2)). */
struct term {
    double weight, slope, damping, shift;
};

static struct term paper_term(const double *parameters, int index)
{
    double sign = index % 2 == 0 ? 1 : -1;

    if (index < 2)
        return (struct term){.weight = sign * parameters[0],
                             .slope = sign * parameters[1],
                             .damping = parameters[2]};
    return (struct term){
        .weight = sign * parameters[3], .damping = parameters[4], .shift = sign * parameters[5]};
}

double vr_paper_function(const double *parameters, double u, double X)
{
    double sum = 0;

    for (int k = 0; k < 4; k++) {
        struct term term = paper_term(parameters, k);

        sum += term.weight * exp(term.slope * u -
                                 term.damping * (X - 2 * term.shift * u + term.shift * term.shift));
    }
    return sum;
}

/* The paper's Proposition 1, with its misprints mended. */
double vr_mean_paper_function(const struct vr_surrogate *surrogate, const double *parameters,
                              double X, double uk, double K)
{
    double step = surrogate->step, sum = 0;

    for (int k = 0; k < 4; k++) {
        struct term term = paper_term(parameters, k);
        double D = 1 + 2 * term.damping * step, b = term.slope + 2 * term.damping * term.shift, phi;
        double log_scale = -surrogate->dim / 2 * log(D) - term.damping * term.shift * term.shift +
                           (b * uk - term.damping * K + step * b * b / 2) / D;

        if (term.weight == 0)
            continue;
        vr_mean_acceptance(surrogate, surrogate->dim, X,
                           fmax(0, K + 2 * step * b * uk + step * step * b * b) / (D * D), step / D,
                           1, &phi);
        sum += term.weight * exp(log_scale) * phi;
    }
    return sum;
}

const double *vr_paper_parameters(bool langevin)
{
    static const double random_walk[] = {8.7078, 0.2916, 0.0001, -3.5619, 0.1131, 3.9162};
    static const double mala[] = {7.6639, 0.0613, 0.0096, -14.8086, 0.3431, -0.0647};

    return langevin ? mala : random_walk;
}
