#include "fit/statistic/quantile.h"

#include <math.h>

enum { MOST_STEPS = 4 };

/* The share by which a slope that is taken from the draws themselves may be wrong. */
static const double ROUGH_SLOPE = 0.3;
/* How many times steeper than the draws nearest to a quantile its slope may be taken to be. */
static const double MOST_SMOOTHING = 3;

/* The slope of a knot by its probability, and the share of it by which it may be wrong. */
struct slope {
    double value, doubt;
};

/* A point of the adjusted distribution function. */
struct reading {
    double knot, share, error;
};

/* Take the slope between two readings, if they are far enough apart to show it. */
static void learn_slope(struct slope *slope, struct reading from, struct reading to)
{
    double rise = to.share - from.share, secant = (to.knot - from.knot) / rise;
    double noise = 2 * hypot(from.error, to.error) / fabs(rise);
    double bend = fabs(rise / fmin(to.share, 1 - to.share)) / 2;

    if (noise < ROUGH_SLOPE && secant > 0)
        *slope = (struct slope){.value = secant, .doubt = fmin(noise + bend, ROUGH_SLOPE)};
}

/* The knot that has a quantile's probability, and the trial that came nearest to it. */
struct root {
    double knot;
    struct slope slope;
    double step_error; /* in probability, of the way from that trial */
    struct vr_verdict verdict;
};

/*
 * The jumps of the indicator and its controls cancel, so the adjusted distribution function is
 * smooth in the knot, even where the variable's own density is not, and Newton's method finds its
 * root. One step from the plain quantile would keep a share of the plain error.
 */
static int find_root(struct vr_settler *settler, struct vr_statistic_fit *statistic,
                     const struct vr_neighbours *near, struct root *root)
{
    const struct vr_marginal *marginal = &settler->marginal;
    struct reading last = {0};

    *root = (struct root){.knot = near->middle, .slope = {near->slope, ROUGH_SLOPE}};
    for (int step = 1;; step++) {
        statistic->point =
            vr_point_for(marginal, fmin(fmax(root->knot, near->lowest), near->highest));

        int status = vr_try_jump(settler, statistic, &root->verdict);
        if (status <= 0)
            return status;

        struct reading here = {vr_knot_for(marginal, statistic->point), root->verdict.mean,
                               root->verdict.error};
        double shortfall = statistic->probability - here.share;
        if (step > 1)
            learn_slope(&root->slope, last, here);
        root->knot = here.knot + root->slope.value * shortfall;
        root->step_error = root->slope.doubt * fabs(shortfall);
        /* Among the draws, an estimate is sure to be in the support. */
        if (root->step_error < here.error / 2 || step == MOST_STEPS)
            return root->knot > near->lowest && root->knot < near->highest;
        last = here;
    }
}

/*
 * What turns an error in probability into one of the quantile. The slope of the whole neighbourhood
 * is steady, but it is blind to a valley or a peak in the density, which the nearest draws show.
 */
static double slope_for(const struct vr_marginal *marginal, const struct vr_neighbours *near,
                        const struct root *root, double error)
{
    /*
     * A miss by so many errors in probability must not move the quantile by more than is allowed of
     * its own. Few draws are spaced unevenly by chance, so a steeper slope must be evident.
     */
    static const struct {
        double errors, allowed, evident;
    } probes[] = {{1.5, 2, 1.5}, {3, 3.5, 1.1}};
    double steady = near->scale * root->slope.value, steepest = 0, valley = 0;

    for (size_t i = 0; i < VR_LENGTH(probes); i++) {
        double move =
            vr_farthest_move(marginal, root->knot, root->slope.value, probes[i].errors * error);
        double slope = fmax(move, near->grain) / (probes[i].allowed * error);

        steepest = fmax(steepest, slope);
        if (slope > probes[i].evident * steady)
            valley = fmax(valley, slope);
    }
    return fmax(valley, fmin(steady, MOST_SMOOTHING * steepest));
}

int vr_settle_quantile(struct vr_settler *settler, struct vr_statistic_fit *statistic)
{
    const struct vr_marginal *marginal = &settler->marginal;
    struct vr_neighbours near;
    struct root root;

    if (!vr_has_draws_beyond(settler, statistic->probability) ||
        !vr_find_neighbours(marginal, statistic->probability, &near))
        return 0;

    int status = find_root(settler, statistic, &near, &root);
    if (status <= 0)
        return status;

    double doubt = fmax(vr_mismatch_error(marginal, statistic->point), root.step_error);
    double error =
        vr_allow_for_statistic(statistic, &settler->trial, settler->exposure, &root.verdict, doubt);
    double slope = slope_for(marginal, &near, &root, error);

    statistic->slope = -slope;
    statistic->offset = vr_point_for(marginal, root.knot) + slope * root.verdict.mean;
    /* A plain quantile's own error is rough, and would win just where it is too small. */
    statistic->outcome.allowance.optional = false;

    double least = fmax(vr_interpolation_error(marginal, root.knot), near.grain / 2);
    return least < near.scale * root.slope.value * root.verdict.plain_error &&
           error < root.verdict.plain_error && vr_scale_allowance(statistic, least);
}
