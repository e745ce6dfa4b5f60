/*
 * Stein's polynomial controls: for each monomial P, its Laplacian plus its gradient times that of
 * the log density (Mira, Solgi and Imparato). With field=full, P g_j + dP/dz_j for each coordinate
 * j and each P of lower degree (Belomestny, Iosipoi, Moulines, Naumov and Samsonov).
 */
#include <math.h>

#include "base/list.h"
#include "base/vectorise.h"
#include "control/frame.h"
#include "control/gradients.h"
#include "control/monomials.h"

enum { DEFAULT_ORDER = 3, HIGHEST_ORDER = 30 };

static const char *const fields[] = {"gradient", "full", NULL};
static const char *const term_kinds[] = {"all", "diagonal", NULL};
static const char *const metrics[] = {"covariance", "identity", NULL};

struct form {
    size_t order, full_field, diagonal, identity_metric;
    struct vr_columns coordinates;
};

struct stein {
    struct form form;
    struct vr_frame frame;
    struct vr_monomials monomials;
    size_t lower_count; /* of monomials below the order */
    double *weights;    /* of each coordinate in the Laplacian */
};

static int find_coordinates(const struct vr_draws *draws, const char *subset,
                            struct vr_columns *coordinates, struct vr_scope *scope)
{
    const struct vr_columns *state = &draws->roles.state;
    struct vr_strings items = {.scope = scope};

    vr_list_split(&items, subset != NULL ? subset : "*");
    bool *used = VR_NEW(scope, bool, items.count);
    for (size_t j = 0; used != NULL && j < state->count; j++) {
        const char *name = vr_state_name(draws, j);
        bool wanted = false;

        for (size_t i = 0; i < items.count; i++) {
            const char *item = vr_list_unquote(items.items[i], scope);
            bool matches = vr_pattern_matches(item, name) ||
                           (vr_starts_with(name, "unc_") && vr_pattern_matches(item, name + 4));

            used[i] |= matches;
            wanted |= matches;
        }
        if (wanted && vr_columns_add(coordinates, j, scope) != 0)
            return -1;
    }
    for (size_t i = 0; used != NULL && i < items.count; i++)
        if (!used[i])
            return vr_fail(scope,
                           "the subset names '%s', which is not in the state; choose from %.200s",
                           items.items[i], vr_columns_list(draws->table, state, scope));
    return coordinates->count > 0 ? 0
                                  : vr_misuse(scope, "the subset is empty; name some of the state");
}

static int read_form(const struct vr_meta *meta, const struct vr_draws *draws, struct form *form,
                     struct vr_scope *scope)
{
    if (vr_need_gradients(draws, "stein", scope) != 0 ||
        vr_meta_choice(meta, "field", fields, &form->full_field, scope) != 0 ||
        vr_meta_choice(meta, "terms", term_kinds, &form->diagonal, scope) != 0 ||
        vr_meta_choice(meta, "metric", metrics, &form->identity_metric, scope) != 0)
        return -1;
    return find_coordinates(draws, vr_meta_get(meta, "subset"), &form->coordinates, scope);
}

static double count_controls(const struct form *form, size_t order)
{
    size_t dim = form->coordinates.count;
    enum vr_terms terms = form->diagonal ? VR_DIAGONAL : VR_TOTAL_DEGREE;

    return form->full_field ? (double)dim * (1 + vr_count_monomials(dim, order - 1, terms))
                            : vr_count_monomials(dim, order, terms);
}

/*
 * From order 2 the span depends on the metric of the Laplacian. That of the covariance makes the
 * estimate the same under any affine map of the state; one fold, which reproduces the papers and
 * ZVCV, takes theirs, the identity.
 */
static int plan(struct vr_draws *draws, const struct vr_choice *choice, struct vr_meta *recipe,
                struct vr_scope *scope)
{
    struct form form = {.order = choice->order, .identity_metric = !draws->folds.held_out};
    struct vr_frame frame;

    if (read_form(choice->settings, draws, &form, scope) != 0 ||
        vr_need_state(draws, "stein", scope) != 0)
        return -1;
    if (form.order == 0)
        for (form.order = DEFAULT_ORDER; form.order > 1; form.order--)
            if (count_controls(&form, form.order) <= fmin(draws->ess / 2, 2000))
                break;

