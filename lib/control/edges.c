/*
 * A wall far out in a tail hardly moves the moments, yet it biases Stein's controls by more than
 * their error. So the identity is also tested with a function that lives at each end of each
 * coordinate's range: phi = exp(-distance from the end / width). Where the density tails off, only
 * a few draws are that close, and their sum is lost in its own noise; at a wall there are many.
 */
#include <math.h>

#include "control/gradients.h"
#include "control/meantest.h"

static const double WIDTH = 0.1; /* in standard deviations */
static const double REACH = 10;  /* in widths */
static const double CLEAR = 4.5; /* in errors */

static void sum(const void *job, const struct vr_rows *rows, size_t first, size_t count,
                double *sums)
{
    const struct vr_draws *draws = job;
    size_t dim = draws->roles.state.count;

    for (size_t j = 0; j < dim; j++, sums += 2) {
        const struct vr_survey *survey = &draws->state_survey[j];
        const double *x = vr_input(rows, j), *gradient = vr_input(rows, dim + j);
        double width = WIDTH * survey->sd, low = survey->least + REACH * width,
               high = survey->greatest - REACH * width;

        sums[0] = sums[1] = 0;
        for (size_t r = first; r < first + count; r++) {
            if (x[r] >= low && x[r] <= high)
                continue;

            double weight = rows->weights != NULL ? rows->weights[r] : 1;
            sums[0] += weight * exp((survey->least - x[r]) / width) * (1 - width * gradient[r]);
            sums[1] += weight * exp((x[r] - survey->greatest) / width) * (1 + width * gradient[r]);
        }
    }
}

int vr_warn_of_walls(struct vr_draws *draws, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    size_t dim = draws->roles.state.count;
    struct vr_needs needs = {0};
    struct vr_statistics statistics = {.count = 2 * dim, .needs = &needs, .job = draws, .sum = sum};

    vr_need(&needs, draws->roles.state.at, dim, &local);
    vr_need(&needs, draws->roles.grad, dim, &local);

    const struct vr_mean_test *tests = vr_test_means(draws, &statistics, &local);
    for (size_t i = 0; tests != NULL && i < statistics.count; i++)
        if (tests[i].error > 0 && tests[i].mean > CLEAR * tests[i].error) {
            const struct vr_survey *survey = &draws->state_survey[i / 2];

            vr_remark(
                draws, "warning",
                "the draws of %s stop short at %.4g; if that is a bound, or the sampler cannot "
                "pass it, the estimates are biased beyond their errors, so use an unbounded scale",
                vr_state_name(draws, i / 2), i % 2 == 0 ? survey->least : survey->greatest);
            break;
        }
    return tests == NULL ? -1 : 0;
}
