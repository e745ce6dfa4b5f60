/* The public interface, on the law with density exp(-x^4), whose fourth moment is 1/4. */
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
    gsl_rng_free(random);
    return finish();
}
