/*
 * The closed forms of the Poisson family, against values from two-dimensional quadrature. They are
 * given to ten digits.
 */
#include "control/family/poisson/surrogate.h"

#include "check.h"

static const struct spot {
    bool langevin;
    size_t dim;
    double step, u, X, uk, K;
    double function, acceptance, mean_function, mean_change, mean_u;
} spots[] = {
    {false, 2, 2.8322, 0.5, 1.69, 0.5, 1.69, 2.072629429, 0.3685440829, 0.2463570651, -0.5174982470,
     0.05840635355},
    {true, 2, 1.5, 0.5, 1.69, 0.125, 0.105625, 0.8299805101, 0.7864007326, 0.09252859648,
     -0.5601686847, 0.06772013183},
    {true, 3, 1.5, 1, 3, -0.2, 0.9, 1.382735488, 0.6983111885, -0.1190825062, -1.084662168,
     -0.09809373809},
    {false, 100, 0.056644, 1, 100, 1, 100, 5.099399798, 0.2378840242, 1.181218254, -0.03184749068,
     0.2312797498},
    {false, 10, 0.56644, 10, 1000, 10, 1000, 145.0796151, 0.4740675204, 66.53558690, -2.241946517,
     4.646131674},
};

#define CHECK_DIGITS(found, expected) CHECK_NEAR(found, expected, 1e-9 * fabs(expected))

static void check_spot(const struct spot *spot)
{
    struct vr_surrogate surrogate = vr_surrogate_for(spot->dim, spot->step, spot->langevin);
    const double *parameters = vr_paper_parameters(spot->langevin);
    double function = vr_paper_function(parameters, spot->u, spot->X), phi[3];
    double mean = vr_mean_paper_function(&surrogate, parameters, spot->X, spot->uk, spot->K);

    vr_mean_acceptance(&surrogate, surrogate.dim, spot->X, spot->K, spot->step, 3, phi);
    CHECK_DIGITS(function, spot->function);
    CHECK_DIGITS(phi[0], spot->acceptance);
    CHECK_DIGITS(mean, spot->mean_function);
    CHECK_DIGITS(mean - phi[0] * function, spot->mean_change);
    CHECK_DIGITS(spot->uk * phi[1], spot->mean_u);
    if (spot->dim != 3)
        return;
    CHECK_DIGITS(spot->uk * vr_mean_damped(&surrogate, 0.25 / sqrt(3), spot->X, spot->K),
                 -0.04956433896);
    CHECK_DIGITS(spot->uk * spot->uk * phi[2] + spot->step * phi[1], 0.7487154879);
    CHECK_DIGITS(spot->K * phi[2] + 3 * spot->step * phi[1], 2.499889282);
}

/* Far out, a random walk is accepted just when it steps inwards, and MALA always. */
static void check_tails(size_t dim, bool langevin)
{
    struct vr_surrogate surrogate =
        vr_surrogate_for(dim, langevin ? 0.6 : 5.66 / (double)dim, langevin);
    double shrink = langevin ? 0.49 : 1, phi = NAN;

    for (int decade = -7; decade <= 5; decade++) {
        double X = decade < -6 ? 0 : pow(10, decade);

        vr_mean_acceptance(&surrogate, surrogate.dim, X, shrink * X, surrogate.step, 1, &phi);
        CHECK(phi > 0 && phi <= 1, "the acceptance at X = %g, d = %zu is %g", X, dim, phi);
        CHECK(isfinite(vr_mean_paper_function(&surrogate, vr_paper_parameters(langevin), X,
                                              sqrt(shrink * X), shrink * X)),
              "the mean of G at X = %g, d = %zu is not finite", X, dim);
    }
    CHECK_NEAR(phi, langevin ? 1 : 0.5, 0.02);
}

int main(void)
{
    for (size_t i = 0; i < VR_LENGTH(spots); i++)
        check_spot(&spots[i]);
    for (size_t dim = 1; dim <= 100; dim *= 10) {
        check_tails(dim, false);
        check_tails(dim, true);
    }
    return finish();
}
