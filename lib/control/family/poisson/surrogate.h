/*
 * Means over one proposal, weighted by the acceptance probability that it would have if the target
 * were standard normal (Alexopoulos, Dellaportas and Titsias). Points enter through their squared
 * length and through one coordinate: X and u for the state, K and uk for the proposal's mean.
 */
#ifndef VR_CONTROL_FAMILY_POISSON_SURROGATE_H
#define VR_CONTROL_FAMILY_POISSON_SURROGATE_H

#include "base/scope.h"

enum { VR_MOST_SHIFTS = 5, VR_PAPER_PARAMETERS = 6 };

struct vr_surrogate {
    double dim, step;
    double tilt; /* the acceptance probability is min(1, exp(-tilt (Y - X) / 2)) */
    bool langevin;
};

struct vr_surrogate vr_surrogate_for(size_t dim, double step, bool langevin);

/* phi[i] = the mean acceptance from X of a proposal N(m, variance I) in dim + 2i dimensions, with
 * |m|^2 = `square`. */
void vr_mean_acceptance(const struct vr_surrogate *surrogate, double dim, double X, double square,
                        double variance, size_t count, double *phi);

/* The mean of acceptance times u exp(-damping Y), divided by uk. */
double vr_mean_damped(const struct vr_surrogate *surrogate, double damping, double X, double K);

/* The paper's function G_0, its mean times the acceptance, and its Table 1. */
double vr_paper_function(const double *parameters, double u, double X);
double vr_mean_paper_function(const struct vr_surrogate *surrogate, const double *parameters,
                              double X, double uk, double K);
const double *vr_paper_parameters(bool langevin);

#endif
