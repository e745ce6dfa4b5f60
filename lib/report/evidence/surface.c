#include "report/evidence/surface.h"

#include "control/density/fit.h"

/* A root mean square miss that adds next to nothing to the error. */
static const double GOOD_FIT = 0.02;

static int fit_on_scale(struct vr_half_fit *fit, const struct vr_sample *sample, size_t half,
                        struct vr_scope *scope)
{
    struct vr_draws *draws = vr_half_draws(sample, half, fit->restored, scope);

    return draws == NULL ? -1 : vr_density_fit(&fit->density, draws, scope);
}

static int fit_half(struct vr_half_fit *fit, const struct vr_sample *sample, size_t half,
                    struct vr_scope *scope)
{
    struct vr_half_fit stretched = {0};

    *fit = (struct vr_half_fit){.restored = sample->stretched_count > 0};
    if (fit_on_scale(fit, sample, half, scope) != 0)
        return -1;
    if (!fit->restored || fit->density.rms < GOOD_FIT)
        return 0;
    if (fit_on_scale(&stretched, sample, half, scope) != 0)
        return -1;
    if (!(fit->density.rms < stretched.density.rms))
        *fit = stretched;
    return 0;
}

int vr_surface_fit(struct vr_surface *surface, const struct vr_sample *sample,
                   struct vr_scope *scope)
{
    *surface = (struct vr_surface){.sample = sample};
    for (size_t half = 0; half < VR_LENGTH(surface->halves); half++) {
        if (fit_half(&surface->halves[half], sample, half, scope) != 0)
            return -1;
        surface->rms = hypot(surface->rms, M_SQRT1_2 * surface->halves[half].density.rms);
    }
    return 0;
}

int vr_surface_evaluate(const struct vr_surface *surface, size_t fold, struct vr_matrix points,
                        double *heights, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    const struct vr_half_fit *fit = &surface->halves[!vr_half_of(surface->sample, fold)];
    struct vr_matrix gradient = vr_points_new(points.rows, points.columns, &local);
    double *jacobians = VR_NEW(&local, double, points.rows);

    if (jacobians != NULL && fit->restored)
        points = vr_sample_restore(surface->sample, points, jacobians, &local);
    if (vr_check_memory(scope) != 0)
        return -1;
    vr_density_evaluate(&fit->density, VR_NONE, points, heights, gradient);
    vr_add_scaled(points.rows, 1, jacobians, heights);
    return 0;
}
