/*
 * If u is standard normal, and V its field, the control of phi(u) V is the indicator of u <= c less
 * its mean when phi is Mills's ratio on either side of c. The other functions mend that shape for
 * other laws, and their products with the stretch mend it where V . grad u varies.
 */
#include "fit/statistic/controls.h"

#include <math.h>

#include "base/exp.h"
#include "base/vectorise.h"
#include "control/stein/field.h"

enum { SPREAD_SHAPES = 3, JUMP_SHAPES = 7, FIRST_SHAPES = 2, STRETCHED_SHAPES = 5 };

size_t vr_own_levels(const struct vr_variable_fit *variable, enum vr_statistic_kind kind,
                     size_t counts[VR_OWN_LEVELS])
{
    size_t shapes = kind == VR_OF_SPREAD ? SPREAD_SHAPES : JUMP_SHAPES;
    size_t more = variable->partner_count +
                  (kind != VR_OF_SPREAD && variable->stretch.count > 0 ? STRETCHED_SHAPES : 0);

    counts[0] = 1;
    if (!vr_proxy_exists(&variable->proxy))
        return 1;
    counts[0] += FIRST_SHAPES;
    counts[1] = 1 + shapes;
    counts[2] = counts[1] + more;
    return more > 0 ? 3 : 2;
}

size_t vr_own_count(const struct vr_variable_fit *variable, enum vr_statistic_kind kind)
{
    size_t counts[VR_OWN_LEVELS];

    return counts[vr_own_levels(variable, kind, counts) - 1];
}

VR_VECTORISED static void level_off(size_t count, double *restrict values, double *restrict slopes)
{
    for (size_t r = 0; r < count; r++) {
        double shrink = 1 / sqrt(1 + values[r] * values[r] * (1.0 / 9));

        values[r] *= shrink;
        slopes[r] = shrink * shrink * shrink;
    }
}

void vr_level_off(size_t count, double *restrict values, double *restrict slopes)
{
    level_off(count, values, slopes);
}

/*
 * Mills's ratio at side * u, by formula 26.2.17 of Abramowitz and Stegun, and its slope by u. The
 * formula's own slope is taken, so its error costs no truth.
 */
VR_VECTORISED static void mills_ratio(size_t count, const double *u, const double *sides,
                                      double *restrict values, double *restrict slopes)
{
    static const double p = 0.2316419, b1 = 0.319381530, b2 = -0.356563782, b3 = 1.781477937,
                        b4 = -1.821255978, b5 = 1.330274429;

    for (size_t r = 0; r < count; r++) {
        double inward = (sides[r] * u[r] - fabs(u[r])) / 2;

        values[r] = inward * inward / 2;
    }
    vr_exp_each(count, values);
    for (size_t r = 0; r < count; r++) {
        double sign = copysign(1, sides[r] * u[r]), t = 1 / (1 + p * fabs(u[r]));
        double whole = (1 - sign) * (b1 + b2 + b3 + b4 + b5) * values[r];

        values[r] = whole + sign * t * (b1 + t * (b2 + t * (b3 + t * (b4 + t * b5))));
        slopes[r] =
            whole * u[r] -
            sides[r] * p * t * t * (b1 + t * (2 * b2 + t * (3 * b3 + t * (4 * b4 + t * 5 * b5))));
    }
}

/* The room in which the shapes are made, one after another. */
struct shaping {
    struct vr_matrix field, plain, stretched;
    size_t done;
    double *phi, *slope;
};

static void add_shape(struct shaping *shaping, const double *phi, const double *slope)
{
    struct vr_matrix field = shaping->field;
    double *plain = vr_column(shaping->plain, shaping->done);

    vr_field_product(field.rows, phi, slope, vr_column(field, VR_FIELD_CONTROL),
                     vr_column(field, VR_ALONG_PROXY), plain);
    if (shaping->done < shaping->stretched.columns)
        vr_field_product(field.rows, vr_column(field, VR_STRETCH), phi, plain,
                         vr_column(field, VR_ALONG_STRETCH),
                         vr_column(shaping->stretched, shaping->done));
    shaping->done++;
}

static void add_constant(struct shaping *shaping)
{
    vr_fill(shaping->field.rows, 1, shaping->phi);
    vr_fill(shaping->field.rows, 0, shaping->slope);
    add_shape(shaping, shaping->phi, shaping->slope);
}

static void level_proxy(struct shaping *shaping)
{
    memcpy(shaping->phi, vr_column(shaping->field, VR_PROXY), shaping->field.rows * sizeof(double));
    level_off(shaping->field.rows, shaping->phi, shaping->slope);
}

static void add_spread_shapes(struct shaping *shaping)
{
    const double *u = vr_column(shaping->field, VR_PROXY);
    double *phi = shaping->phi, *slope = shaping->slope;

    add_constant(shaping);
    add_shape(shaping, u, phi);
    level_proxy(shaping);
    for (size_t r = 0; r < shaping->field.rows; r++) {
        slope[r] = slope[r] * u[r] + phi[r];
        phi[r] *= u[r];
    }
    add_shape(shaping, phi, slope);
}

