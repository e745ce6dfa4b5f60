#include "control/family/known_law/tensor.h"

#include <math.h>

#include "control/basis/monomials.h"

/* Function p of coordinate j stands where a monomial has the power p of variable j. */
struct product {
    const struct vr_basis *basis;
    struct vr_law law;
    size_t order, functions; /* of each coordinate */
    struct vr_monomials monomials;
    struct vr_columns kept;
};

static size_t count_functions(const struct vr_basis *basis, size_t order)
{
    return order * vr_max(basis->per_order, 1) + basis->extra;
}

static enum vr_terms terms_for(const struct vr_basis *basis, bool tensor)
{
    return tensor ? VR_TENSOR : basis->per_order > 0 ? VR_TOTAL_DEGREE : VR_DIAGONAL;
}

int vr_tensor_plan(const struct vr_basis *basis, const char *name, struct vr_draws *draws,
                   const struct vr_choice *choice, struct vr_meta *recipe, struct vr_scope *scope)
{
    if (vr_law_plan(draws, choice->settings, name, basis->law, recipe, scope) != 0)
        return -1;

    size_t dim = draws->roles.state.count,
           order = choice->order > 0 ? choice->order : basis->default_order;
    /* Without degrees there is no middle way between all the products and none. */
    bool tensor = basis->per_order == 0 && vr_count_monomials(dim, count_functions(basis, order),
                                                              VR_TENSOR) <= draws->ess / 20;
    if (vr_meta_flag(choice->settings, "tensor", &tensor, scope) != 0)
        return -1;
    while (choice->order == 0 && order > 1 &&
           vr_count_monomials(dim, count_functions(basis, order), terms_for(basis, tensor)) >
               sqrt(draws->ess))
        order--;
    vr_meta_add(recipe, "order", "%zu", order);
    vr_meta_add(recipe, "tensor", "%d", tensor);
    return 0;
}

static void evaluate(const struct vr_set *set, const struct vr_rows *rows, struct vr_matrix h)
{
    const struct product *product = set->self;

    for (size_t j = 0; j < product->monomials.dim; j++)
        for (size_t r = 0; r < rows->count; r++)
            product->basis->fill(vr_standardised(&product->law, vr_input(rows, j)[r]),
                                 product->order, vr_scratch(rows, j * product->functions) + r,
                                 rows->stride);
    for (size_t c = 0; c < set->count; c++) {
        const struct vr_monomial *monomial = &product->monomials.items[product->kept.at[c]];

        vr_fill(rows->count, 1, vr_column(h, c));
        for (const struct vr_factor *f = monomial->factors;
             f < monomial->factors + monomial->factor_count; f++)
            vr_multiply_each(rows->count, vr_column(h, c),
                             vr_scratch(rows, f->variable * product->functions + f->power - 1),
                             vr_column(h, c));
    }
}

static void name_control(const struct vr_set *set, size_t control, struct vr_text *name)
{
    const struct product *product = set->self;
    const struct vr_monomial *monomial = &product->monomials.items[product->kept.at[control]];

    for (size_t i = 0; i < monomial->factor_count; i++)
        vr_text_printf(name, "%s%c%zu(z%zu)", i > 0 ? "*" : "", product->basis->letter,
                       monomial->factors[i].power, monomial->factors[i].variable + 1);
}

static size_t degree_of(const struct vr_basis *basis, const struct vr_monomial *monomial)
{
    size_t degree = 0;

    for (size_t i = 0; i < monomial->factor_count; i++)
        degree +=
            basis->per_order > 0 ? vr_divide_up(monomial->factors[i].power, basis->per_order) : 1;
    return degree;
}

/* The highest order whose controls fit in memory. */
static const char *smaller_choice(const struct vr_basis *basis, size_t dim, size_t order,
                                  enum vr_terms terms, struct vr_scope *scope)
{
    while (order > 1 && vr_count_monomials(dim, count_functions(basis, order), terms) >
                            (double)vr_most_controls())
        order--;

    double count = vr_count_monomials(dim, count_functions(basis, order), terms);
    return count > (double)vr_most_controls()
               ? "-p tensor=0"
               : vr_format(scope, "-k %zu, which is %.0f", order, count);
}

int vr_tensor_open(const struct vr_basis *basis, struct vr_set *set, struct vr_scope *scope)
{
    struct product *product = set->self = VR_NEW(scope, struct product, 1);
    size_t dim = set->draws->roles.state.count;
    bool tensor = false;

    if (product == NULL)
        return -1;
    *product = (struct product){.basis = basis, .order = 1};
    if (vr_law_open(&product->law, set, scope) != 0 ||
        vr_meta_flag(&set->recipe, "tensor", &tensor, scope) != 0 ||
        vr_meta_count(&set->recipe, "order", 1, VR_HIGHEST_ORDER, &product->order, scope) != 0)
        return -1;
    product->functions = count_functions(basis, product->order);

    enum vr_terms terms = terms_for(basis, tensor);
    if (vr_check_count(vr_count_monomials(dim, product->functions, terms),
                       smaller_choice(basis, dim, product->order, terms, scope), scope) != 0 ||
        vr_monomials_make(&product->monomials, dim, product->functions, terms, scope) != 0)
        return -1;

    size_t *degrees = VR_NEW(scope, size_t, product->monomials.count);
    for (size_t a = 1; degrees != NULL && a < product->monomials.count; a++) {
        degrees[product->kept.count] = degree_of(basis, &product->monomials.items[a]);
        if ((tensor || degrees[product->kept.count] <= product->order) &&
            vr_columns_add(&product->kept, a, scope) != 0)
            return -1;
    }
    set->count = product->kept.count;
    set->degrees = degrees;
    set->label = vr_format(scope, "%s order %zu%s", set->family->name, product->order,
                           tensor && dim > 1 ? " tensor" : "");
    set->needs.scratch = dim * product->functions;
    set->evaluate = evaluate;
    set->name = name_control;
    return 0;
}
