/* A fitted density against laws whose gradients are known, and against its own differences. */
#include <gsl/gsl_randist.h>

#include "check.h"
#include "control/data/column_stats.h"
#include "control/density/fit.h"

enum { DIM = 3, ROWS = 1000, CELLS = 10, FRESH = 13 };

/* Draw x, and give its log density and gradient. */
typedef double law(gsl_rng *rng, double *x, double *gradient);

/* Far from the origin, on unlike scales, and curved. */
static double banana(gsl_rng *rng, double *x, double *gradient)
{
    double a = gsl_ran_ugaussian(rng), b = gsl_ran_ugaussian(rng), c = gsl_ran_ugaussian(rng);

    x[0] = 1000 + a / 100;
    x[1] = b + a * a / 2;
    x[2] = 50 * (c + a);
    gradient[0] = 100 * (b * a + c - a);
    gradient[1] = -b;
    gradient[2] = -c / 50;
    return -5000 - (a * a + b * b + c * c) / 2;
}

/* b is gamma with shape 3, and the mean of a. */
static double bounded(gsl_rng *rng, double *x, double *gradient)
{
    double a = gsl_ran_ugaussian(rng);

    x[1] = gsl_ran_gamma(rng, 3, 1);
    x[0] = x[1] + a;
    x[2] = gsl_ran_ugaussian(rng);
    gradient[0] = -a;
    gradient[1] = 2 / x[1] - 1 + a;
    gradient[2] = -x[2];
    return 2 * log(x[1]) - x[1] - (a * a + x[2] * x[2]) / 2;
}

static double student(gsl_rng *rng, double *x, double *gradient)
{
    double spread = sqrt(gsl_ran_chisq(rng, 5) / 5);

    for (size_t j = 0; j < DIM; j++)
        x[j] = gsl_ran_ugaussian(rng) / spread;
    for (size_t j = 0; j < DIM; j++)
        gradient[j] = -8 * x[j] / (5 + vr_dot(DIM, x, x));
    return -4 * log1p(vr_dot(DIM, x, x) / 5);
}

/* No polynomial is exact for this. */
static double logistic(gsl_rng *rng, double *x, double *gradient)
{
    double lp = 0;

    for (size_t j = 0; j < DIM; j++) {
        x[j] = gsl_ran_logistic(rng, 1);
        gradient[j] = -tanh(x[j] / 2);
        lp += log(gsl_ran_logistic_pdf(x[j], 1));
    }
    return lp;
}

struct points {
    double x[DIM + 1][ROWS], gradient[DIM][ROWS]; /* lp__ follows the state */
};

static void draw(law *next, gsl_rng *rng, struct points *points)
{
    for (size_t r = 0; r < ROWS; r++) {
        double x[DIM], gradient[DIM];

        points->x[DIM][r] = next(rng, x, gradient);
        for (size_t j = 0; j < DIM; j++) {
            points->x[j][r] = x[j];
            points->gradient[j][r] = gradient[j];
        }
    }
}

typedef int fitter(struct vr_density *density, struct vr_draws *draws, struct vr_scope *scope);

static int crossfit(struct vr_density *density, struct vr_draws *draws, struct vr_scope *scope)
{
    return vr_density_crossfit(density, draws, INFINITY, scope);
}

/* What is returned has been through a recipe. */
static bool fit(fitter *find, struct points *points, const char *bounds, struct vr_density *density)
{
    static const char *const names[] = {"a", "b", "c", "lp__"};
    struct vr_table *table = vr_table_new(vr_spool_new(&test_scope), &test_scope);
    struct vr_origin *origin = vr_origin_new("draws", &test_scope);
    struct vr_meta recipe = {.scope = &test_scope};
    struct vr_density fitted;

    for (size_t j = 0; j <= DIM; j++)
        vr_table_add_column(table, names[j]);
    vr_meta_set(&origin->meta, "state", "a,b,c");
    vr_meta_set(&origin->meta, "bounds", bounds);
    vr_table_append(table,
                    &(struct vr_block){.values = points->x[0], .rows = ROWS, .stride = ROWS});
    vr_table_add_chain(table, ROWS, origin);

    struct vr_draws *draws = vr_draws_new(table, &test_scope);
    bool done = draws != NULL && vr_draws_fold(draws, CELLS) == 0 && vr_draws_survey(draws) == 0 &&
                find(&fitted, draws, &test_scope) == 0;
    if (done) {
        vr_density_record(&fitted, &recipe);
        done = vr_density_read(density, &recipe, DIM, &test_scope) == 0;
        density->rms = fitted.rms;
    }
    CHECK(done, "%s", test_context.message);
    return done;
}

