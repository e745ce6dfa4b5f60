/*
 * With a model of the other coordinates given the hubs, a few controls do the work of thousands:
 *
 *   - for each coordinate, its step to its mean given the hubs, times functions of the hubs. An
 *     integrand needs only those of the coordinates that it depends on;
 *   - for each hub, the gradient of the hubs' own marginal law, as the field that moves the hub and
 *     carries all the rest along. Times functions of the hubs, these are common to all integrands.
 */
#include <math.h>

#include "control/family/hubs/model.h"
#include "control/stein/field.h"

enum { MOST_COMMON = 120, MOST_EACH = 21, MOST_RESERVE = 8000, DRAWS_A_CONTROL = 25 };

struct tailored {
    struct vr_stein stein;
    struct vr_hub_model model;
    size_t common; /* functions for each hub */
};

static int plan(struct vr_draws *draws, const struct vr_choice *choice, struct vr_meta *recipe,
                struct vr_scope *scope)
{
    if (vr_hub_model_plan(draws, choice->force, recipe, scope) != 0)
        return -1;
    vr_meta_add(recipe, "common", "%zu",
                vr_max(VR_MOST_HUBS, vr_min(MOST_COMMON, draws->moves / DRAWS_A_CONTROL)));
    vr_meta_add(recipe, "each", "%zu", vr_min(MOST_EACH, MOST_RESERVE / draws->roles.state.count));
    return 0;
}

/* The scratch columns, after the operator's. Those by coordinate are in the order of z. */
struct block {
    struct vr_stein_block stein;
    struct vr_node_rows rows;
    struct vr_matrix betas, by_parents;  /* for each link */
    struct vr_matrix by_hubs;            /* for each node, for each hub */
    struct vr_matrix carries;            /* for each hub */
    struct vr_matrix variances, steps;   /* by coordinate */
    struct vr_matrix responses, weights; /* by coordinate, for field_along() */
    double *offset;
    size_t columns;
};

static struct vr_matrix take(struct block *block, size_t count)
{
    struct vr_matrix z = block->stein.z;

    block->columns += count;
    return vr_view(block->stein.scratch + (block->columns - count) * z.stride, z.rows, count,
                   z.stride);
}

static size_t count_scratch(const struct tailored *self)
{
    const struct vr_hub_model *model = &self->model;

    return vr_hub_basis_columns(&model->basis) + VR_NODE_ROOM + 2 * model->links +
           (model->count + 1) * model->basis.hubs.count + 4 * self->stein.frame.dim + 1;
}

static struct block block_of(const struct tailored *self, const struct vr_rows *rows)
{
    const struct vr_hub_model *model = &self->model;
    size_t dim = self->stein.frame.dim, hubs = model->basis.hubs.count;
    struct block block = {.stein = vr_stein_loaded(&self->stein, rows)};

    block.rows =
        (struct vr_node_rows){.basis = &model->basis, .z = block.stein.z, .g = block.stein.drift};
    block.rows.functions = take(&block, vr_hub_basis_columns(&model->basis));
    block.rows.room = take(&block, VR_NODE_ROOM);
    block.betas = take(&block, model->links);
    block.by_parents = take(&block, model->links);
    block.by_hubs = take(&block, model->count * hubs);
    block.carries = take(&block, hubs);
    block.variances = take(&block, dim);
    block.steps = take(&block, dim);
    block.responses = take(&block, dim);
    block.weights = take(&block, dim);
    block.offset = take(&block, 1).values;
    return block;
}

static struct vr_node_motion motion_of(const struct vr_hub_model *model, const struct block *block,
                                       size_t index)
{
    const struct vr_node *node = &model->nodes[index];
    size_t hubs = model->basis.hubs.count;

    return (struct vr_node_motion){
        .betas = vr_columns_of(block->betas, node->first_link, node->parents.count),
        .by_parents = vr_columns_of(block->by_parents, node->first_link, node->parents.count),
        .by_hubs = vr_columns_of(block->by_hubs, index * hubs, hubs),
        .hub_carries = block->carries,
        .offset = block->offset,
        .variance = vr_column(block->variances, node->place),
        .step = vr_column(block->steps, node->place),
    };
}

