/*
 * Stein's polynomial controls: for each monomial P, its Laplacian plus its gradient times that of
 * the log density (Mira, Solgi and Imparato). With field=full, P g_j + dP/dz_j for each coordinate
 * j and each P of lower degree (Belomestny, Iosipoi, Moulines, Naumov and Samsonov).
 */
#include "control/stein/polynomials.h"

#include <math.h>

#include "base/list.h"
#include "control/basis/monomials.h"
#include "control/stein/field.h"
#include "control/stein/layout.h"

enum { DEFAULT_ORDER = 3, HIGHEST_ORDER = 30 };

static const char *const fields[] = {"gradient", "full", NULL};
static const char *const term_kinds[] = {"all", "diagonal", NULL};
static const char *const metrics[] = {"covariance", "identity", NULL};

struct form {
    size_t order, full_field, diagonal, identity_metric;
    struct vr_columns coordinates;
};

struct polynomials {
    struct form form;
    struct vr_stein stein;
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
    if (vr_meta_choice(meta, "field", fields, &form->full_field, scope) != 0 ||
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
int vr_polynomials_plan(const struct vr_gradient_source *source, struct vr_draws *draws,
                        const struct vr_choice *choice, struct vr_meta *recipe,
                        struct vr_scope *scope)
{
    struct form form = {.order = choice->order, .identity_metric = !draws->folds.held_out};

    if (read_form(choice->settings, draws, &form, scope) != 0)
        return -1;
    if (form.order == 0)
        for (form.order = DEFAULT_ORDER; form.order > 1; form.order--)
            if (count_controls(&form, form.order) <= fmin(draws->ess / 2, 2000))
                break;

    bool whiten = !form.diagonal && (form.full_field || !form.identity_metric);
    struct vr_stein stein = {.source = source, .coordinates = form.coordinates};
    if (vr_stein_fit(&stein, draws, VR_TUNE_WALLS | (whiten ? VR_WHITEN : 0), scope) != 0)
        return -1;
    vr_meta_add(recipe, "order", "%zu", form.order);
    vr_meta_set(recipe, "field", fields[form.full_field]);
    vr_meta_set(recipe, "terms", term_kinds[form.diagonal]);
    vr_meta_set(recipe, "metric", metrics[form.identity_metric]);
    vr_meta_copy(recipe, choice->settings, "subset");
    vr_stein_record(&stein, draws, recipe);
    return 0;
}

/* The monomials below the order, which follow the operator's scratch columns. */
static struct vr_matrix lower_of(const struct polynomials *self, const struct vr_stein_block *block)
{
    return vr_view(block->scratch, block->z.rows, self->lower_count, block->z.stride);
}

static struct vr_stein_block prepare(const struct polynomials *self, const struct vr_rows *rows)
{
    struct vr_stein_block block = vr_stein_load(&self->stein, rows);

    vr_monomials_evaluate(&self->monomials, block.z, lower_of(self, &block));
    return block;
}

/* Add the control of scale times monomial number `index` along z_j, or start the column with it. */
static void add_monomial(const struct polynomials *self, const struct vr_stein_block *block,
                         size_t index, size_t j, double scale, bool first, double *h)
{
    const struct vr_factor *factor = vr_factor_in(&self->monomials.items[index], j);
    struct vr_matrix lower = lower_of(self, block);
    struct vr_component component = {
        .coordinate = j, .scale = scale, .values = vr_column(lower, index)};

    if (factor != NULL) {
        component.slope_scale = scale * (double)factor->power;
        component.slopes = vr_column(lower, factor->lower);
    }
    vr_stein_add(block, &component, first, h);
}

static void evaluate_gradient_field(const struct vr_set *set, const struct vr_rows *rows,
                                    struct vr_matrix h)
{
    const struct polynomials *self = set->self;
    struct vr_stein_block block = prepare(self, rows);

    for (size_t a = 0; a < set->count; a++) {
        const struct vr_monomial *monomial = &self->monomials.items[a + 1];

        for (size_t i = 0; i < monomial->factor_count; i++) {
            const struct vr_factor *factor = &monomial->factors[i];

            add_monomial(self, &block, factor->lower, factor->variable,
                         (double)factor->power * self->weights[factor->variable], i == 0,
                         vr_column(h, a));
        }
    }
    vr_stein_weigh(&block, h);
}

static void evaluate_full_field(const struct vr_set *set, const struct vr_rows *rows,
                                struct vr_matrix h)
{
    const struct polynomials *self = set->self;
    struct vr_stein_block block = prepare(self, rows);
    size_t dim = block.z.columns;

    for (size_t a = 0; a < set->count; a++)
        add_monomial(self, &block, a / dim, a % dim, 1, true, vr_column(h, a));
    vr_stein_weigh(&block, h);
}

/* In any one direction the field is a polynomial below the order, so find its coefficients first.
 */
static void field_along(const struct vr_field *field, const double *direction, double *values)
{
    const struct polynomials *self = field->set->self;
    struct vr_stein_block block = vr_stein_loaded(&self->stein, field->rows);
    size_t dim = block.z.columns;
    double *weights = field->work;

    vr_fill(self->lower_count, 0, weights);
    for (size_t m = 0; self->form.full_field && m < self->lower_count; m++)
        weights[m] = vr_dot(dim, field->coefficients + m * dim, direction);
    for (size_t a = 0; !self->form.full_field && a < field->set->count; a++) {
        const struct vr_monomial *monomial = &self->monomials.items[a + 1];

        for (size_t i = 0; i < monomial->factor_count; i++) {
            const struct vr_factor *factor = &monomial->factors[i];

            weights[factor->lower] += field->coefficients[a] * (double)factor->power *
                                      self->weights[factor->variable] * direction[factor->variable];
        }
    }
    vr_field_combine(lower_of(self, &block), weights, values);
    vr_stein_weigh(&block, vr_dense(values, block.z.rows, 1));
}

/* These two follow evaluate() on the same rows, and use its scratch columns. */
static void potentials(const struct vr_set *set, const struct vr_rows *rows,
                       struct vr_matrix values)
{
    const struct polynomials *self = set->self;
    struct vr_stein_block block = vr_stein_loaded(&self->stein, rows);

    for (size_t a = 0; a < set->count; a++) {
        const struct vr_factor *factor = self->monomials.items[a + 1].factors;

        vr_multiply_each(rows->count, vr_column(lower_of(self, &block), factor->lower),
                         vr_column(block.z, factor->variable), vr_column(values, a));
    }
}

/* A wall's factor is part of the diffusion's metric, so each slope takes its root. */
static void slopes(const struct vr_set *set, const struct vr_rows *rows, size_t coordinate,
                   struct vr_matrix values)
{
    const struct polynomials *self = set->self;
    struct vr_stein_block block = vr_stein_loaded(&self->stein, rows);

    for (size_t a = 0; a < set->count; a++) {
        const struct vr_factor *factor = vr_factor_in(&self->monomials.items[a + 1], coordinate);
        double *slope = vr_column(values, a);

        vr_fill(rows->count, 0, slope);
        if (factor == NULL)
            continue;
        vr_add_scaled(rows->count, (double)factor->power * sqrt(self->weights[coordinate]),
                      vr_column(lower_of(self, &block), factor->lower), slope);
        for (size_t r = 0; coordinate < block.w.columns && r < rows->count; r++)
            slope[r] *= sqrt(vr_column(block.w, coordinate)[r]);
    }
}

static void name_control(const struct vr_set *set, size_t control, struct vr_text *name)
{
    const struct polynomials *self = set->self;
    size_t dim = self->stein.frame.dim;

    vr_monomial_name(&self->monomials, self->form.full_field ? control / dim : control + 1, 'z',
                     name);
    if (self->form.full_field)
        vr_text_printf(name, "@%zu", control % dim + 1);
}

static int lay_out(struct vr_set *set, struct polynomials *self, struct vr_scope *scope)
{
    const struct form *form = &self->form;
    const double *scale = self->stein.frame.scale;
    size_t dim = form->coordinates.count, *degrees = VR_NEW(scope, size_t, set->count);

    self->weights = VR_NEW(scope, double, dim);
    if (vr_check_memory(scope) != 0)
        return -1;
    while (self->lower_count < self->monomials.count &&
           self->monomials.degrees[self->lower_count] < form->order)
        self->lower_count++;
    for (size_t a = 0; a < set->count; a++)
        degrees[a] = form->full_field ? self->monomials.degrees[a / dim] + 1
                                      : self->monomials.degrees[a + 1];
    for (size_t j = 0; j < dim; j++)
        self->weights[j] = form->identity_metric ? pow(scale[0] / scale[j], 2) : 1;
    vr_stein_need(&self->stein, set->draws, &set->needs, scope);
    set->needs.scratch += self->lower_count;
    set->degrees = degrees;
    return 0;
}

static const char *smaller_choice(const struct form *form, struct vr_scope *scope)
{
    for (size_t order = form->order; order > 0; order--)
        if (count_controls(form, order) <= (double)vr_most_controls())
            return vr_format(scope, "-k %zu, which is %.0f, or%s -p subset=LIST", order,
                             count_controls(form, order),
                             form->diagonal ? "" : " -p terms=diagonal or");
    return "fewer coordinates, with -p subset=LIST";
}

int vr_polynomials_open(const struct vr_gradient_source *source, struct vr_set *set,
                        struct vr_draws *draws, struct vr_scope *scope)
{
    struct polynomials *self = VR_NEW(scope, struct polynomials, 1);

    if (self == NULL)
        return -1;

    struct form *form = &self->form;
    form->order = 1;
    if (read_form(&set->recipe, draws, form, scope) != 0 ||
        vr_meta_count(&set->recipe, "order", 1, HIGHEST_ORDER, &form->order, scope) != 0)
        return -1;
    self->stein = (struct vr_stein){.source = source, .coordinates = form->coordinates};
    if (vr_stein_read(&self->stein, draws, &set->recipe, scope) != 0)
        return -1;

    if (vr_check_count(count_controls(form, form->order), smaller_choice(form, scope), scope) !=
            0 ||
        vr_monomials_make(&self->monomials, self->stein.frame.dim, form->order - form->full_field,
                          form->diagonal ? VR_DIAGONAL : VR_TOTAL_DEGREE, scope) != 0)
        return -1;

    set->self = self;
    set->count = (size_t)count_controls(form, form->order);
    set->label = vr_format(scope, "%s order %zu%s%s%s", set->family->name, form->order,
                           form->full_field ? " full field" : "", form->diagonal ? " diagonal" : "",
                           vr_meta_get(&set->recipe, "subset") != NULL ? " subset" : "");
    set->evaluate = form->full_field ? evaluate_full_field : evaluate_gradient_field;
    set->name = name_control;
    set->stein = &self->stein;
    set->field = field_along;
    if (source == &vr_recorded_gradients) {
        set->keeps_limit = form->order == 1 && self->stein.walled == 0;
        set->potentials = form->full_field ? NULL : potentials;
        set->slopes = form->full_field ? NULL : slopes;
    }
    return lay_out(set, self, scope);
}
