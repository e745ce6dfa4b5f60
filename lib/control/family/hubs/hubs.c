/*
 * In a hierarchical model a few coordinates, the hubs, set the spread of all the others. Each of
 * these fields lies along one coordinate, and is a monomial in the hubs, times at most a power of
 * one other coordinate. So there are a few for each coordinate, where a polynomial has thousands.
 */
#include <math.h>

#include "control/basis/monomials.h"
#include "control/family/hubs/graph.h"
#include "control/stein/field.h"

enum { DEFAULT_ORDER = 2, HIGHEST_ORDER = 6, MOST_DEGREE = 12, MOST_TERMS = 1600 };

/* Hubs are levelled off at this many standard deviations, which tames long tails. */
static const double LEVEL = 3;

/* The field along z_b is a monomial in the hubs times: */
enum kind {
    SHIFT,     /* 1 */
    STRETCH,   /* z_b */
    BEND,      /* z_b^2 */
    NEIGHBOUR, /* z_a, where a and b are a pair */
    MARGINAL,  /* 1, where b is a hub */
    KINDS
};

struct term {
    enum kind kind;
    size_t monomial, along;
    size_t other; /* the coordinate that multiplies it, or the number of its hub */
};

struct fields {
    struct vr_stein stein;
    struct vr_columns hubs, pairs;
    size_t spans[KINDS]; /* each kind has the monomials of a degree below this */
    bool levelled;
    struct vr_monomials monomials;
    struct term *terms;
};

static size_t monomials_in(size_t hubs, size_t span)
{
    return span == 0 ? 0 : 1 + (size_t)vr_count_monomials(hubs, span - 1, VR_TOTAL_DEGREE);
}

static size_t count_kind(const struct fields *self, enum kind kind)
{
    size_t hubs = self->hubs.count;

    return monomials_in(hubs, self->spans[kind]) * (kind == MARGINAL ? hubs
                                                    : kind == NEIGHBOUR
                                                        ? self->pairs.count
                                                        : self->stein.frame.dim - hubs);
}

static size_t count_terms(const struct fields *self)
{
    size_t count = 0;

    for (enum kind kind = 0; kind < KINDS; kind++)
        count += count_kind(self, kind);
    return count;
}

/* Raise the degrees, the most useful first, as far as the order asks and the rows allow. */
static void choose_spans(struct fields *self, size_t order, size_t most)
{
    static const enum kind steps[] = {STRETCH, MARGINAL, MARGINAL, SHIFT, NEIGHBOUR, BEND};

    self->spans[SHIFT] = self->spans[MARGINAL] = 1;
    for (size_t k = 1; k <= order; k++)
        for (size_t i = 0; i < VR_LENGTH(steps); i++) {
            enum kind kind = steps[i];

            if ((kind == NEIGHBOUR && k % 2 == 0) || (kind == BEND && k < 3) ||
                (kind == MARGINAL && k > 2 && steps[i + 1] == kind))
                continue;
            self->spans[kind]++;
            self->spans[kind] -= count_terms(self) > most;
        }
}

static int plan(struct vr_draws *draws, const struct vr_choice *choice, struct vr_meta *recipe,
                struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct fields self = {.levelled = true};
    struct vr_study study;
    size_t order = choice->order > 0 ? vr_min(choice->order, HIGHEST_ORDER) : DEFAULT_ORDER;
    size_t most = vr_min(MOST_TERMS, 2 * draws->moves / 5), asked = most;
    double spans[KINDS];

    if (vr_meta_flag(choice->settings, "level", &self.levelled, scope) != 0 ||
        vr_meta_count(choice->settings, "most", 1, VR_MOST_CONTROLS, &asked, scope) != 0 ||
        vr_study_make(&study, draws, "hubs", choice->force, &local) != 0 ||
        vr_pair_coordinates(&study, &self.pairs, &local) != 0)
        return -1;
    self.stein = study.stein;
    self.hubs = study.hubs;
    choose_spans(&self, order, vr_min(most, asked));
    for (enum kind kind = 0; kind < KINDS; kind++)
        spans[kind] = (double)self.spans[kind];
    vr_meta_add(recipe, "order", "%zu", order);
    vr_meta_add(recipe, "level", "%d", self.levelled);
    vr_meta_add_numbers(recipe, "spans", spans, KINDS);
    vr_places_record(&self.pairs, "pairs", recipe);
    vr_study_record(&study, draws, recipe);
    return 0;
}