/* Children clean their parents' gradients, and then parents pass their steps to their children. */
static void sweep(const struct vr_hub_model *model, const double *fit, const struct block *block)
{
    size_t rows = block->steps.rows;

    for (size_t k = 0; k < block->carries.columns; k++)
        vr_fill(rows, 0, vr_column(block->carries, k));
    for (size_t j = 0; j < model->count; j++) {
        struct vr_node_motion motion = motion_of(model, block, j);

        vr_node_apply(&model->nodes[j], fit, &block->rows, &motion);
    }
    for (size_t j = model->count; j-- > 0;) {
        struct vr_node_motion motion = motion_of(model, block, j);

        for (size_t e = 0; e < motion.betas.columns; e++)
            vr_add_each_product(rows, vr_column(motion.betas, e),
                                vr_column(block->steps, model->nodes[j].parents.at[e]),
                                motion.step);
    }
}

/* A hub's wall slows all that the hub carries, as the operator slows the hub itself. */
static void apply_wall(const struct block *block, size_t place, double *values)
{
    if (place < block->stein.w.columns)
        vr_multiply_each(block->stein.w.rows, vr_column(block->stein.w, place), values, values);
}

static void evaluate(const struct vr_set *set, const struct vr_rows *rows, struct vr_matrix h)
{
    const struct tailored *self = set->self;
    const struct vr_hub_model *model = &self->model;
    const struct vr_columns *hubs = &model->basis.hubs;
    struct block block = block_of(self, rows);
    struct vr_matrix functions = block.rows.functions;
    size_t control = 0;

    vr_stein_load(&self->stein, rows);
    vr_hub_basis_evaluate(&model->basis, block.stein.z, functions);
    sweep(model, vr_hub_model_fit_for(model, rows->cell), &block);
    for (size_t k = 0; k < hubs->count; k++) {
        struct vr_matrix slopes = vr_hub_values(&model->basis, functions, k, self->common);

        apply_wall(&block, hubs->at[k], vr_column(block.carries, k));
        for (size_t m = 0; m < self->common; m++, control++) {
            struct vr_component own = {hubs->at[k], 1, 1, vr_column(functions, m),
                                       vr_column(slopes, m)};

            vr_stein_add(&block.stein, &own, true, vr_column(h, control));
            vr_add_each_product(h.rows, own.values, vr_column(block.carries, k),
                                vr_column(h, control));
        }
    }
    for (size_t j = 0; j < model->count; j++)
        for (size_t m = 0; m < set->each; m++)
            vr_multiply_each(h.rows, vr_column(functions, m),
                             vr_column(block.steps, model->nodes[j].place),
                             vr_column(h, control++));
}

/*
 * A fitted field moves each node, and each hub, at some weight. The response of a coordinate is how
 * fast the direction's function changes when it moves. Both pass from children to parents, and few
 * coordinates have either, so a column is cleared only when it is first reached.
 */
struct tracing {
    const struct vr_hub_model *model;
    struct block block;
    double *reached; /* for each coordinate, the kinds that it has */
};

enum { RESPONSE = 1, WEIGHT = 2 };

static bool has(const struct tracing *tracing, size_t place, unsigned kind)
{
    return ((unsigned)tracing->reached[place] & kind) != 0;
}

static double *reach(const struct tracing *tracing, size_t place, unsigned kind)
{
    struct vr_matrix all = kind == RESPONSE ? tracing->block.responses : tracing->block.weights;

    if (!has(tracing, place, kind)) {
        tracing->reached[place] += kind;
        vr_fill(all.rows, 0, vr_column(all, place));
    }
    return vr_column(all, place);
}

static void pass_on(const struct tracing *tracing, size_t place, unsigned kind,
                    struct vr_matrix rates, const struct vr_columns *takers)
{
    for (size_t e = 0; has(tracing, place, kind) && e < takers->count; e++)
        vr_add_each_product(rates.rows, vr_column(rates, e), reach(tracing, place, kind),
                            reach(tracing, takers->at[e], kind));
}

static void add_weight(const struct tracing *tracing, size_t place, const double *coefficients,
                       size_t count)
{
    static const double none[VR_MOST_HUB_FUNCTIONS];
    struct vr_matrix functions = vr_columns_of(tracing->block.rows.functions, 0, count);

    if (memcmp(coefficients, none, count * sizeof *none) != 0) // NOLINT: -0 does no harm
        vr_multiply(1, functions, vr_dense(coefficients, count, 1), 1,
                    vr_dense(reach(tracing, place, WEIGHT), functions.rows, 1));
}

