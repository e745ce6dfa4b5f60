#include "fit/coefficients/adjustment.h"

#include <stdlib.h>

enum { TOGETHER = 64 }; /* integrands in one product */

static bool is_in_use(const double *values, size_t stride, size_t fits, struct vr_span span)
{
    for (size_t fit = 0; fit < fits; fit++)
        for (size_t j = span.first; j < span.first + span.count; j++)
            if (values[fit * stride + j] != 0)
                return true;
    return false;
}

int vr_adjustment_keep(struct vr_adjustment *adjustment, const struct vr_mix *mix,
                       struct vr_columns own, const double *values, size_t fits, struct vr_mix *all,
                       struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct vr_spans source = {0}; /* the same controls, by their places in `values` */
    size_t common = vr_mix_common(mix), width = vr_mix_width(mix);

    *adjustment = (struct vr_adjustment){0};
    for (size_t s = 0, first = 0; s < mix->set_count; first += mix->sets[s++]->count) {
        const struct vr_set *set = mix->sets[s];
        size_t shared = set->concerns != NULL ? 0 : set->count - vr_set_reserve(set);

        for (size_t j = 0, step; j < set->count && first + j < common; j += step) {
            step = j < shared ? shared : 1;

            struct vr_span here = {.first = first + j, .count = step};
            if (!is_in_use(values, width, fits, here))
                continue;

            struct vr_span there = {.first = vr_mix_add(all, set) + j, .count = step};
            if (vr_spans_add(&source, here, &local) != 0 ||
                vr_spans_add(&adjustment->controls, there, scope) != 0)
                return -1;
        }
    }
    for (size_t a = 0; a < own.count; a++) {
        const struct vr_set *set = mix->sets[mix->set_count - 1];
        size_t place = vr_mix_add(all, set) + own.at[a] - (mix->count - set->count);

        if (vr_spans_add(&source, (struct vr_span){common + a, 1}, &local) != 0 ||
            vr_spans_add(&adjustment->controls, (struct vr_span){place, 1}, scope) != 0)
            return -1;
    }

    double *to = adjustment->values = VR_NEW(scope, double, (fits * source.places));
    for (size_t fit = 0; to != NULL && fit < fits; fit++)
        for (size_t s = 0; s < source.count; to += source.items[s++].count)
            memcpy(to, values + fit * width + source.items[s].first,
                   source.items[s].count * sizeof *to);
    return vr_check_memory(scope);
}

static int compare_controls(const struct vr_adjustment *a, const struct vr_adjustment *b)
{
    if (a->controls.count != b->controls.count)
        return a->controls.count < b->controls.count ? -1 : 1;
    return memcmp(a->controls.items, b->controls.items, a->controls.count * sizeof(struct vr_span));
}

static int by_controls(const void *left, const void *right)
{
    const struct vr_adjustment *a = *(const struct vr_adjustment *const *)left,
                               *b = *(const struct vr_adjustment *const *)right;
    int order = compare_controls(a, b);

    return order != 0 ? order : (a > b) - (a < b);
}

int vr_subtractor_start(struct vr_subtractor *subtractor, const struct vr_adjustment *adjustments,
                        const struct vr_evaluator *evaluator, struct vr_scope *scope)
{
    size_t q = evaluator->draws->integrands.count, together = vr_min(q, TOGETHER);
    size_t dense = vr_mix_sparse(evaluator->mix) == NULL ? evaluator->mix->count : 0;

    *subtractor = (struct vr_subtractor){
        .adjustments = adjustments,
        .sorted = VR_NEW(scope, const struct vr_adjustment *, q),
        .packed = VR_NEW(scope, double, (together * dense)),
        .products = VR_NEW(scope, double, (together * evaluator->all.stride)),
    };
    if (vr_check_memory(scope) != 0)
        return -1;
    for (size_t i = 0; i < q; i++)
        if (adjustments[i].controls.places > 0)
            subtractor->sorted[subtractor->count++] = &adjustments[i];
    qsort(subtractor->sorted, subtractor->count, sizeof(const struct vr_adjustment *), by_controls);
    return 0;
}

/* Adjust `together` integrands that have the same controls. */
static void subtract_dense(const struct vr_subtractor *subtractor,
                           const struct vr_evaluator *evaluator,
                           const struct vr_adjustment *const *alike, size_t together, size_t fit)
{
    const struct vr_span *spans = alike[0]->controls.items;
    struct vr_matrix products = vr_dense(subtractor->products, evaluator->f.rows, together);
    size_t count = alike[0]->controls.places;

    for (size_t i = 0; i < together; i++)
        memcpy(subtractor->packed + i * count, alike[i]->values + fit * count,
               count * sizeof(double));
    for (size_t s = 0, done = 0; done < count; done += spans[s++].count)
        vr_multiply(1, vr_columns_of(evaluator->h, spans[s].first, spans[s].count),
                    vr_view(subtractor->packed + done, spans[s].count, together, count), s > 0,
                    products);
    for (size_t i = 0; i < together; i++)
        vr_add_scaled(products.rows, -1, vr_column(products, i),
                      vr_column(evaluator->f, (size_t)(alike[i] - subtractor->adjustments)));
}

void vr_subtract(const struct vr_subtractor *subtractor, const struct vr_evaluator *evaluator,
                 size_t fit)
{
    for (size_t first = 0, count; first < subtractor->count; first += count) {
        const struct vr_adjustment *const *alike = subtractor->sorted + first;
        size_t most = vr_min(TOGETHER, subtractor->count - first);

        count = 1;
        if (vr_mix_sparse(evaluator->mix) != NULL) {
            vr_evaluator_subtract(
                evaluator, alike[0]->values + fit * evaluator->mix->count,
                vr_columns_of(evaluator->f, (size_t)(alike[0] - subtractor->adjustments), 1));
            continue;
        }
        while (count < most && compare_controls(alike[0], alike[count]) == 0)
            count++;
        subtract_dense(subtractor, evaluator, alike, count, fit);
    }
}
