#include "chain/stan/unconstrain.h"

#include <string.h>

#include <math.h>

#include "chain/stan/elements.h"
#include "chain/stan/metric.h"
#include "chain/state.h"
#include "io/table/metadata.h"
#include "io/table/own_names.h"

struct job {
    struct vr_table *table;
    struct vr_stan_elements *all; /* of each parameter */
    struct vr_stan_state *state;
    struct vr_scope *scope;
};

/* An element's draws, and those of its lower and upper bound, offset and multiplier. */
struct element {
    const struct vr_stan_elements *of;
    size_t place, indices[VR_MOST_STAN_AXES];
    double *values, *constraints[VR_STAN_CONSTRAINTS];
};

/* A whole container goes element by element with the last axes of what it constrains. */
static size_t referred_column(const struct job *job, const struct element *element,
                              const struct vr_stan_reference *reference)
{
    const struct vr_stan_elements *other = &job->all[reference->parameter];
    const struct vr_stan_parameter *parameter = element->of->parameter;
    size_t rank = other->parameter->rank;
    bool whole = reference->index_count == 0;
    bool fits = other->columns.count > 0 && (!whole || rank <= parameter->rank);
    size_t skipped = fits && whole ? parameter->rank - rank : 0;

    for (size_t k = 0; fits && k < rank; k++)
        fits = whole ? other->sizes[k] == element->of->sizes[skipped + k]
                     : reference->indices[k] < other->sizes[k];
    if (fits)
        return other->columns
            .at[vr_stan_place_of(other, whole ? element->indices + skipped : reference->indices)];
    vr_fail(job->scope,
            "%s: the columns of %s do not fit its use in the declaration of %s; give the program "
            "of this run",
            parameter->place, other->parameter->name, parameter->name);
    return VR_NONE;
}

static double *evaluate(const struct job *job, const struct element *element,
                        const struct vr_stan_expression *expression, double fallback,
                        struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    const double *inputs[VR_MOST_STAN_STEPS];
    double *values = VR_NEW(scope, double, job->table->rows);

    for (size_t i = 0; i < expression->reference_count; i++) {
        size_t column = referred_column(job, element, &expression->references[i]);

        if (column == VR_NONE || (inputs[i] = vr_table_load(job->table, column, &local)) == NULL)
            return NULL;
    }
    for (size_t r = 0; values != NULL && r < job->table->rows; r++)
        values[r] = vr_stan_expression_value(expression, inputs, r, fallback);
    return values;
}

/* In an ordered vector, each element is the lower bound of the next. */
static int load(const struct job *job, struct element *element, struct vr_scope *scope)
{
    const struct vr_stan_parameter *parameter = element->of->parameter;
    const size_t *column = &element->of->columns.at[element->place];
    const double fallbacks[] = {parameter->order == VR_POSITIVE_ORDERED ? 0 : -INFINITY, INFINITY,
                                0, 1};

    vr_stan_indices_at(element->of, element->place, element->indices);
    for (size_t c = 0; c < VR_STAN_CONSTRAINTS; c++) {
        bool follows = c == VR_LOWER && parameter->order != VR_UNORDERED &&
                       element->indices[parameter->rank - 1] > 0;

        element->constraints[c] =
            follows ? vr_table_load(job->table, column[-1], scope)
                    : evaluate(job, element, &parameter->constraints[c], fallbacks[c], scope);
        if (element->constraints[c] == NULL)
            return -1;
    }
    element->values = vr_table_load(job->table, *column, scope);
    return element->values == NULL ? -1 : 0;
}

/* Stan's reference manual, "Constraint transforms". */
static double unconstrained(const struct element *element, size_t row)
{
    double x = element->values[row], lower = element->constraints[VR_LOWER][row],
           upper = element->constraints[VR_UPPER][row];

    if (lower == -INFINITY && upper == INFINITY)
        return (x - element->constraints[VR_OFFSET][row]) /
               element->constraints[VR_MULTIPLIER][row];
    if (lower == -INFINITY)
        return log(upper - x);
    return log(x - lower) - (upper == INFINITY ? 0 : log(upper - x));
}

