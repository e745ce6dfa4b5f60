#include "fit/sums/control_sets.h"

size_t vr_mix_add(struct vr_mix *mix, const struct vr_set *set)
{
    size_t first = 0;

    for (size_t s = 0; s < mix->set_count; first += mix->sets[s++]->count)
        if (mix->sets[s] == set)
            return first;
    mix->sets[mix->set_count++] = set;
    mix->count += set->count;
    return first;
}

const struct vr_set *vr_mix_reserve(struct vr_mix *mix)
{
    for (size_t s = 0; s < mix->set_count; s++) {
        const struct vr_set *set = mix->sets[s];

        if (vr_set_reserve(set) == 0)
            continue;
        mix->sets[s] = mix->sets[mix->set_count - 1];
        mix->sets[mix->set_count - 1] = set;
        mix->reserve = vr_set_reserve(set);
        return set;
    }
    return NULL;
}

void vr_mix_give(struct vr_mix *mix, size_t integrand, size_t control, struct vr_scope *scope)
{
    vr_columns_add(&mix->own[integrand], control, scope);
    mix->most_own = vr_max(mix->most_own, mix->own[integrand].count);
}

const char *vr_mix_smaller(const struct vr_mix *mix)
{
    for (size_t s = 0; s < mix->set_count; s++) {
        const char *order = vr_meta_get(&mix->sets[s]->recipe, "order");

        if (order != NULL && !vr_equal(order, "1"))
            return "a lower -k";
    }
    return "fewer controls";
}

static size_t controls_of(const struct vr_mix *mix, size_t integrand, size_t *controls)
{
    size_t count = 0;

    for (size_t s = 0, first = 0; s < mix->set_count; first += mix->sets[s++]->count) {
        const struct vr_set *set = mix->sets[s];

        for (size_t j = 0; j < set->count && first + j < vr_mix_common(mix); j++)
            if (set->concerns == NULL || set->concerns(set, j, integrand))
                controls[count++] = first + j;
    }
    return count;
}

static bool have_same_controls(const struct vr_mix *mix, size_t a, size_t b)
{
    for (size_t s = 0; s < mix->set_count; s++) {
        const struct vr_set *set = mix->sets[s];

        for (size_t j = 0; set->concerns != NULL && j < set->count; j++)
            if (set->concerns(set, j, a) != set->concerns(set, j, b))
                return false;
    }
    return true;
}

int vr_mix_share(const struct vr_mix *mix, size_t integrands, struct vr_shares *shares,
                 struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    size_t *listed = VR_NEW(&local, size_t, mix->count);

    *shares = (struct vr_shares){.items = VR_NEW(scope, struct vr_share, integrands)};
    for (size_t i = 0; vr_check_memory(scope) == 0 && i < integrands; i++) {
        if (i > 0 && have_same_controls(mix, i - 1, i)) {
            shares->items[shares->count - 1].integrands++;
            continue;
        }

        size_t count = controls_of(mix, i, listed), *controls = VR_NEW(scope, size_t, count);
        if (controls == NULL)
            return -1;
        memcpy(controls, listed, count * sizeof *controls);
        shares->items[shares->count++] =
            (struct vr_share){.first = i, .integrands = 1, .controls = controls, .count = count};
        shares->most_controls = vr_max(shares->most_controls, count + mix->most_own);
    }
    return vr_check_memory(scope);
}

const struct vr_set *vr_mix_sparse(const struct vr_mix *mix)
{
    return mix->set_count == 1 && mix->sets[0]->locate != NULL ? mix->sets[0] : NULL;
}

int vr_evaluator_start(struct vr_evaluator *evaluator, const struct vr_mix *mix,
                       const struct vr_draws *draws, struct vr_scope *scope)
{
    size_t width = vr_mix_sparse(mix) != NULL ? mix->sets[0]->width : mix->count;
    size_t columns = 1 + width + draws->integrands.count;
    /* Few enough rows for the block to stay in cache until it is multiplied. */
    size_t capacity = vr_min(draws->table->rows, columns <= 120     ? 500
                                                 : columns <= 20000 ? 200
                                                                    : 40);

    *evaluator = (struct vr_evaluator){
        .mix = mix,
        .draws = draws,
        .all = vr_view(VR_NEW(scope, double, (capacity * columns)), 0, columns, capacity),
    };
    vr_need_integrands(&evaluator->integrands, draws, scope);
    if (vr_check_memory(scope) != 0 ||
        vr_rows_start(&evaluator->block, draws, &evaluator->integrands, capacity, scope) != 0)
        return -1;
    for (size_t s = 0; s < mix->set_count; s++)
        if (vr_rows_start(&evaluator->rows[s], draws, &mix->sets[s]->needs, capacity, scope) != 0)
            return -1;
    return 0;
}

int vr_evaluator_load(struct vr_evaluator *evaluator, size_t first, size_t end,
                      struct vr_scope *scope)
{
    const struct vr_mix *mix = evaluator->mix;
    const struct vr_picks *integrands = &evaluator->draws->integrands;
    size_t column = 1;

    if (vr_rows_load(&evaluator->block, first, end, scope) != 0)
        return -1;
    evaluator->all.rows = evaluator->block.count;
    vr_fill(evaluator->all.rows, 1, evaluator->all.values);
    for (size_t s = 0; s < mix->set_count; column += vr_set_width(mix->sets[s++])) {
        const struct vr_set *set = mix->sets[s];

        if (vr_rows_load(&evaluator->rows[s], first, end, scope) != 0)
            return -1;
        set->evaluate(set, &evaluator->rows[s],
                      vr_columns_of(evaluator->all, column, vr_set_width(set)));
    }
    evaluator->h = vr_columns_of(evaluator->all, 1, column - 1);
    evaluator->f = vr_columns_of(evaluator->all, column, integrands->count);
    for (size_t i = 0; i < integrands->count; i++)
        memcpy(vr_column(evaluator->f, i), vr_input(&evaluator->block, i),
               evaluator->f.rows * sizeof(double));
    return 0;
}

void vr_evaluator_subtract(const struct vr_evaluator *evaluator, const double *coefficients,
                           struct vr_matrix adjusted)
{
    const struct vr_set *sparse = vr_mix_sparse(evaluator->mix);
    struct vr_matrix h = evaluator->h;
    size_t count = vr_mix_common(evaluator->mix);

    if (sparse == NULL && count > 0)
        vr_multiply(-1, vr_columns_of(h, 0, count), vr_dense(coefficients, count, adjusted.columns),
                    1, adjusted);
    for (size_t r = 0; sparse != NULL && r < h.rows; r++) {
        const double *own = coefficients + sparse->locate(sparse, evaluator->rows, r);

        for (size_t i = 0; i < adjusted.columns; i++)
            for (size_t j = 0; j < h.columns; j++)
                vr_column(adjusted, i)[r] -= own[i * count + j] * vr_column(h, j)[r];
    }
}