/* `room` holds three columns. */
VR_VECTORISED static void add_jump_shapes(struct shaping *shaping, double knot,
                                          struct vr_matrix room)
{
    size_t rows = room.rows;
    const double *u = vr_column(shaping->field, VR_PROXY);
    double *restrict sides = vr_column(room, 0), *restrict peak = vr_column(room, 1),
                     *restrict peak_slope = vr_column(room, 2), heights[2], unused[2];
    double *phi = shaping->phi, *slope = shaping->slope;

    add_constant(shaping);
    for (size_t r = 0; r < rows; r++)
        sides[r] = -copysign(1, knot - u[r]);
    mills_ratio(2, (const double[]){knot, knot}, (const double[]){-1, 1}, heights, unused);
    mills_ratio(rows, u, sides, peak, peak_slope);

    double below = 1 / heights[0], above = 1 / heights[1];
    for (size_t r = 0; r < rows; r++) {
        double scale = ((1 - sides[r]) * below + (1 + sides[r]) * above) / 2;

        peak[r] *= scale;
        peak_slope[r] *= scale;
    }
    add_shape(shaping, peak, peak_slope);
    for (size_t r = 0; r < rows; r++) {
        phi[r] = peak[r] * (u[r] - knot);
        slope[r] = peak_slope[r] * (u[r] - knot) + peak[r];
    }
    add_shape(shaping, phi, slope);
    for (size_t r = 0; r < rows; r++) {
        phi[r] = sides[r] * (peak[r] - 1);
        slope[r] = sides[r] * peak_slope[r];
    }
    add_shape(shaping, phi, slope);
    level_proxy(shaping);
    add_shape(shaping, phi, slope);
}

/* Near a wall the field vanishes, and phi must fall as a power of the distance from it. */
VR_VECTORISED static void add_steep_shape(struct shaping *shaping, double knot, double reach,
                                          bool squared)
{
    const double *u = vr_column(shaping->field, VR_PROXY);
    double *restrict phi = shaping->phi, *restrict slope = shaping->slope, rate = 1 / reach;

    for (size_t r = 0; r < shaping->field.rows; r++) {
        double inward = (u[r] - knot) * rate, is_inward = (1 + copysign(1, inward)) / 2;

        phi[r] = 1 / (1 + is_inward * inward);
        slope[r] = -is_inward * rate * phi[r] * phi[r];
    }
    for (size_t r = 0; squared && r < shaping->field.rows; r++) {
        slope[r] *= 2 * phi[r];
        phi[r] *= phi[r];
    }
    add_shape(shaping, phi, slope);
}

static void fill_subject(const struct vr_statistic_fit *statistic, size_t rows, const double *f,
                         double *restrict y)
{
    double point = statistic->point, scale = statistic->knot;

    if (statistic->kind == VR_OF_THRESHOLD)
        memcpy(y, f, rows * sizeof *y);
    for (size_t r = 0; statistic->kind == VR_OF_QUANTILE && r < rows; r++)
        y[r] = f[r] <= point;
    for (size_t r = 0; statistic->kind == VR_OF_SPREAD && r < rows; r++)
        y[r] = ((f[r] - point) / scale) * ((f[r] - point) / scale);
}

void vr_own_evaluate(const struct vr_variable_fit *variable,
                     const struct vr_statistic_fit *statistic,
                     const struct vr_ingredients *ingredients, struct vr_matrix columns)
{
    size_t count = vr_own_count(variable, statistic->kind), bytes = columns.rows * sizeof(double);
    size_t shapes = statistic->kind == VR_OF_SPREAD ? SPREAD_SHAPES : JUMP_SHAPES;

    fill_subject(statistic, columns.rows, ingredients->subject, vr_column(columns, count));
    memcpy(columns.values, ingredients->means[0], bytes);
    if (!vr_proxy_exists(&variable->proxy))
        return;

    size_t stretched = 1 + shapes + variable->partner_count;
    struct shaping shaping = {
        .field = ingredients->field,
        .plain = vr_columns_of(columns, 1, shapes),
        .stretched = vr_columns_of(columns, stretched, count - stretched),
        .phi = vr_column(columns, count + 1),
        .slope = vr_column(columns, count + 2),
    };
    for (size_t i = 1; i <= variable->partner_count; i++)
        memcpy(vr_column(columns, shapes + i), ingredients->means[i], bytes);
    if (statistic->kind == VR_OF_SPREAD) {
        add_spread_shapes(&shaping);
        return;
    }
    add_jump_shapes(&shaping, statistic->knot, vr_columns_of(columns, count + 3, 3));
    add_steep_shape(&shaping, statistic->knot, statistic->reach, false);
    add_steep_shape(&shaping, statistic->knot, 2 * statistic->reach, true);
}
