/* The public interface, on the law with density exp(-x^4), whose fourth moment is 1/4. */
#include <gsl/gsl_cdf.h>
#include <gsl/gsl_randist.h>
#include <string.h>

#include "api/vr.h"
#include "check.h"

enum { ROWS = 2000, COLUMNS = 2 };

static const char *const names[COLUMNS] = {"x", "grad_x"};

#define CHECK_OK(analysis, call) CHECK((call) == 0, "%s", vr_analysis_error(analysis))
#define CHECK_FAILS(analysis, call, words)                                            \
    CHECK((call) == -1 && strstr(vr_analysis_error(analysis), words) != NULL, "'%s'", \
          vr_analysis_error(analysis))

static void add_chain(struct vr_analysis *analysis, double sign, gsl_rng *random)
{
    static double draws[ROWS * COLUMNS];

    for (size_t r = 0; r < ROWS; r++) {
        draws[r * COLUMNS] = gsl_ran_exppow(random, 1, 4);
        draws[r * COLUMNS + 1] = -4 * sign * pow(draws[r * COLUMNS], 3);
    }
    CHECK_OK(analysis, vr_analysis_add_chain(analysis, names, COLUMNS, draws, ROWS));
}

static void check_estimates(gsl_rng *random)
{
    struct vr_analysis *analysis = vr_analysis_new();

    add_chain(analysis, 1, random);
    CHECK_OK(analysis, vr_analysis_set(analysis, "order", "2"));
    CHECK_OK(analysis, vr_analysis_set(analysis, "integrand", "fourth=x^4"));
    CHECK_OK(analysis, vr_analysis_set(analysis, "integrand", "x"));
    CHECK_OK(analysis, vr_analysis_run(analysis));
    double one_chain = vr_analysis_get(analysis, 1, "se");

    for (int more = 0; more < 3; more++)
        add_chain(analysis, 1, random);
    CHECK_OK(analysis, vr_analysis_set(analysis, "threads", "2"));
    CHECK_OK(analysis, vr_analysis_run(analysis));
    CHECK_NEAR(vr_analysis_get(analysis, 0, "estimate"), 0.25,
               4 * vr_analysis_get(analysis, 0, "se"));
    CHECK_NEAR(vr_analysis_get(analysis, 1, "estimate"), 0, 4 * vr_analysis_get(analysis, 1, "se"));
    CHECK(vr_analysis_get(analysis, 1, "vrf") > 2, "the controls gain nothing");
    CHECK(vr_analysis_get(analysis, 1, "se") < one_chain, "the later chains were not used");
    CHECK(strcmp(vr_analysis_name(analysis, 1), "x") == 0, "the second integrand is not x");
    CHECK(vr_analysis_name(analysis, 2) == NULL, "there is a third integrand");
    CHECK(isnan(vr_analysis_get(analysis, 2, "se")), "a third integrand has an error");
    CHECK(isnan(vr_analysis_get(analysis, 0, "mode")), "an unknown column has a value");
    vr_analysis_free(analysis);
}

/* x^4 is a Gamma(1/4), which gives the variance and the quantiles. */
static void check_statistics(gsl_rng *random)
{
    static const char *const statistics[] = {"mean", "sd", "q2.5", "q90"};
    const double truths[] = {0, sqrt(tgamma(0.75) / tgamma(0.25)),
                             -pow(gsl_cdf_gamma_Pinv(0.95, 0.25, 1), 0.25),
                             pow(gsl_cdf_gamma_Pinv(0.8, 0.25, 1), 0.25)};
    struct vr_analysis *analysis = vr_analysis_new();

    add_chain(analysis, 1, random);
    CHECK_OK(analysis, vr_analysis_run(analysis));
    CHECK(vr_analysis_statistic(analysis, 0) == NULL, "there are statistics unasked");
    CHECK_FAILS(analysis, vr_analysis_set(analysis, "quantiles", "0.5,2"), "quantiles: ");
    CHECK_OK(analysis, vr_analysis_set(analysis, "quantiles", "0.9,0.025"));
    CHECK_OK(analysis, vr_analysis_run(analysis));
    for (size_t k = 0; k < 4; k++) {
        const char *name = vr_analysis_statistic(analysis, k);
        double se = vr_analysis_get_statistic(analysis, 0, statistics[k], "se");

        CHECK(name != NULL && strcmp(name, statistics[k]) == 0, "no %s", statistics[k]);
        CHECK(se < 0.05, "the error of %s is %g", statistics[k], se);
        CHECK_NEAR(vr_analysis_get_statistic(analysis, 0, statistics[k], "estimate"), truths[k],
                   4 * se);
    }
    CHECK_NEAR(vr_analysis_get(analysis, 0, "estimate"),
               vr_analysis_get_statistic(analysis, 0, "mean", "estimate"), 0);
    CHECK(vr_analysis_statistic(analysis, 4) == NULL, "there is a fifth statistic");
    CHECK(isnan(vr_analysis_get_statistic(analysis, 0, "q50", "se")), "q50 was not asked for");
    CHECK(isnan(vr_analysis_get_statistic(analysis, 1, "sd", "se")),
          "a second integrand has an sd");
    vr_analysis_free(analysis);
}

static void check_faults(gsl_rng *random)
{
    struct vr_analysis *analysis = vr_analysis_new();

    CHECK_FAILS(analysis, vr_analysis_run(analysis), "no input");
    CHECK_FAILS(analysis, vr_analysis_set(analysis, "ordre", "2"), "did you mean 'order'");
    CHECK_FAILS(analysis, vr_analysis_set(analysis, "level", "95"), "level: give a level");
    CHECK_OK(analysis, vr_analysis_set(analysis, "order", "1"));
    add_chain(analysis, -1, random);
    CHECK_FAILS(analysis, vr_analysis_run(analysis), "the arrays: the controls would not");
    CHECK_OK(analysis, vr_analysis_set(analysis, "force", "1"));
    CHECK_OK(analysis, vr_analysis_run(analysis));
    CHECK(vr_analysis_warning(analysis, 0) != NULL, "a forced fit has no warning");

    CHECK_OK(analysis, vr_analysis_add_file(analysis, "absent.csv"));
    CHECK_FAILS(analysis, vr_analysis_run(analysis), "absent.csv: cannot open");
    CHECK(vr_analysis_name(analysis, 0) == NULL, "a failed run has results");
    vr_analysis_free(analysis);
    vr_analysis_free(NULL);
}

int main(void)
{
    gsl_rng *random = gsl_rng_alloc(gsl_rng_mt19937);

    check_estimates(random);
    check_faults(random);
    check_statistics(random);
    gsl_rng_free(random);
    return finish();
}