static int reject_draw(const struct job *job, const struct element *element, size_t row)
{
    const struct vr_stan_parameter *parameter = element->of->parameter;
    double x = element->values[row], lower = element->constraints[VR_LOWER][row],
           upper = element->constraints[VR_UPPER][row];
    const char *draw =
        vr_format(job->scope, "%s: %s is %.15g", vr_table_place(job->table, row, job->scope),
                  vr_table_name(job->table, element->of->columns.at[element->place]), x);

    /* Rounding to six digits can take a draw past a bound that has more, such as pi(). */
    if (isfinite(x) && fmin(fabs(x - lower), fabs(x - upper)) <= 1e-5 * fabs(x))
        return vr_fail(
            job->scope,
            "%s, which rounding has put on its %s; run Stan with more digits (sig_figs), "
            "or with a diagnostic_file for each chain",
            draw, parameter->order != VR_UNORDERED ? "neighbour or bound" : "bound");
    return vr_fail(job->scope,
                   "%s, which its declaration at %s does not allow; give the program of this run",
                   draw, parameter->place);
}

static int add_coordinate(const struct job *job, const struct vr_stan_elements *of, size_t place)
{
    VR_LOCAL(local, job->scope);
    struct vr_table *table = job->table;
    struct element element = {.of = of, .place = place};
    size_t source = of->columns.at[place];
    const char *name = vr_record_name(table, "unc", vr_table_name(table, source), table->scope);
    bool changed = false;

    if (load(job, &element, &local) != 0)
        return -1;
    for (size_t r = 0; r < table->rows; r++) {
        double value = unconstrained(&element, r);

        if (!isfinite(value))
            return reject_draw(job, &element, r);
        changed |= value != element.values[r];
        element.values[r] = value;
    }
    job->state->transformed |= changed;
    if (vr_columns_add(&job->state->sources, source, job->scope) != 0 ||
        vr_columns_add(&job->state->columns, table->width, job->scope) != 0 ||
        (changed ? vr_table_add_column(table, name) : vr_table_link(table, name, table, source)) !=
            0)
        return -1;
    return changed ? vr_table_fill(table, table->width - 1, element.values, table->rows) : 0;
}

/* A parameter without columns may be empty, or may have been left out of the file. */
static int confirm_empty(const struct job *job, const struct vr_stan_program *program)
{
    for (size_t p = 0; p < program->count; p++) {
        const struct vr_stan_parameter *parameter = &program->parameters[p];
        bool certain = job->all[p].columns.count > 0 ||
                       (vr_stan_metric_size(job->table) > 0 && job->state->columns.count > 0);

        for (size_t k = 0; k < parameter->rank; k++)
            certain |= parameter->sizes[k] == 0;
        if (!certain)
            return vr_fail(job->scope,
                           "%s: %s has no column in %s; give every column of the parameters, or if "
                           "it is empty, take it out of a copy of the program",
                           parameter->place, parameter->name, vr_table_source(job->table));
    }
    return 0;
}

static int add_coordinates(struct job *job, const struct vr_stan_program *program)
{
    job->all = VR_NEW(job->scope, struct vr_stan_elements, program->count);
    if (job->all == NULL)
        return -1;
    for (size_t p = 0; p < program->count; p++)
        if (vr_stan_elements_find(&job->all[p], &program->parameters[p], job->table, job->scope) !=
            0)
            return -1;
    for (size_t p = 0; p < program->count; p++)
        for (size_t place = 0; place < job->all[p].columns.count; place++)
            if (add_coordinate(job, &job->all[p], place) != 0)
                return -1;
    return confirm_empty(job, program);
}

static bool has_own_state(const struct vr_table *table, const struct vr_roles *roles)
{
    const char *first = roles->state.count > 0 ? vr_table_name(table, roles->state.at[0]) : "";

    return roles->grad != NULL && vr_starts_with(first, "unc_") && strchr(first, '(') == NULL;
}

int vr_stan_unconstrain(struct vr_table *table, const char *path, struct vr_stan_state *state,
                        struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct job job = {.table = table, .state = state, .scope = scope};
    struct vr_stan_program program;
    struct vr_roles roles;

    *state = (struct vr_stan_state){0};
    if (vr_stan_program_read(&program, path, &local) != 0 ||
        vr_roles_find(table, &roles, &local) != 0)
        return -1;
    if (program.drops_constants != NULL)
        vr_table_set_meta(table, VR_DROPS_CONSTANTS, vr_printable(&local, program.drops_constants));
    if (has_own_state(table, &roles))
        return 0;
    if (!vr_declares(&roles.meta, "unc"))
        vr_declare_own_names(table, "unc", true);
    if (add_coordinates(&job, &program) != 0 ||
        vr_stan_check_program(table, state, program.name, scope) != 0)
        return -1;
    vr_declare_prefix(table, "unc", true);
    vr_declare_state(table, &state->columns);
    vr_table_set_meta(table, "sampler", "stan");
    return 0;
}
