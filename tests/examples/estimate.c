/* The second moment of N(3, 1), which is 10, from draws and gradients held in memory. */
#include <gsl/gsl_randist.h>
#include <stdio.h>

#include <vr.h>

int main(void)
{
    enum { ROWS = 1000, COLUMNS = 2 };
    static const char *const names[COLUMNS] = {"x", "grad_x"};
    static double draws[ROWS * COLUMNS];
    gsl_rng *random = gsl_rng_alloc(gsl_rng_mt19937);
    struct vr_analysis *analysis = vr_analysis_new();

    for (size_t r = 0; r < ROWS; r++) {
        draws[r * COLUMNS] = 3 + gsl_ran_ugaussian(random);
        draws[r * COLUMNS + 1] = 3 - draws[r * COLUMNS];
    }
    int failed = analysis == NULL || vr_analysis_set(analysis, "integrand", "square=x^2") != 0 ||
                 vr_analysis_add_chain(analysis, names, COLUMNS, draws, ROWS) != 0 ||
                 vr_analysis_run(analysis) != 0;
    if (failed)
        fprintf(stderr, "%s\n", analysis != NULL ? vr_analysis_error(analysis) : "out of memory");
    else
        printf("%.12g +- %.2g\n", vr_analysis_get(analysis, 0, "estimate"),
               vr_analysis_get(analysis, 0, "se"));
    vr_analysis_free(analysis);
    gsl_rng_free(random);
    return failed;
}
