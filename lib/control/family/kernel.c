/*
 * Stein's operator on Gaussian bumps about some of the draws, beside the polynomials: a low-rank
 * form of semi-exact control functionals (South, Karvonen, Nemeth, Girolami and Oates), whose time
 * is linear in the rows.
 */
#include <math.h>

#include "base/exp.h"
#include "control/check/gradients.h"
#include "control/check/stein.h"
#include "control/stein/field.h"
#include "control/stein/layout.h"
#include "stats/order.h"

enum { DEFAULT_CENTRES = 40, MOST_CENTRES = 2000 };

struct kernel {
    struct vr_stein stein;
    struct vr_matrix centres; /* in z, one to a row */
    double *squares;          /* of their lengths */
    double precision;         /* 1 / bandwidth^2 */
};

static double median_squared_distance(struct vr_matrix points, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    size_t pairs = points.rows * (points.rows - 1) / 2, count = 0;
    double *distances = VR_NEW(&local, double, pairs);
    uint64_t *items = VR_NEW(&local, uint64_t, 2 * pairs);

    if (vr_check_memory(scope) != 0 || pairs == 0)
        return 2 * (double)points.columns;
    for (size_t a = 0; a < points.rows; a++)
        for (size_t b = 0; b < a; b++, count++)
            for (size_t j = 0; j < points.columns; j++)
                distances[count] += pow(vr_column(points, j)[a] - vr_column(points, j)[b], 2);

    struct vr_order order = vr_sort(distances, pairs, items, items + pairs);
    return fmax(vr_quantile(&order, NULL, 0.5), 1e-3);
}

static int plan(struct vr_draws *draws, const struct vr_choice *choice, struct vr_meta *recipe,
                struct vr_scope *scope)
{
    size_t count = DEFAULT_CENTRES, dim = draws->roles.state.count, rows = draws->table->rows;
    struct vr_stein stein = {.source = &vr_recorded_gradients};
    struct vr_needs needs = {0};

    if (vr_need_gradients(draws, "kernel", scope) != 0 ||
        vr_need_state(draws, "kernel", scope) != 0 ||
        vr_meta_count(choice->settings, "centres", 1, MOST_CENTRES, &count, scope) != 0 ||
        vr_stein_fit(&stein, draws, VR_TUNE_WALLS | VR_WHITEN, scope) != 0)
        return -1;
    vr_stein_need(&stein, draws, &needs, scope);

    struct vr_matrix centres = vr_dense(VR_NEW(scope, double, (count * dim)), count, dim);
    for (size_t c = 0; c < count; c++)
        if (vr_check_memory(scope) != 0 ||
            vr_table_read_block(
                draws->table, needs.columns.at, dim, (2 * c + 1) * rows / (2 * count),
                &(struct vr_block){.values = centres.values + c, .rows = 1, .stride = count},
                scope) != 0)
            return -1;
    vr_frame_points(&stein.frame, centres, centres);

    double bandwidth = sqrt(median_squared_distance(centres, scope) / 2);
    if (vr_meta_positive(choice->settings, "bandwidth", &bandwidth, scope) != 0)
        return -1;
    vr_stein_record(&stein, draws, recipe);
    vr_meta_add_number(recipe, "bandwidth", bandwidth);
    vr_meta_add(recipe, "count", "%zu", count);
    vr_meta_add_numbers(recipe, "centres", centres.values, count * dim);
    return 0;
}

/* After the operator's scratch columns come |z|^2, z . drift, room for slopes, and the bumps. */
enum { SQUARES, PRODUCTS, SLOPES, BUMPS };

static struct vr_matrix scratch_of(const struct kernel *kernel, const struct vr_rows *rows)
{
    return vr_block_of(rows, vr_stein_loaded(&kernel->stein, rows).scratch,
                       BUMPS + kernel->centres.rows);
}

/* Complete a bump's control at the walls. Both it and the slopes are still divided by the bump. */
static void add_walls(const struct kernel *kernel, const struct vr_stein_block *block, size_t bump,
                      double *slopes, double *h)
{
    for (size_t j = 0; j < block->w.columns; j++) {
        const double *z = vr_column(block->z, j);
        double centre = vr_column(kernel->centres, j)[bump], precision = kernel->precision;

        for (size_t r = 0; r < block->z.rows; r++)
            slopes[r] = precision * (precision * (z[r] - centre) * (z[r] - centre) - 1);
        vr_stein_add_wall(block, j, slopes, h);
    }
}

