#include "control/basis/monomials.h"

#include <math.h>

#include "control/family.h"

double vr_count_monomials(size_t dim, size_t order, enum vr_terms terms)
{
    double count = 1;

    if (terms == VR_DIAGONAL)
        return (double)dim * (double)order;
    if (terms == VR_TENSOR)
        return pow((double)order + 1, (double)dim) - 1;
    for (size_t i = 1; i <= vr_min(dim, order); i++)
        count = count * (double)(vr_max(dim, order) + i) / (double)i;
    return round(count) - 1;
}

size_t vr_order_within(size_t dim, size_t most, enum vr_terms terms, double limit)
{
    size_t order = 1;

    while (order < most && vr_count_monomials(dim, order + 1, terms) <= limit)
        order++;
    return order;
}

const struct vr_factor *vr_factor_in(const struct vr_monomial *monomial, size_t variable)
{
    for (size_t i = 0; i < monomial->factor_count; i++)
        if (monomial->factors[i].variable == variable)
            return &monomial->factors[i];
    return NULL;
}

static struct vr_factor last_factor(const struct vr_monomial *monomial)
{
    return monomial->factor_count > 0 ? monomial->factors[monomial->factor_count - 1]
                                      : (struct vr_factor){0};
}

size_t vr_monomial_times(const struct vr_monomials *monomials, size_t index, size_t variable)
{
    const struct vr_monomial *monomial = &monomials->items[index];

    return monomial->first_child + variable - last_factor(monomial).variable - monomial->barred;
}

/* Add the parent times a variable. Its factors go at `room`. */
static void add_child(struct vr_monomials *monomials, size_t parent, size_t variable,
                      struct vr_factor *room)
{
    const struct vr_monomial *from = &monomials->items[parent];
    size_t count = 0, power = 1;

    for (size_t i = 0; i < from->factor_count; i++) {
        struct vr_factor factor = from->factors[i];

        if (factor.variable == variable) {
            power += factor.power;
        } else {
            factor.lower = vr_monomial_times(monomials, factor.lower, variable);
            room[count++] = factor;
        }
    }
    room[count++] = (struct vr_factor){.variable = variable, .power = power, .lower = parent};
    monomials->degrees[monomials->count] = monomials->degrees[parent] + 1;
    monomials->items[monomials->count++] =
        (struct vr_monomial){.factors = room, .factor_count = count};
}

int vr_monomials_make(struct vr_monomials *monomials, size_t dim, size_t order, enum vr_terms terms,
                      struct vr_scope *scope)
{
    double count = vr_count_monomials(dim, order, terms);
    size_t fitting = vr_order_within(dim, order, terms, (double)vr_most_controls());
    double fewer = vr_count_monomials(dim, fitting, terms);
    size_t most_factors = terms == VR_DIAGONAL ? 1 : terms == VR_TENSOR ? dim : vr_min(dim, order);

    if (vr_check_count(count,
                       fewer > (double)vr_most_controls()
                           ? "fewer coordinates"
                           : vr_format(scope, "-k %zu, which is %.0f", fitting, fewer),
                       scope) != 0)
        return -1;

    size_t total = (size_t)count + 1;
    struct vr_factor *factors = VR_NEW(scope, struct vr_factor, total * most_factors);
    *monomials = (struct vr_monomials){
        .items = VR_NEW(scope, struct vr_monomial, total),
        .degrees = VR_NEW(scope, size_t, total),
        .count = 1,
        .dim = dim,
    };
    if (vr_check_memory(scope) != 0)
        return -1;
    for (size_t parent = 0; monomials->count < total; parent++) {
        struct vr_monomial *item = &monomials->items[parent];
        struct vr_factor last = last_factor(item);
        size_t end = terms == VR_DIAGONAL && parent > 0 ? last.variable + 1 : dim;

        item->first_child = monomials->count;
        item->barred = last.power == order;
        for (size_t variable = last.variable + item->barred; variable < end; variable++)
            add_child(monomials, parent, variable, factors + monomials->count * most_factors);
    }
    return 0;
}

void vr_monomials_evaluate(const struct vr_monomials *monomials, struct vr_matrix z,
                           struct vr_matrix values)
{
    vr_fill(z.rows, 1, values.values);
    for (size_t a = 1; a < values.columns; a++) {
        struct vr_factor last = last_factor(&monomials->items[a]);

        vr_multiply_each(z.rows, vr_column(values, last.lower), vr_column(z, last.variable),
                         vr_column(values, a));
    }
}

void vr_monomial_name(const struct vr_monomials *monomials, size_t index, char letter,
                      struct vr_text *name)
{
    const struct vr_monomial *monomial = &monomials->items[index];

    vr_text_put(name, index == 0 ? "1" : "");
    for (size_t i = 0; i < monomial->factor_count; i++) {
        vr_text_printf(name, "%s%c%zu", i > 0 ? "*" : "", letter,
                       monomial->factors[i].variable + 1);
        if (monomial->factors[i].power > 1)
            vr_text_printf(name, "^%zu", monomial->factors[i].power);
    }
}
