/* The library on a funnel too wide for any polynomial beyond order 1. */
#include <gsl/gsl_randist.h>

#include "api/vr.h"
#include "base/text.h"
#include "check.h"

enum { GROUPS = 70, DIM = 1 + GROUPS, ROWS = 1500 };

static const double SD = 0.3;

/* t ~ N(0, SD^2), and x_j ~ N(j e^t / 50, e^2t). */
static void draw(gsl_rng *rng, double *x, double *gradient)
{
    x[0] = gsl_ran_gaussian(rng, SD);
    gradient[0] = -x[0] / (SD * SD);
    for (size_t j = 1; j <= GROUPS; j++) {
        double z = gsl_ran_ugaussian(rng), centre = (double)j / 50;

        x[j] = exp(x[0]) * (centre + z);
        gradient[j] = -z * exp(-x[0]);
        gradient[0] += z * (centre + z) - 1;
    }
}

int main(void)
{
    static double draws[ROWS][2 * DIM];
    const char *names[2 * DIM];
    gsl_rng *rng = gsl_rng_alloc(gsl_rng_mt19937);
    struct vr_analysis *analysis = vr_analysis_new();

    for (size_t j = 0; j < DIM; j++) {
        names[j] = vr_format(&test_scope, "x%zu", j);
        names[DIM + j] = vr_format(&test_scope, "grad_x%zu", j);
    }
    for (size_t r = 0; r < ROWS; r++)
        draw(rng, draws[r], draws[r] + DIM);
    CHECK(vr_analysis_add_chain(analysis, names, VR_LENGTH(names), draws[0], ROWS) == 0 &&
              vr_analysis_run(analysis) == 0,
          "%s", vr_analysis_error(analysis));
    for (size_t j = 0; j < DIM; j++) {
        CHECK_NEAR(vr_analysis_get(analysis, j, "estimate"), (double)j / 50 * exp(SD * SD / 2),
                   4.5 * vr_analysis_get(analysis, j, "se"));
        CHECK(vr_analysis_get(analysis, j, "vrf") > 50, "x%zu gains only %g", j,
              vr_analysis_get(analysis, j, "vrf"));
    }
    vr_analysis_free(analysis);
    gsl_rng_free(rng);
    return finish();
}
