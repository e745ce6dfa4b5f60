/* The making of errors and intervals, against values worked out on paper. */
#include "stats/error.h"

#include "check.h"

static const double NORMAL_QUANTILE = 1.959963984540054, T3_QUANTILE = 3.182446305284263,
                    T10_QUANTILE = 2.228138851986274;

/* The jackknife of a mean is the usual error, sd / sqrt(n). */
static void test_jackknife(void)
{
    const double values[] = {2, 3, 5, 7, 13};
    double without[10];

    for (size_t k = 0; k < 5; k++)
        without[2 * k] = (30 - values[k]) / 4;
    CHECK_NEAR(vr_jackknife_error(without, 5, 2), sqrt(19.0 / 5), 1e-12);
}

static void test_factors(void)
{
    struct vr_allowance skewed =
        vr_allow_for(&(struct vr_evidence){.jackknife = 3, .skewness = -0.25});
    struct vr_allowance chosen =
        vr_allow_for(&(struct vr_evidence){.jackknife = 3, .score = 4, .hidden_score = 9});
    struct vr_allowance all = vr_allow_for(&(struct vr_evidence){
        .jackknife = 1, .skewness = 7, .unseen = 4, .score = 1, .hidden_score = 4});

    CHECK_NEAR(skewed.factor, 1.5, 1e-12);
    CHECK_NEAR(skewed.jackknife, 4.5, 1e-12);
    CHECK_NEAR(chosen.factor, 1.5, 1e-12);
    CHECK_NEAR(chosen.jackknife, 3, 1e-12);
    CHECK_NEAR(all.factor * hypot(1, all.unseen_tails), 10, 1e-12);
    CHECK_NEAR(all.jackknife, 3, 1e-12);
    CHECK_NEAR(vr_allow_for(&(struct vr_evidence){.score = 4, .hidden_score = 1}).factor, 1, 0);
    CHECK_NEAR(vr_unseen_error(5), 1.5, 1e-12);
    CHECK_NEAR(vr_unseen_error(INFINITY), 0, 0);
    CHECK_NEAR(vr_unseen_error(-3), vr_unseen_error(1), 0);
    /* Four shares with mean 2 and variance 16 give 2 x 4 x 2^2 / 16. */
    CHECK_NEAR(vr_freedom_of_shares((const double[]){0, 0, 0, 8}, 4), 2, 1e-12);
}

static void test_pooling(void)
{
    const struct vr_allowance whole = {.jackknife = 2,
                                       .factor = 3,
                                       .freedom = 50,
                                       .most_freedom = 12,
                                       .unseen_tails = 5,
                                       .optional = true};
    struct vr_allowance_pool parts = {0}, unlike = {0};

    /* The parts of one fit add up to it, however it is divided. */
    for (int tenths = 1; tenths <= 4; tenths++)
        vr_allowance_add(&parts, vr_allowance_of_part(whole, tenths / 10.0), tenths);

    struct vr_allowance pooled = vr_allowance_pooled(&parts);
    CHECK_NEAR(pooled.jackknife, 2, 1e-12);
    CHECK_NEAR(pooled.factor, 3, 0);
    CHECK_NEAR(pooled.freedom, 50, 1e-12);
    CHECK_NEAR(pooled.most_freedom, 12, 1e-12);
    CHECK(pooled.optional, "parts that are all optional are so together");

    /* Welch: half the weight on 12 degrees of freedom, and half on infinitely many. */
    vr_allowance_add(&unlike, whole, 7);
    vr_allowance_add(&unlike, VR_NO_ALLOWANCE, 7);
    pooled = vr_allowance_pooled(&unlike);
    CHECK_NEAR(pooled.most_freedom, 48, 1e-12);
    CHECK_NEAR(pooled.jackknife, 1, 1e-12);
    CHECK_NEAR(pooled.factor, 3, 0);
    CHECK_NEAR(pooled.unseen_tails, 5, 0);
    CHECK_NEAR(pooled.freedom, 0, 0);
    CHECK(!pooled.optional, "a named fit is never replaced");
}

/* The plain mean is 5, with an error of 0.1 and an ESS of 60. */
static struct vr_conclusion conclude(double error, double ess, struct vr_allowance allowance)
{
    return vr_conclude(5, 0.1, sqrt(0.6), (struct vr_measured){4.9, error, ess}, allowance, 0.95);
}

static void test_conclusions(void)
{
    struct vr_conclusion c = conclude(0.01, 1e12, (struct vr_allowance){.factor = 2});

    CHECK_NEAR(c.upper, 4.9 + 0.02 * NORMAL_QUANTILE, 1e-9);
    CHECK_NEAR(c.vrf, 25, 1e-9);
    c = conclude(0.01, 60,
                 (struct vr_allowance){.factor = 2, .jackknife = 0.04, .unseen_tails = 0.75});
    CHECK_NEAR(c.lower, 4.9 - 0.05 * T10_QUANTILE, 1e-9);
    c = conclude(0.01, 600, (struct vr_allowance){.factor = 1, .most_freedom = 1});
    CHECK_NEAR(c.lower, 4.9 - 0.01 * T3_QUANTILE, 1e-9);

    CHECK(conclude(0, 60, VR_NO_ALLOWANCE).exact, "nothing is left");
    c = conclude(0, 60, (struct vr_allowance){.factor = 1, .unseen_draws = 1});
    CHECK_NEAR(c.se, sqrt(0.6) / 60, 1e-12);
    CHECK(!c.exact, "a kink may lie where no draw went");

    c = conclude(0.06, 6, (struct vr_allowance){.factor = 2});
    CHECK(!c.fell_back && c.estimate == 4.9 && c.vrf < 1, "a named fit stands");
    c = conclude(0.06, 6, (struct vr_allowance){.factor = 2, .optional = true});
    CHECK(c.fell_back && c.estimate == 5 && c.vrf == 1, "the plain mean is better");
    CHECK_NEAR(c.upper, 5 + 0.1 * T10_QUANTILE, 1e-9);
}

int main(void)
{
    test_jackknife();
    test_factors();
    test_pooling();
    test_conclusions();
    return finish();
}