/* The scratch columns, after the operator's. */
struct block {
    struct vr_stein_block stein;
    struct vr_matrix hubs, slopes, spare, monomials;
};

static struct block block_of(const struct fields *self, const struct vr_rows *rows)
{
    struct vr_stein_block stein = vr_stein_loaded(&self->stein, rows);
    struct vr_matrix all = vr_block_of(rows, stein.scratch, 0);
    size_t hubs = self->hubs.count;

    return (struct block){stein, vr_columns_of(all, 0, hubs), vr_columns_of(all, hubs, hubs),
                          vr_columns_of(all, 2 * hubs, 2),
                          vr_columns_of(all, 2 * hubs + 2, self->monomials.count)};
}

static struct vr_component component_of(const struct fields *self, const struct block *block,
                                        const struct term *term)
{
    size_t rows = block->hubs.rows;
    const double *monomial = vr_column(block->monomials, term->monomial);
    double *values = vr_column(block->spare, 0), *slopes = vr_column(block->spare, 1);
    struct vr_component component = {
        .coordinate = term->along, .scale = 1, .slope_scale = 1, .values = monomial};

    if (term->kind == MARGINAL) {
        const struct vr_factor *factor =
            vr_factor_in(&self->monomials.items[term->monomial], term->other);

        if (factor == NULL)
            return component;
        vr_multiply_each(rows, vr_column(block->monomials, factor->lower),
                         vr_column(block->slopes, term->other), slopes);
        component.slope_scale = (double)factor->power;
        component.slopes = slopes;
    } else if (term->kind != SHIFT) {
        const double *z = vr_column(block->stein.z, term->other);

        vr_multiply_each(rows, monomial, z, term->kind == BEND ? slopes : values);
        if (term->kind == BEND)
            vr_multiply_each(rows, slopes, z, values);
        component.values = values;
        component.slopes = term->kind == BEND           ? slopes
                           : term->other == term->along ? monomial
                                                        : NULL;
        component.slope_scale = term->kind == BEND ? 2 : 1;
    }
    return component;
}

static void evaluate(const struct vr_set *set, const struct vr_rows *rows, struct vr_matrix h)
{
    const struct fields *self = set->self;
    struct block block = block_of(self, rows);

    vr_stein_load(&self->stein, rows);
    for (size_t k = 0; k < block.hubs.columns; k++) {
        const double *z = vr_column(block.stein.z, self->hubs.at[k]);

        for (size_t r = 0; r < rows->count; r++) {
            double t = self->levelled ? tanh(z[r] / LEVEL) : 0;

            vr_column(block.hubs, k)[r] = self->levelled ? LEVEL * t : z[r];
            vr_column(block.slopes, k)[r] = 1 - t * t;
        }
    }
    vr_monomials_evaluate(&self->monomials, block.hubs, block.monomials);
    for (size_t a = 0; a < set->count; a++) {
        struct vr_component component = component_of(self, &block, &self->terms[a]);

        vr_stein_add(&block.stein, &component, true, vr_column(h, a));
    }
}

static void field_along(const struct vr_field *field, const double *direction, double *values)
{
    const struct fields *self = field->set->self;
    struct block block = block_of(self, field->rows);

    vr_fill(field->rows->count, 0, values);
    for (size_t a = 0; a < field->set->count; a++) {
        double weight = field->coefficients[a] * direction[self->terms[a].along];

        if (weight != 0)
            vr_add_scaled(field->rows->count, weight,
                          component_of(self, &block, &self->terms[a]).values, values);
    }
}

static void name_control(const struct vr_set *set, size_t control, struct vr_text *name)
{
    const struct fields *self = set->self;
    const struct term *term = &self->terms[control];

    vr_monomial_name(&self->monomials, term->monomial, 't', name);
    if (term->kind != SHIFT && term->kind != MARGINAL)
        vr_text_printf(name, "*z%zu%s", term->other + 1, term->kind == BEND ? "^2" : "");
    vr_text_printf(name, "@%zu", term->along + 1);
}

