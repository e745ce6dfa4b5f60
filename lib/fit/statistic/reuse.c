#include "fit/statistic/reuse.h"

#include "base/exp.h"

enum { SCALE, SCALED, ALONG, ROOM_COLUMNS };

/*
 * How many of an adjustment's controls lie in a span of the mix. If `spread` is not NULL it gets
 * the span's coefficients in one fit, which are 0 for the rest.
 */
static size_t overlap(const struct vr_adjustment *adjustment, struct vr_span span, size_t fit,
                      double *spread)
{
    const struct vr_spans *own = &adjustment->controls;
    size_t shared = 0;

    if (spread != NULL)
        vr_fill(span.count, 0, spread);
    for (size_t s = 0, done = 0; s < own->count; done += own->items[s++].count) {
        size_t first = vr_max(span.first, own->items[s].first);
        size_t end = vr_min(span.first + span.count, own->items[s].first + own->items[s].count);

        if (first >= end)
            continue;
        shared += end - first;
        if (spread != NULL)
            memcpy(spread + (first - span.first),
                   adjustment->values + fit * own->places + done + (first - own->items[s].first),
                   (end - first) * sizeof *spread);
    }
    return shared;
}

bool vr_has_field(const struct vr_coefficients *coefficients, size_t integrand)
{
    const struct vr_mix *mix = &coefficients->mix;

    for (size_t s = 0, first = 0; s < mix->set_count; first += mix->sets[s++]->count)
        if (mix->sets[s]->field != NULL &&
            overlap(&coefficients->adjustments[integrand],
                    (struct vr_span){first, mix->sets[s]->count}, 0, NULL) > 0)
            return true;
    return false;
}

static int start_fields(struct vr_reuser *reuser, struct vr_scope *scope)
{
    const struct vr_evaluator *evaluator = &reuser->evaluator;
    const struct vr_mix *mix = evaluator->mix;
    size_t capacity = evaluator->block.capacity, q = evaluator->draws->integrands.count;

    reuser->means = vr_view(VR_NEW(scope, double, (capacity * q)), 0, q, capacity);
    reuser->state_needs.columns = evaluator->draws->roles.state;
    reuser->fields = VR_NEW(scope, struct vr_field, mix->set_count);
    reuser->spread = VR_NEW(scope, double, mix->count);
    reuser->room = VR_NEW(scope, double, (capacity * ROOM_COLUMNS));
    if (vr_check_memory(scope) != 0)
        return -1;
    for (size_t s = 0; s < mix->set_count; s++)
        if (mix->sets[s]->field != NULL &&
            vr_field_start(&reuser->fields[s], mix->sets[s], &evaluator->rows[s], scope) != 0)
            return -1;
    return vr_rows_start(&reuser->state, evaluator->draws, &reuser->state_needs, capacity, scope);
}

int vr_reuser_start(struct vr_reuser *reuser, const struct vr_coefficients *coefficients,
                    const struct vr_statistic_fits *fits, const struct vr_draws *draws,
                    struct vr_scope *scope)
{
    *reuser = (struct vr_reuser){.coefficients = coefficients};
    if (vr_evaluator_start(&reuser->evaluator, &coefficients->mix, draws, scope) != 0 ||
        vr_subtractor_start(&reuser->subtractor, coefficients->adjustments, &reuser->evaluator,
                            scope) != 0)
        return -1;
    return fits->count > 0 ? start_fields(reuser, scope) : 0;
}

int vr_reuser_load(struct vr_reuser *reuser, size_t first, size_t end, struct vr_scope *scope)
{
    struct vr_evaluator *evaluator = &reuser->evaluator;

    if (vr_evaluator_load(evaluator, first, end, scope) != 0)
        return -1;
    reuser->fit = vr_stored_fit_for(&reuser->coefficients->folds, evaluator->block.cell);
    vr_subtract(&reuser->subtractor, evaluator, reuser->fit);
    if (reuser->fields == NULL)
        return 0;
    reuser->means.rows = evaluator->f.rows;
    for (size_t i = 0; i < reuser->means.columns; i++) {
        double *mean = vr_column(reuser->means, i);

        memcpy(mean, vr_plain_values(reuser, i), evaluator->f.rows * sizeof *mean);
        vr_add_scaled(evaluator->f.rows, -1, vr_column(evaluator->f, i), mean);
    }
    return vr_rows_load(&reuser->state, first, end, scope);
}

