#include "control/stein/layout.h"

enum { SAMPLE_RUNS = 50, RUN_ROWS = 20 };

/* Put first the coordinates that are bounded, and give each a wall. `bounds` is by coordinate. */
static int place_walls(struct vr_stein *stein, const struct vr_draws *draws,
                       const struct vr_bound *bounds, struct vr_scope *scope)
{
    const struct vr_columns given = stein->coordinates;
    size_t dim = given.count > 0 ? given.count : draws->roles.state.count;

    stein->coordinates = (struct vr_columns){0};
    stein->walls = VR_NEW(scope, struct vr_wall, dim);
    stein->walled = 0;
    for (int walled = 1; walled >= 0 && stein->walls != NULL; walled--)
        for (size_t i = 0; i < dim; i++) {
            size_t j = given.count > 0 ? given.at[i] : i;

            if (vr_is_bounded(bounds[j]) != walled)
                continue;
            vr_columns_add(&stein->coordinates, j, scope);
            if (walled)
                stein->walls[stein->walled++] =
                    (struct vr_wall){.bound = bounds[j], .rates = {VR_USUAL_RATE, VR_USUAL_RATE}};
        }
    return vr_check_memory(scope);
}

static void scale_walls(struct vr_stein *stein)
{
    for (size_t j = 0; j < stein->walled; j++) {
        stein->walls[j].centre = stein->frame.centre[j];
        stein->walls[j].scale = stein->frame.scale[j];
    }
}

/*
 * Each wall must be square to an axis of z. So the bounded coordinates keep their correlations, and
 * the others are whitened given them: L becomes L diag(B^-1, I), where B is its leading block.
 */
static void square_to_walls(struct vr_frame *frame, size_t walled)
{
    size_t dim = frame->dim;

    if (walled == dim)
        frame->factor = NULL;
    for (size_t j = walled; frame->factor != NULL && j-- > 0;) {
        double *column = frame->factor + j * dim, pivot = column[j];

        for (size_t k = j + 1; k < walled; k++)
            vr_add_scaled(dim - walled, -column[k], frame->factor + k * dim + walled,
                          column + walled);
        for (size_t i = j; i < dim; i++)
            column[i] = i < walled ? i == j : column[i] / pivot;
    }
}

/* Runs of rows from all over the draws: x, and the gradient by x. Returns how many, or 0. */
static size_t take_sample(const struct vr_stein *stein, const struct vr_draws *draws,
                          struct vr_matrix x, struct vr_matrix by_x, struct vr_scope *scope)
{
    size_t all = draws->table->rows, count = 0;
    struct vr_needs needs = {0};
    struct vr_rows rows;

    vr_stein_need(stein, draws, &needs, scope);
    if (vr_rows_start(&rows, draws, &needs, RUN_ROWS, scope) != 0)
        return 0;
    for (size_t run = 0; run < SAMPLE_RUNS; run++) {
        size_t first = run * all / SAMPLE_RUNS;
        size_t end = vr_min(first + RUN_ROWS, (run + 1) * all / SAMPLE_RUNS);

        if (first == end)
            continue;
        if (vr_rows_load(&rows, first, end, scope) != 0)
            return 0;

        struct vr_matrix gradients = vr_stein_gradients(stein, &rows);
        for (size_t j = 0; j < x.columns; j++) {
            memcpy(vr_column(x, j) + count, vr_input(&rows, j), rows.count * sizeof(double));
            memcpy(vr_column(by_x, j) + count, vr_column(gradients, j),
                   rows.count * sizeof(double));
        }
        count += rows.count;
    }
    return count;
}

/*
 * A wall's rates suit the marginal law of its coordinate. The gradient of that is the coordinate's
 * own if it is independent of the rest, and the correlations times the gradients if all is normal.
 */