static void list_terms(struct fields *self, size_t *degrees)
{
    const struct vr_columns *hubs = &self->hubs, *pairs = &self->pairs;
    struct term *term = self->terms;

    for (enum kind kind = 0; kind < KINDS; kind++)
        for (size_t m = 0; m < monomials_in(hubs->count, self->spans[kind]); m++) {
            const struct term *first = term;

            for (size_t k = 0; kind == MARGINAL && k < hubs->count; k++)
                *term++ = (struct term){kind, m, hubs->at[k], k};
            for (size_t i = 0; kind == NEIGHBOUR && i < pairs->count; i++)
                *term++ = (struct term){kind, m, pairs->at[i], pairs->at[i ^ 1]};
            for (size_t b = 0; kind < NEIGHBOUR && b < self->stein.frame.dim; b++)
                if (!vr_places_has(hubs, b))
                    *term++ = (struct term){kind, m, b, b};
            for (; first < term; first++)
                *degrees++ = m == 0 && (kind == SHIFT || kind == MARGINAL) ? 1 : 2;
        }
}

static int open_set(struct vr_set *set, struct vr_draws *draws, struct vr_scope *scope)
{
    struct fields *self = set->self = VR_NEW(scope, struct fields, 1);
    size_t dim = draws->roles.state.count, order = 1, highest = 1;
    const double *spans = vr_meta_numbers(&set->recipe, "spans", KINDS, scope);

    if (vr_check_memory(scope) != 0 || spans == NULL)
        return -1;
    for (enum kind kind = 0; kind < KINDS; kind++) {
        self->spans[kind] = (size_t)fmax(0, fmin(spans[kind], MOST_DEGREE));
        highest = vr_max(highest, self->spans[kind]);
    }
    if (vr_study_open(set, draws, &self->stein, &self->hubs, scope) != 0 ||
        vr_meta_count(&set->recipe, "order", 1, HIGHEST_ORDER, &order, scope) != 0 ||
        vr_meta_flag(&set->recipe, "level", &self->levelled, scope) != 0 ||
        vr_places_read(&self->pairs, "pairs", &set->recipe, dim, scope) != 0 ||
        vr_check_count((double)count_terms(self), "a lower -k", scope) != 0 ||
        vr_monomials_make(&self->monomials, self->hubs.count, vr_max(highest - 1, 1),
                          VR_TOTAL_DEGREE, scope) != 0)
        return -1;
    if (self->pairs.count % 2 != 0)
        return vr_fail(scope, "it has half a pair");
    set->count = count_terms(self);

    size_t *degrees = VR_NEW(scope, size_t, set->count);
    self->terms = VR_NEW(scope, struct term, set->count);
    if (vr_check_memory(scope) != 0)
        return -1;
    list_terms(self, degrees);
    set->needs.scratch += 2 * self->hubs.count + 2 + self->monomials.count;
    set->label = vr_format(scope, "hubs order %zu%s", order, self->levelled ? "" : " unlevelled");
    set->degrees = degrees;
    set->evaluate = evaluate;
    set->name = name_control;
    set->field = field_along;
    return 0;
}

/* These assume no law, so on a narrow state they take up what the tailored controls leave. */
static const struct vr_ladder ladders[] = {
    {.turn = 171,
     .conditions = VR_IF_EXACT_TARGET | VR_IF_GRADIENTS | VR_IF_ROOM_TO_GAIN,
     .setting = "most=400",
     .first = 3,
     .last = 3,
     .beside = "tailored",
     .least_coordinates = 6,
     .most_coordinates = 64,
     .allowance = 2e10},
    {.turn = 180,
     .conditions = VR_IF_EXACT_TARGET | VR_IF_GRADIENTS | VR_IF_ROOM_TO_GAIN,
     .setting = "most=400",
     .first = 2,
     .last = 3,
     .least_coordinates = 6,
     .most_coordinates = 16},
    {0},
};

const struct vr_family vr_family_hubs = {
    .name = "hubs",
    .settings = "level most",
    .assumes_support = true,
    .ladders = ladders,
    .plan = plan,
    .open = open_set,
    .check = vr_study_check,
};
