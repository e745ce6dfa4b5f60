/* Judging fits on rows that they were not fitted to: four cells of one row each, and one control.
 */
#include "fit/select/cross_validation.h"

#include "check.h"

enum { CELLS = 4 };

/* The integrand is 0 and the control is -1, so a row's residual is the coefficient that it gets. */
static int enter(struct vr_contest *contest, const double residuals[CELLS])
{
    static const struct vr_mix mix = {.count = 1};
    double columns[3 * CELLS] = {1, 1, 1, 1, -1, -1, -1, -1};
    double coefficients[CELLS + 1] = {0}, intercepts[CELLS + 1] = {1, 2, 3, 6, 100};
    size_t cell_first[CELLS + 1] = {0, 1, 2, 3, 4};
    struct vr_sums sums = {
        .mix = &mix,
        .integrands = 1,
        .cell_count = CELLS,
        .controls = 1,
        .columns = 3,
        .batches = {.sums = vr_dense(columns, CELLS, 3), .length = 1, .cell_first = cell_first},
    };
    struct vr_solution solution = {.levels = 1,
                                   .fits = CELLS + 1,
                                   .integrands = 1,
                                   .controls = 1,
                                   .coefficients = coefficients,
                                   .intercepts = intercepts};

    memcpy(coefficients, residuals, CELLS * sizeof *residuals);
    return vr_contest_enter(contest, &sums, &solution, &(struct vr_entry_terms){.method = "any"});
}

int main(void)
{
    struct vr_contest contest;

    CHECK(vr_contest_start(&contest, 1, CELLS, &test_scope) == 0, "no memory");
    contest.window = 1;

    CHECK(enter(&contest, (const double[]){1, 1, 1, -3}) == 1, "the first entry wins");
    struct vr_evidence first = vr_evidence_for(&contest, 0);
    CHECK_NEAR(first.score, 12.0 / 16, 1e-12);
    CHECK_NEAR(first.hidden_score, first.score, 1e-12);
    CHECK_NEAR(first.skewness, -24 / pow(12, 1.5), 1e-12);
    CHECK_NEAR(first.jackknife, sqrt(14 * 0.75), 1e-12);

    /* With the last cell hidden the first entry would have won, and scores 9 there. */
    CHECK(enter(&contest, (const double[]){2, -2, 0, 0}) == 1, "a lower score wins");
    CHECK(enter(&contest, (const double[]){5, -5, 5, -5}) == 0, "a higher score loses");
    struct vr_evidence second = vr_evidence_for(&contest, 0);
    CHECK_NEAR(second.score, 8.0 / 16, 1e-12);
    CHECK_NEAR(vr_allow_for(&second).factor, sqrt((4 + 4 + 0 + 9) / 8.0), 1e-12);
    return finish();
}
