#include "fit/solve/criterion.h"

#include "base/nearest.h"

/*
 * The flat-top estimate is used while it is at least this share of Bartlett's in every direction.
 */
static const double LEAST_SHARE = 0.1;

/* The product of two columns, each less its mean, from the uncentred products. */
static double centred(const double *total, const double *products, size_t stride, size_t row,
                      size_t column)
{
    double row_mean = total[row] / total[0], column_mean = total[column] / total[0];

    return (products[column * stride + row] - row_mean * products[column] -
            column_mean * products[row] + row_mean * column_mean * products[0]) /
           total[0];
}

static size_t integrand_column(const struct vr_sums *sums, const struct vr_system *system, size_t i)
{
    return 1 + sums->controls + system->first_integrand + i;
}

/* system = keep system + scale (the centred products of a part); only the lower triangle is set. */
static void blend(const struct vr_sums *sums, const double *total, enum vr_part part, double scale,
                  double keep, struct vr_system *system)
{
    const double *products = total + sums->offsets[part];
    size_t count = system->count;

    for (size_t j = 0; j < count; j++) {
        size_t column = 1 + system->controls[j];
        double *matrix = system->matrix + j * count;

        for (size_t i = j; i < count; i++)
            matrix[i] =
                (keep != 0 ? keep * matrix[i] : 0) +
                scale * centred(total, products, sums->columns, 1 + system->controls[i], column);
        for (size_t i = 0; i < system->integrands; i++) {
            double *right = &system->right[i * count + j];

            *right = (keep != 0 ? keep * *right : 0) +
                     scale * centred(total, products, sums->columns,
                                     integrand_column(sums, system, i), column);
        }
    }
}

static int build_variance(const struct vr_sums *sums, const double *total, struct vr_system *system,
                          struct vr_scope *scope)
{
    (void)scope;
    blend(sums, total, VR_PRODUCTS, 1, 0, system);
    return 0;
}

static int build_bartlett(const struct vr_sums *sums, const double *total, struct vr_system *system,
                          struct vr_scope *scope)
{
    (void)scope;
    blend(sums, total, VR_WINDOWS, 1, 0, system);
    return 0;
}

/* The paper's flat-top window is twice Bartlett's less Bartlett's of half the length. */
static int build_spectral(const struct vr_sums *sums, const double *total, struct vr_system *system,
                          struct vr_scope *scope)
{
    blend(sums, total, VR_WINDOWS, 2 - LEAST_SHARE, 0, system);
    blend(sums, total, VR_HALF_WINDOWS, -1, 1, system);
    if (!vr_cholesky(system->matrix, system->count))
        return build_bartlett(sums, total, system, scope);
    blend(sums, total, VR_WINDOWS, 2, 0, system);
    blend(sums, total, VR_HALF_WINDOWS, -1, 1, system);
    return 0;
}

/* The covariance of the potential of a control with a column. */
static double instrumented(const struct vr_sums *sums, const double *total, size_t control,
                           size_t column)
{
    const double *products = total + sums->offsets[VR_INSTRUMENTS];

    return (products[column * (1 + sums->controls) + 1 + control] -
            products[1 + control] * total[column] / total[0]) /
           total[0];
}

static void instrument_integrands(const struct vr_sums *sums, const double *total, double sign,
                                  struct vr_system *system)
{
    for (size_t i = 0; i < system->integrands; i++)
        for (size_t j = 0; j < system->count; j++)
            system->right[i * system->count + j] =
                sign *
                instrumented(sums, total, system->controls[j], integrand_column(sums, system, i));
}

/* Temporal differences: the residual is made uncorrelated with the potentials. */
static int build_td(const struct vr_sums *sums, const double *total, struct vr_system *system,
                    struct vr_scope *scope)
{
    (void)scope;
    for (size_t j = 0; j < system->count; j++)
        for (size_t i = 0; i < system->count; i++)
            system->matrix[j * system->count + i] =
                instrumented(sums, total, system->controls[i], 1 + system->controls[j]);
    instrument_integrands(sums, total, 1, system);
    return 0;
}

/* The asymptotic variance of the Langevin diffusion (Brosse, Durmus, Meyn and Moulines). */
static int build_langevin(const struct vr_sums *sums, const double *total, struct vr_system *system,
                          struct vr_scope *scope)
{
    const double *slopes = total + sums->offsets[VR_SLOPES];

    (void)scope;
    for (size_t j = 0; j < system->count; j++)
        for (size_t i = j; i < system->count; i++)
            system->matrix[j * system->count + i] =
                slopes[system->controls[j] * sums->controls + system->controls[i]] / total[0];
    instrument_integrands(sums, total, -1, system);
    return 0;
}

const struct vr_criterion vr_criterion_variance = {
    .name = "variance", .parts = VR_PART(VR_PRODUCTS), .symmetric = true, .build = build_variance};
const struct vr_criterion vr_criterion_bartlett = {
    .name = "spectral", .parts = VR_PART(VR_WINDOWS), .symmetric = true, .build = build_bartlett};
const struct vr_criterion vr_criterion_spectral = {.name = "spectral",
                                                   .parts = VR_PART(VR_WINDOWS) |
                                                            VR_PART(VR_HALF_WINDOWS),
                                                   .symmetric = true,
                                                   .build = build_spectral};
static const struct vr_criterion langevin = {.name = "langevin",
                                             .parts = VR_PART(VR_INSTRUMENTS) | VR_PART(VR_SLOPES),
                                             .symmetric = true,
                                             .build = build_langevin};
static const struct vr_criterion td = {
    .name = "td", .parts = VR_PART(VR_INSTRUMENTS), .build = build_td};

static const struct vr_criterion *const criteria[] = {&vr_criterion_variance,
                                                      &vr_criterion_spectral, &langevin, &td};

struct vr_strings vr_criterion_names(struct vr_scope *scope)
{
    return vr_registry_names(criteria, VR_LENGTH(criteria), scope);
}

const struct vr_criterion *vr_criterion_find(const char *name, struct vr_scope *scope)
{
    return vr_registry_find(criteria, VR_LENGTH(criteria), "criterion", name, scope);
}