static void evaluate(const struct vr_set *set, const struct vr_rows *rows, struct vr_matrix h)
{
    const struct kernel *kernel = set->self;
    struct vr_stein_block block = vr_stein_load(&kernel->stein, rows);
    struct vr_matrix z = block.z, g = block.drift, scratch = scratch_of(kernel, rows),
                     bumps = vr_columns_of(scratch, BUMPS, set->count);
    double *zz = vr_column(scratch, SQUARES), *zg = vr_column(scratch, PRODUCTS),
           precision = kernel->precision;
    size_t dim = z.columns;

    for (size_t r = 0; r < rows->count; r++) {
        zz[r] = zg[r] = 0;
        for (size_t j = 0; j < dim; j++) {
            zz[r] += vr_column(z, j)[r] * vr_column(z, j)[r];
            zg[r] += vr_column(z, j)[r] * vr_column(g, j)[r];
        }
    }
    vr_multiply(-2, z, vr_transposed(kernel->centres), 0, bumps);
    vr_multiply(1, g, vr_transposed(kernel->centres), 0, h);
    for (size_t c = 0; c < set->count; c++) {
        double *bump = vr_column(bumps, c), *column = vr_column(h, c);

        for (size_t r = 0; r < rows->count; r++) {
            double reach = precision * (zz[r] + bump[r] + kernel->squares[c]);

            column[r] = precision * (reach - (double)dim - zg[r] + column[r]);
            bump[r] = -reach / 2;
        }
        add_walls(kernel, &block, c, vr_column(scratch, SLOPES), column);
        vr_exp_each(rows->count, bump);
        vr_multiply_each(rows->count, bump, column, column);
    }
}

static void potentials(const struct vr_set *set, const struct vr_rows *rows,
                       struct vr_matrix values)
{
    for (size_t c = 0; c < set->count; c++)
        memcpy(vr_column(values, c), vr_column(scratch_of(set->self, rows), BUMPS + c),
               rows->count * sizeof(double));
}

/* The field of the bump about c is precision (c - z) times the bump. */
static void field_along(const struct vr_field *field, const double *direction, double *values)
{
    const struct kernel *kernel = field->set->self;
    struct vr_matrix scratch = scratch_of(kernel, field->rows),
                     bumps = vr_columns_of(scratch, BUMPS, field->set->count);
    double *heights = vr_column(scratch, SQUARES), *places = vr_column(scratch, PRODUCTS);

    vr_field_combine(bumps, field->coefficients, heights);
    vr_field_combine(vr_stein_loaded(&kernel->stein, field->rows).z, direction, places);
    vr_field_combine(kernel->centres, direction, field->work);
    vr_multiply_each(bumps.columns, field->coefficients, field->work, field->work);
    vr_field_combine(bumps, field->work, values);
    for (size_t r = 0; r < bumps.rows; r++)
        values[r] = kernel->precision * (values[r] - places[r] * heights[r]);
}

static void name_control(const struct vr_set *set, size_t control, struct vr_text *name)
{
    (void)set;
    vr_text_printf(name, "bump%zu", control + 1);
}

static int open_set(struct vr_set *set, struct vr_draws *draws, struct vr_scope *scope)
{
    struct kernel *kernel = set->self = VR_NEW(scope, struct kernel, 1);
    size_t dim = draws->roles.state.count;
    double bandwidth = 1;

    if (kernel == NULL || vr_need_gradients(draws, "kernel", scope) != 0)
        return -1;
    kernel->stein.source = &vr_recorded_gradients;
    if (vr_stein_read(&kernel->stein, draws, &set->recipe, scope) != 0 ||
        vr_meta_positive(&set->recipe, "bandwidth", &bandwidth, scope) != 0 ||
        vr_meta_count(&set->recipe, "count", 1, MOST_CENTRES, &set->count, scope) != 0)
        return -1;
    kernel->centres = vr_dense(vr_meta_numbers(&set->recipe, "centres", set->count * dim, scope),
                               set->count, dim);
    kernel->squares = VR_NEW(scope, double, set->count);
    kernel->precision = 1 / (bandwidth * bandwidth);
    if (kernel->centres.values == NULL || kernel->squares == NULL)
        return -1;
    for (size_t i = 0; i < set->count * dim; i++)
        kernel->squares[i % set->count] += pow(kernel->centres.values[i], 2);
    vr_stein_need(&kernel->stein, draws, &set->needs, scope);
    set->needs.scratch += BUMPS + set->count;
    set->label = vr_format(scope, "%zu kernels", set->count);
    set->evaluate = evaluate;
    set->potentials = potentials;
    set->name = name_control;
    set->stein = &kernel->stein;
    set->field = field_along;
    return 0;
}

static int check(const struct vr_set *set, struct vr_draws *draws, struct vr_scope *scope)
{
    return vr_check_stein(&((const struct kernel *)set->self)->stein, draws, scope);
}

static const struct vr_ladder ladders[] = {
    {.turn = 140,
     .conditions = VR_IF_EXACT_TARGET | VR_IF_GRADIENTS | VR_IF_ROOM_TO_GAIN,
     .setting = "centres=15",
     .first = 2,
     .last = 2,
     .beside = "stein",
     .beside_order = 2,
     .flops_a_row = 2e3,
     .most_coordinates = 5},
    {.turn = 150,
     .conditions = VR_IF_EXACT_TARGET | VR_IF_GRADIENTS | VR_IF_ROOM_TO_GAIN,
     .setting = "centres=40",
     .first = 2,
     .last = 2,
     .beside = "stein",
     .beside_order = 2,
     .flops_a_row = 4e3,
     .most_coordinates = 12,
     .beyond = "try -m kernel"},
    {0},
};

const struct vr_family vr_family_kernel = {.name = "kernel",
                                           .settings = "centres bandwidth",
                                           .companion = "stein",
                                           .assumes_support = true,
                                           .local = true,
                                           .ladders = ladders,
                                           .plan = plan,
                                           .open = open_set,
                                           .check = check};