static int tune_walls(struct vr_stein *stein, const struct vr_draws *draws, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    const struct vr_frame *frame = &stein->frame;
    struct vr_frame scales = {.dim = frame->dim, .scale = frame->scale};
    size_t dim = frame->dim, most = (size_t)SAMPLE_RUNS * RUN_ROWS;
    struct vr_matrix all = vr_dense(VR_NEW(&local, double, (3 * dim * most)), most, 3 * dim);

    if (all.values == NULL || (all.rows = take_sample(stein, draws, vr_columns_of(all, 0, dim),
                                                      vr_columns_of(all, dim, dim), &local)) == 0)
        return -1;

    struct vr_matrix own = vr_columns_of(all, dim, dim),
                     marginal = vr_columns_of(all, 2 * dim, dim);
    vr_frame_gradients(frame, own, marginal);
    if (frame->factor != NULL)
        vr_apply_factor(VR_TIMES_L, frame->factor, marginal);
    vr_frame_gradients(&scales, own, own);
    for (size_t j = 0; j < stein->walled; j++)
        if (vr_wall_tune(&stein->walls[j], all.rows, vr_column(all, j),
                         (const double *[]){vr_column(own, j), vr_column(marginal, j)}, scope) != 0)
            return -1;
    return 0;
}

int vr_stein_fit(struct vr_stein *stein, struct vr_draws *draws, unsigned options,
                 struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct vr_support support;

    if (vr_support_find(draws, NULL, &support, &local) != 0)
        return -1;
    for (size_t j = 0; j < draws->roles.state.count; j++)
        support.bounds[j] = draws->state_survey[j].constant
                                ? VR_UNBOUNDED
                                : vr_bound_nearby(support.bounds[j], &draws->state_survey[j]);
    if (place_walls(stein, draws, support.bounds, scope) != 0 ||
        vr_frame_fit(&stein->frame, draws, &stein->coordinates, options & VR_WHITEN, scope) != 0)
        return -1;
    scale_walls(stein);
    if ((options & VR_TUNE_WALLS) && stein->walled > 0 && tune_walls(stein, draws, scope) != 0)
        return -1;
    square_to_walls(&stein->frame, stein->walled);
    return 0;
}

void vr_stein_record(const struct vr_stein *stein, const struct vr_draws *draws,
                     struct vr_meta *recipe)
{
    VR_LOCAL(local, recipe->scope);
    struct vr_text bounds = {.scope = &local};
    double *rates = VR_NEW(&local, double, 2 * stein->walled);

    vr_frame_record(&stein->frame, recipe);
    if (stein->walled == 0 || rates == NULL)
        return;
    for (size_t j = 0; j < stein->walled; j++) {
        vr_bounds_add(&bounds, vr_state_name(draws, stein->coordinates.at[j]),
                      stein->walls[j].bound);
        memcpy(rates + 2 * j, stein->walls[j].rates, sizeof stein->walls[j].rates);
    }
    vr_meta_set(recipe, "bounds", vr_text_string(&bounds));
    vr_meta_add_numbers(recipe, "rates", rates, 2 * stein->walled);
}

static int read_rates(struct vr_stein *stein, const struct vr_meta *recipe, struct vr_scope *scope)
{
    const double *rates = vr_meta_numbers(recipe, "rates", 2 * stein->walled, scope);

    for (size_t j = 0; rates != NULL && j < stein->walled; j++) {
        struct vr_wall *wall = &stein->walls[j];

        memcpy(wall->rates, rates + 2 * j, sizeof wall->rates);
        if (fmin(wall->rates[0], wall->rates[1]) < 0 || wall->centre <= wall->bound.lower ||
            wall->centre >= wall->bound.upper)
            return vr_fail(scope, "its rates or its centre do not suit its bounds");
    }
    return rates == NULL ? -1 : 0;
}

int vr_stein_read(struct vr_stein *stein, const struct vr_draws *draws,
                  const struct vr_meta *recipe, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    const struct vr_columns *state = &draws->roles.state;
    const char *list = vr_meta_get(recipe, "bounds");
    const struct vr_bound *by_column = vr_bounds_parse(
        draws->table, &draws->roles, list != NULL ? list : VR_NO_BOUNDS, true, &local);
    struct vr_bound *bounds = VR_NEW(&local, struct vr_bound, state->count);

    if (by_column == NULL || bounds == NULL)
        return vr_fail(scope, "%s", scope->context->message); /* a file's fault is no misuse */
    for (size_t j = 0; j < state->count; j++)
        bounds[j] = by_column[state->at[j]];
    if (place_walls(stein, draws, bounds, scope) != 0 ||
        vr_frame_read(&stein->frame, recipe, stein->coordinates.count, scope) != 0)
        return -1;
    scale_walls(stein);
    return list != NULL || vr_meta_get(recipe, "rates") != NULL ? read_rates(stein, recipe, &local)
                                                                : 0;
}