static void trace_node(const struct tracing *tracing, size_t index, double *values)
{
    const struct vr_node *node = &tracing->model->nodes[index];
    struct vr_node_motion motion = motion_of(tracing->model, &tracing->block, index);
    size_t rows = motion.betas.rows;

    pass_on(tracing, node->place, RESPONSE, motion.by_parents, &node->parents);
    pass_on(tracing, node->place, RESPONSE, motion.by_hubs, &tracing->model->basis.hubs);
    pass_on(tracing, node->place, WEIGHT, motion.betas, &node->parents);
    if (!has(tracing, node->place, RESPONSE) || !has(tracing, node->place, WEIGHT))
        return;

    double *weight = reach(tracing, node->place, WEIGHT);
    vr_multiply_each(rows, motion.variance, weight, weight);
    vr_add_each_product(rows, weight, reach(tracing, node->place, RESPONSE), values);
}

static void field_along(const struct vr_field *field, const double *direction, double *values)
{
    const struct tailored *self = field->set->self;
    const struct vr_hub_model *model = &self->model;
    const struct vr_columns *hubs = &model->basis.hubs;
    const double *reserve = field->coefficients + hubs->count * self->common;
    struct tracing tracing = {model, block_of(self, field->rows), field->work};
    size_t rows = field->rows->count, each = field->set->each;

    vr_fill(self->stein.frame.dim, 0, tracing.reached);
    vr_fill(rows, 0, values);
    for (size_t j = 0; j < model->count; j++) {
        size_t place = model->nodes[j].place;

        add_weight(&tracing, place, reserve + j * each, each);
        if (direction[place] != 0)
            vr_add_scaled(rows, direction[place], tracing.block.rows.functions.values,
                          reach(&tracing, place, RESPONSE));
        if (tracing.reached[place] != 0)
            trace_node(&tracing, j, values);
    }
    for (size_t k = 0; k < hubs->count; k++) {
        size_t place = hubs->at[k];

        if (direction[place] == 0 && !has(&tracing, place, RESPONSE))
            continue;

        double *response = reach(&tracing, place, RESPONSE);
        apply_wall(&tracing.block, place, response);
        vr_add_scaled(rows, direction[place], tracing.block.rows.functions.values, response);
        add_weight(&tracing, place, field->coefficients + k * self->common, self->common);
        vr_add_each_product(rows, reach(&tracing, place, WEIGHT), response, values);
    }
}

static void name_control(const struct vr_set *set, size_t control, struct vr_text *name)
{
    const struct tailored *self = set->self;
    const struct vr_hub_model *model = &self->model;
    size_t common = set->count - vr_set_reserve(set);

    if (control < common) {
        vr_hub_function_name(&model->basis, control % self->common, name);
        vr_text_printf(name, "@%zu", model->basis.hubs.at[control / self->common] + 1);
    } else {
        vr_hub_function_name(&model->basis, (control - common) % set->each, name);
        vr_text_printf(name, "@%zu", model->nodes[(control - common) / set->each].place + 1);
    }
}

static int open_set(struct vr_set *set, struct vr_draws *draws, struct vr_scope *scope)
{
    struct tailored *self = set->self = VR_NEW(scope, struct tailored, 1);
    struct vr_columns found;
    size_t common = MOST_COMMON, each = MOST_EACH;

    if (self == NULL || vr_study_open(set, draws, &self->stein, &found, scope) != 0 ||
        vr_hub_model_read(&self->model, &self->stein, &found, &set->recipe, scope) != 0 ||
        vr_meta_count(&set->recipe, "common", VR_MOST_HUBS, MOST_COMMON, &common, scope) != 0 ||
        vr_meta_count(&set->recipe, "each", 1, MOST_EACH, &each, scope) != 0)
        return -1;

    const struct vr_hub_model *model = &self->model;
    for (size_t j = 0; j < model->count; j++)
        vr_columns_add(&set->owners, self->stein.coordinates.at[model->nodes[j].place], scope);
    self->common = vr_min(model->basis.count, common / model->basis.hubs.count);
    set->each = vr_min(model->basis.count, each);
    set->count = model->basis.hubs.count * self->common + vr_set_reserve(set);
    set->needs.scratch += count_scratch(self);
    set->label = "tailored to the hierarchy";
    set->evaluate = evaluate;
    set->name = name_control;
    set->field = field_along;
    return 0;
}

static const struct vr_ladder ladders[] = {
    {.turn = 170,
     .conditions = VR_IF_EXACT_TARGET | VR_IF_GRADIENTS | VR_IF_ROOM_TO_GAIN,
     .first = 1,
     .last = 1,
     .least_coordinates = 6,
     .allowance = 1e11},
    {0},
};

const struct vr_family vr_family_tailored = {
    .name = "tailored",
    .settings = "",
    .assumes_support = true,
    .ladders = ladders,
    .plan = plan,
    .open = open_set,
    .check = vr_study_check,
};