    bool whiten = !form.diagonal && (form.full_field || !form.identity_metric);
    if (vr_frame_fit(&frame, draws, &form.coordinates, whiten, scope) != 0)
        return -1;
    vr_meta_add(recipe, "order", "%zu", form.order);
    vr_meta_set(recipe, "field", fields[form.full_field]);
    vr_meta_set(recipe, "terms", term_kinds[form.diagonal]);
    vr_meta_set(recipe, "metric", metrics[form.identity_metric]);
    vr_meta_copy(recipe, choice->settings, "subset");
    vr_frame_record(&frame, recipe);
    return 0;
}

/* The scratch columns hold z, the gradient by z, and the monomials below the order. */
static struct vr_matrix prepare(const struct stein *stein, const struct vr_rows *rows)
{
    size_t dim = stein->frame.dim;
    struct vr_matrix z = vr_block_of(rows, rows->scratch, dim);
    struct vr_matrix lower = vr_block_of(rows, vr_scratch(rows, 2 * dim), stein->lower_count);

    vr_frame_points(&stein->frame, vr_block_of(rows, rows->inputs, dim), z);
    vr_frame_gradients(&stein->frame, vr_block_of(rows, vr_input(rows, dim), dim),
                       vr_block_of(rows, vr_scratch(rows, dim), dim));
    vr_monomials_evaluate(&stein->monomials, z, lower);
    return lower;
}

VR_VECTORISED static void add_term(size_t count, double scale, const double *monomial,
                                   const double *gradient, bool first, double *restrict h)
{
    if (first)
        for (size_t r = 0; r < count; r++)
            h[r] = scale * monomial[r] * gradient[r];
    else
        for (size_t r = 0; r < count; r++)
            h[r] += scale * monomial[r] * gradient[r];
}

/* Add scale (P g_j + dP/dz_j) for monomial number `index`, or start the column with it. */
static void add_divergence(const struct stein *stein, const struct vr_rows *rows,
                           struct vr_matrix lower, size_t index, size_t j, double scale, bool first,
                           double *h)
{
    const struct vr_factor *factor = vr_factor_in(&stein->monomials.items[index], j);

    add_term(rows->count, scale, vr_column(lower, index), vr_scratch(rows, stein->frame.dim + j),
             first, h);
    if (factor != NULL)
        vr_add_scaled(rows->count, scale * (double)factor->power, vr_column(lower, factor->lower),
                      h);
}

static void evaluate_gradient_field(const struct vr_set *set, const struct vr_rows *rows,
                                    struct vr_matrix h)
{
    const struct stein *stein = set->self;
    struct vr_matrix lower = prepare(stein, rows);

    for (size_t a = 0; a < set->count; a++) {
        const struct vr_monomial *monomial = &stein->monomials.items[a + 1];

        for (size_t i = 0; i < monomial->factor_count; i++) {
            const struct vr_factor *factor = &monomial->factors[i];

            add_divergence(stein, rows, lower, factor->lower, factor->variable,
                           (double)factor->power * stein->weights[factor->variable], i == 0,
                           vr_column(h, a));
        }
    }
}

static void evaluate_full_field(const struct vr_set *set, const struct vr_rows *rows,
                                struct vr_matrix h)
{
    const struct stein *stein = set->self;
    struct vr_matrix lower = prepare(stein, rows);

    for (size_t a = 0; a < set->count; a++)
        add_divergence(stein, rows, lower, a / stein->frame.dim, a % stein->frame.dim, 1, true,
                       vr_column(h, a));
}

/* These two follow evaluate() on the same rows, and use its scratch columns. */
static void potentials(const struct vr_set *set, const struct vr_rows *rows,
                       struct vr_matrix values)
{
    const struct stein *stein = set->self;

    for (size_t a = 0; a < set->count; a++) {
        const struct vr_factor *factor = stein->monomials.items[a + 1].factors;

        vr_multiply_each(rows->count, vr_scratch(rows, 2 * stein->frame.dim + factor->lower),
                         vr_scratch(rows, factor->variable), vr_column(values, a));
    }
}

static void slopes(const struct vr_set *set, const struct vr_rows *rows, size_t coordinate,
                   struct vr_matrix values)
{
    const struct stein *stein = set->self;