static void evaluate(const struct vr_density *density, size_t cell, const struct points *at,
                     struct points *found)
{
    vr_density_evaluate(density, cell, vr_view(at->x[0], FRESH, DIM, ROWS), found->x[DIM],
                        vr_view(found->gradient[0], FRESH, DIM, ROWS));
}

static void check_differences(const struct vr_density *density, struct points *at,
                              const struct points *found)
{
    static struct points above, below;

    for (size_t j = 0; j < DIM; j++) {
        double scale = density->frame.scale[j], step = 1e-4 * scale;

        for (size_t turn = 0; turn < 3; turn++) {
            for (size_t r = 0; r < FRESH; r++)
                at->x[j][r] += turn == 1 ? -2 * step : step;
            if (turn < 2)
                evaluate(density, VR_NONE, at, turn == 0 ? &above : &below);
        }
        for (size_t r = 0; r < FRESH; r++)
            CHECK_NEAR(scale * found->gradient[j][r],
                       scale * (above.x[DIM][r] - below.x[DIM][r]) / (2 * step), 1e-5);
    }
}

static void check_law(fitter *find, law *next, const char *bounds, double tolerance, gsl_rng *rng)
{
    static struct points points, found;
    struct vr_density density;

    draw(next, rng, &points);
    if (!fit(find, &points, bounds, &density))
        return;
    CHECK(density.rms < tolerance, "the rms is %g, not under %g", density.rms, tolerance);
    draw(next, rng, &points);
    evaluate(&density, VR_NONE, &points, &found);
    for (size_t r = 0; r < FRESH; r++) {
        CHECK_NEAR(found.x[DIM][r], points.x[DIM][r], tolerance);
        for (size_t j = 0; j < DIM; j++)
            CHECK_NEAR(found.gradient[j][r], points.gradient[j][r],
                       3 * tolerance / density.frame.scale[j]);
    }
    check_differences(&density, &points, &found);
}

/* Spoil lp__ in the first cell. The fit that serves that cell must not notice, but the rms must. */
static void check_held_out(gsl_rng *rng)
{
    static struct points points, found;
    struct vr_density density;

    draw(bounded, rng, &points);
    for (size_t r = 0; r < ROWS / CELLS; r++)
        points.x[DIM][r] += 1;
    if (!fit(vr_density_fit, &points, "b:0:Inf", &density))
        return;
    CHECK_NEAR(density.rms, sqrt(0.1 + 0.9 / 81), 0.01);
    evaluate(&density, 0, &points, &found);
    for (size_t r = 0; r < FRESH; r++)
        CHECK_NEAR(found.x[DIM][r], points.x[DIM][r] - 1, 1e-6);
}

/* Give lp__ another term in the first cell. No choice that serves that cell may change. */
static void check_terms_held_out(gsl_rng *rng)
{
    static struct points points, found[2];
    struct vr_density density;

    draw(logistic, rng, &points);
    for (size_t turn = 0; turn < 2; turn++) {
        if (!fit(crossfit, &points, NULL, &density))
            return;
        evaluate(&density, 0, &points, &found[turn]);
        for (size_t r = 0; r < ROWS / CELLS; r++)
            points.x[DIM][r] -= pow(points.x[0][r] * points.x[2][r], 2);
    }
    for (size_t r = 0; r < FRESH; r++)
        CHECK_NEAR(found[1].x[DIM][r], found[0].x[DIM][r], 1e-6);
}

int main(void)
{
    fitter *const fitters[] = {vr_density_fit, crossfit};
    gsl_rng *rng = gsl_rng_alloc(gsl_rng_mt19937);

    vr_numerics_start();
    for (size_t i = 0; i < VR_LENGTH(fitters); i++) {
        check_law(fitters[i], banana, NULL, 1e-3, rng);
        check_law(fitters[i], bounded, "b:0:Inf", 1e-6, rng);
        check_law(fitters[i], student, NULL, 0.01, rng);
        check_law(fitters[i], logistic, NULL, 0.1, rng);
    }
    check_held_out(rng);
    check_terms_held_out(rng);
    gsl_rng_free(rng);
    return finish();
}