/* Give the fields the coefficients of an integrand, and find their control. */
static void take_fields(struct vr_reuser *reuser, size_t integrand, double *control)
{
    const struct vr_adjustment *adjustment = &reuser->coefficients->adjustments[integrand];
    const struct vr_mix *mix = reuser->evaluator.mix;
    size_t rows = reuser->means.rows, taken = 0;

    for (size_t s = 0, first = 0; s < mix->set_count; first += mix->sets[s++]->count) {
        struct vr_span span = {first, mix->sets[s]->count};
        bool used = mix->sets[s]->field != NULL && overlap(adjustment, span, 0, NULL) > 0;

        reuser->fields[s].coefficients = used ? reuser->spread + first : NULL;
        taken += used ? overlap(adjustment, span, reuser->fit, reuser->spread + first) : 0;
    }
    if (taken == adjustment->controls.places) {
        memcpy(control, vr_column(reuser->means, integrand), rows * sizeof *control);
        return;
    }
    vr_fill(rows, 0, control);
    for (size_t s = 0, first = 0; s < mix->set_count; first += mix->sets[s++]->count)
        if (reuser->fields[s].coefficients != NULL)
            vr_multiply(1, vr_columns_of(reuser->evaluator.h, first, mix->sets[s]->count),
                        vr_dense(reuser->fields[s].coefficients, mix->sets[s]->count, 1), 1,
                        vr_dense(control, rows, 1));
}

/* A linear function, and V . its gradient. */
static void follow(const struct vr_reuser *reuser, const struct vr_linear *linear, double *values,
                   double *along)
{
    const struct vr_rows *state = &reuser->state;
    struct vr_direction gradient = {linear->count, linear->coordinates, linear->weights};

    vr_linear_evaluate(linear, vr_block_of(state, state->inputs, state->needs->columns.count),
                       values);
    vr_fill(state->count, 0, along);
    for (size_t s = 0; linear->count > 0 && s < reuser->evaluator.mix->set_count; s++)
        if (reuser->fields[s].coefficients != NULL)
            vr_field_add(&reuser->fields[s], &gradient, along);
}

void vr_reuse_field(struct vr_reuser *reuser, const struct vr_variable_fit *variable,
                    struct vr_matrix columns)
{
    const struct vr_proxy *proxy = &variable->proxy;
    size_t rows = columns.rows;
    double *u = vr_column(columns, VR_PROXY), *along_u = vr_column(columns, VR_ALONG_PROXY);
    double *w = vr_column(columns, VR_STRETCH), *along_w = vr_column(columns, VR_ALONG_STRETCH);
    double *scale = reuser->room + SCALE * rows, *scaled = reuser->room + SCALED * rows,
           *along = reuser->room + ALONG * rows;

    take_fields(reuser, variable->integrand, vr_column(columns, VR_FIELD_CONTROL));
    follow(reuser, &proxy->shift, u, along_u);
    if (proxy->log_scale.count > 0) {
        /* The stretch's column is free until later. */
        follow(reuser, &proxy->log_scale, scale, w);
        follow(reuser, &proxy->scaled, scaled, along);
        vr_exp_each(rows, scale);
        for (size_t r = 0; r < rows; r++) {
            u[r] += scale[r] * scaled[r];
            along_u[r] += scale[r] * (along[r] + scaled[r] * w[r]);
        }
    }
    follow(reuser, &variable->stretch, w, along);
    vr_level_off(rows, w, along_w);
    vr_multiply_each(rows, along, along_w, along_w);
}