    for (size_t a = 0; a < set->count; a++) {
        const struct vr_factor *factor = vr_factor_in(&stein->monomials.items[a + 1], coordinate);

        vr_fill(rows->count, 0, vr_column(values, a));
        if (factor != NULL)
            vr_add_scaled(rows->count, (double)factor->power * sqrt(stein->weights[coordinate]),
                          vr_scratch(rows, 2 * stein->frame.dim + factor->lower),
                          vr_column(values, a));
    }
}

static void name_control(const struct vr_set *set, size_t control, struct vr_text *name)
{
    const struct stein *stein = set->self;
    size_t dim = stein->frame.dim;

    vr_monomial_name(&stein->monomials, stein->form.full_field ? control / dim : control + 1, 'z',
                     name);
    if (stein->form.full_field)
        vr_text_printf(name, "@%zu", control % dim + 1);
}

static int lay_out(struct vr_set *set, struct stein *stein, struct vr_scope *scope)
{
    const struct form *form = &stein->form;
    const struct vr_roles *roles = &set->draws->roles;
    size_t dim = form->coordinates.count, *degrees = VR_NEW(scope, size_t, set->count);

    stein->weights = VR_NEW(scope, double, dim);
    if (vr_check_memory(scope) != 0)
        return -1;
    while (stein->lower_count < stein->monomials.count &&
           stein->monomials.degrees[stein->lower_count] < form->order)
        stein->lower_count++;
    for (size_t a = 0; a < set->count; a++)
        degrees[a] = form->full_field ? stein->monomials.degrees[a / dim] + 1
                                      : stein->monomials.degrees[a + 1];
    for (size_t j = 0; j < dim; j++) {
        stein->weights[j] =
            form->identity_metric ? pow(stein->frame.scale[0] / stein->frame.scale[j], 2) : 1;
        vr_need(&set->needs, &roles->state.at[form->coordinates.at[j]], 1, scope);
    }
    for (size_t j = 0; j < dim; j++)
        vr_need(&set->needs, &roles->grad[form->coordinates.at[j]], 1, scope);
    set->needs.scratch = 2 * dim + stein->lower_count;
    set->degrees = degrees;
    return 0;
}

static int open_set(struct vr_set *set, struct vr_draws *draws, struct vr_scope *scope)
{
    struct stein *stein = VR_NEW(scope, struct stein, 1);

    if (stein == NULL)
        return -1;

    struct form *form = &stein->form;
    form->order = 1;
    if (read_form(&set->recipe, draws, form, scope) != 0 ||
        vr_meta_count(&set->recipe, "order", 1, HIGHEST_ORDER, &form->order, scope) != 0 ||
        vr_frame_read(&stein->frame, &set->recipe, form->coordinates.count, scope) != 0)
        return -1;

    size_t fitting = form->order;
    while (fitting > 1 && count_controls(form, fitting) > (double)vr_most_controls())
        fitting--;
    if (vr_check_count(count_controls(form, form->order),
                       vr_format(scope,
                                 "-k %zu, which is %.0f, or -p terms=diagonal or -p subset=LIST",
                                 fitting, count_controls(form, fitting)),
                       scope) != 0 ||
        vr_monomials_make(&stein->monomials, stein->frame.dim, form->order - form->full_field,
                          form->diagonal ? VR_DIAGONAL : VR_TOTAL_DEGREE, scope) != 0)
        return -1;

    set->self = stein;
    set->count = (size_t)count_controls(form, form->order);
    set->label = vr_format(scope, "stein order %zu%s%s%s", form->order,
                           form->full_field ? " full field" : "", form->diagonal ? " diagonal" : "",
                           vr_meta_get(&set->recipe, "subset") != NULL ? " subset" : "");
    set->evaluate = form->full_field ? evaluate_full_field : evaluate_gradient_field;
    set->name = name_control;
    set->keeps_limit = form->order == 1;
    set->potentials = form->full_field ? NULL : potentials;
    set->slopes = form->full_field ? NULL : slopes;
    return lay_out(set, stein, scope);
}

const struct vr_family vr_family_stein = {
    .name = "stein",
    .settings = "field terms subset metric",
    .plan = plan,
    .open = open_set,
    .check = vr_check_gradients,
};
