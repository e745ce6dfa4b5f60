#include "report/evidence/balance.h"

static const double CLEAR = 5;      /* errors */
static const double FEW_DRAWS = 10; /* effective ones, which could be missing by chance */

static struct vr_side new_side(struct vr_matrix x, struct vr_scope *scope)
{
    return (struct vr_side){
        .x = x, .weights = VR_NEW(scope, double, x.rows), .heights = VR_NEW(scope, double, x.rows)};
}

int vr_balance_start(struct vr_balance *balance, const struct vr_sample *sample, size_t made,
                     struct vr_scope *scope)
{
    *balance =
        (struct vr_balance){.drawn = new_side(sample->x, scope),
                            .made = new_side(vr_points_new(made, sample->x.columns, scope), scope)};
    return vr_check_memory(scope);
}

double vr_side_count(const struct vr_side *side)
{
    return pow(vr_sum(side->x.rows, side->weights), 2) /
           vr_dot(side->x.rows, side->weights, side->weights);
}

/* Feature 2j is coordinate j, 2j + 1 its squared distance from its mean, and the last the height.
 */
static double *feature(const struct vr_side *side, const struct vr_sample *sample, size_t which,
                       struct vr_scope *scope)
{
    size_t j = which / 2;
    bool height = j == side->x.columns;
    double *values = VR_NEW(scope, double, side->x.rows);

    for (size_t r = 0; values != NULL && r < side->x.rows; r++) {
        double value = height ? side->heights[r]
                              : vr_column(side->x, j)[r] - sample->draws->state_survey[j].mean;

        values[r] = side->weights[r] == 0 ? 0 : which % 2 == 1 ? value * value : value;
    }
    return values;
}

/* By how many errors the two sides differ in the mean of a feature. */
static double discord(const struct vr_balance *balance, const struct vr_sample *sample,
                      size_t which, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    const struct vr_side *drawn = &balance->drawn, *made = &balance->made;
    const double *ours = feature(made, sample, which, &local),
                 *theirs = feature(drawn, sample, which, &local);

    if (ours == NULL || theirs == NULL)
        return NAN;

    double mean = vr_mean(ours, made->weights, made->x.rows), squares = 0, ess;
    for (size_t r = 0; r < made->x.rows; r++)
        squares += pow(made->weights[r] * (ours[r] - mean), 2);

    /* A chain that has missed a long tail shows too small a spread, so the made one is a floor. */
    double sd = sqrt(vr_variance(ours, made->weights, made->x.rows, mean));
    double seen = vr_sample_error(sample, theirs, drawn->weights, &ess, &local);
    double error =
        hypot(fmax(seen, sd / sqrt(ess)), sqrt(squares) / vr_sum(made->x.rows, made->weights));
    double gap = fabs(vr_mean(theirs, drawn->weights, drawn->x.rows) - mean);
    return (gap - FEW_DRAWS * sd / sample->ess - 1e-9 * fabs(mean)) / error;
}

int vr_balance_check(const struct vr_balance *balance, const struct vr_sample *sample,
                     struct vr_scope *scope)
{
    size_t dim = sample->x.columns, worst = VR_NONE;
    double most = CLEAR;

    for (size_t which = 0; which <= 2 * dim; which++) {
        double found = discord(balance, sample, which, scope);

        if (found > most) {
            most = found;
            worst = which;
        }
    }
    if (worst == VR_NONE)
        return vr_check_memory(scope);
    return vr_fail(scope,
                   "the draws are not from this density: the %s of %s is out by %.0f errors; "
                   "check that it is the log posterior, with the Jacobian of any transform in "
                   "--state, that bounds are declared, and that warm-up is dropped (--burn)",
                   worst % 2 == 1 ? "spread" : "mean",
                   worst < 2 * dim ? vr_state_name(sample->draws, worst / 2) : "the log density",
                   most);
}
