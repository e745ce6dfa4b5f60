#include "control/transition.h"

#include "base/nearest.h"
#include "io/stream/stream.h"
#include "model/data.h"

int vr_transition_plan(const struct vr_draws *draws, const struct vr_meta *settings,
                       struct vr_meta *recipe, struct vr_scope *scope)
{
    const char *path = vr_meta_get(settings, "cov"), *sampler = vr_meta_get(settings, "sampler");
    size_t dim = draws->roles.state.count;
    struct vr_strings samplers = vr_normal_step_samplers(scope);
    double step = 1;

    if ((sampler != NULL && vr_choose("sampler", sampler, &samplers, scope) == VR_NONE) ||
        vr_meta_positive(settings, "step", &step, scope) != 0)
        return -1;
    vr_meta_copy(recipe, settings, "sampler");
    vr_meta_copy(recipe, settings, "step");
    if (path == NULL || dim == 0)
        return 0;

    const double *factor = vr_read_covariance_factor(path, &dim, scope);
    double *matrix = factor != NULL ? VR_NEW(scope, double, (dim * dim)) : NULL;
    if (matrix == NULL)
        return -1;
    vr_multiply(1, vr_dense(factor, dim, dim), vr_transposed(vr_dense(factor, dim, dim)), 0,
                vr_dense(matrix, dim, dim));
    vr_meta_add_numbers(recipe, "preconditioner", matrix, dim * dim);
    /* A proposal's whole covariance may be given in place of a step and a shape. */
    if (vr_meta_get(settings, "step") == NULL && vr_meta_get(&draws->roles.meta, "step") == NULL)
        vr_meta_set(recipe, "step", "1");
    return 0;
}

static const char *alternative(const struct vr_roles *roles)
{
    if (roles->grad != NULL)
        return "-m stein works on this chain";
    return roles->lp != VR_NONE ? "try -m ratio, or add gradients with vr-grad for -m stein"
                                : "add gradients with vr-grad for -m stein";
}

struct opening {
    const char *method;
    const struct vr_meta *recipe;
    const struct vr_draws *draws;
    struct vr_needs *needs;
    struct vr_scope *scope;
};

static int lacks(const struct opening *opening, const char *what)
{
    return vr_unsuited(opening->scope, "%s needs %s; %s", opening->method, what,
                       alternative(&opening->draws->roles));
}

static const struct vr_meta *holder_of(const struct opening *opening, const char *key)
{
    return vr_meta_get(opening->recipe, key) != NULL ? opening->recipe
                                                     : &opening->draws->roles.meta;
}

static int read_sampler(struct vr_transition *transition, const struct opening *opening)
{
    static const char *const keys[] = {"sampler", "step", "preconditioner"};
    const struct vr_roles *roles = &opening->draws->roles;
    const char *name = vr_meta_get(holder_of(opening, "sampler"), "sampler"),
               *thin = vr_meta_get(&roles->meta, "thin");

    for (size_t i = 0; i < VR_LENGTH(keys); i++)
        if (vr_meta_is(holder_of(opening, keys[i]), keys[i], VR_MIXED))
            return vr_unsuited(
                opening->scope,
                "%s needs one %s for all the chains, and theirs differ; give --per-chain",
                opening->method, keys[i]);
    transition->move = name == NULL && roles->prop != NULL ? VR_RWM : vr_sampler_named(name)->move;
    if (transition->move == VR_OTHER_MOVE)
        return lacks(opening, vr_format(opening->scope,
                                        "the steps of a known sampler (rwm, mala, ula or euler), "
                                        "and this chain's sampler is %s",
                                        name != NULL ? name : "unknown"));
    if (thin != NULL && !vr_equal(thin, "1"))
        return lacks(opening, "every step, and this chain was thinned");
    return 0;
}

static int read_step(struct vr_transition *transition, const struct opening *opening)
{
    const struct vr_meta *holder = holder_of(opening, "preconditioner");
    struct vr_scope *scope = opening->scope;
    size_t dim = transition->dim;

    if (vr_meta_positive(holder_of(opening, "step"), "step", &transition->step, scope) != 0)
        return vr_fail(scope, "in its # lines, %s", scope->context->message);
    if (transition->step == 0 && (vr_is_metropolis(transition) || transition->stepsize == VR_NONE))
        return vr_unsuited(scope,
                           "%s needs the step of the proposals; give -p step=H, and -p cov=FILE "
                           "unless their covariance is H times the identity",
                           opening->method);
    if (vr_meta_get(holder, "preconditioner") == NULL ||
        vr_meta_is(holder, "preconditioner", "identity"))
        return 0;
    transition->covariance = vr_meta_numbers(holder, "preconditioner", dim * dim, scope);
    if (transition->covariance == NULL)
        return vr_fail(scope, "in its # lines, %s", scope->context->message);
    transition->factor = VR_NEW(scope, double, (dim * dim));
    if (transition->factor == NULL)
        return -1;
    memcpy(transition->factor, transition->covariance, dim * dim * sizeof(double));
    return vr_factor_covariance(transition->factor, dim, "the preconditioner", scope);
}

static size_t need_if_there(const struct opening *opening, const size_t *columns, size_t count)
{
    return columns == NULL || *columns == VR_NONE
               ? VR_NONE
               : vr_need(opening->needs, columns, count, opening->scope);
}

static int need_diffusion(struct vr_transition *transition, const struct opening *opening)
{
    size_t dim = transition->dim;

    transition->diffusion = opening->needs->columns.count;
    for (size_t i = 0; i < dim * dim; i++) {
        const char *name = vr_format(opening->scope, "diffusion_%s_%zu",
                                     vr_state_name(opening->draws, i / dim), i % dim + 1);
        size_t column = vr_table_find(opening->draws->table, name);

        if (need_if_there(opening, &column, 1) == VR_NONE)
            return lacks(opening,
                         vr_format(opening->scope,
                                   "the diffusion at each state, and there is no column %s", name));
    }
    return 0;
}

int vr_transition_open(struct vr_transition *transition, const char *method,
                       const struct vr_meta *recipe, const struct vr_draws *draws,
                       struct vr_needs *needs, struct vr_scope *scope)
{
    const struct opening opening = {
        .method = method, .recipe = recipe, .draws = draws, .needs = needs, .scope = scope};
    const struct vr_roles *roles = &draws->roles;
    size_t dim = roles->state.count;

    *transition = (struct vr_transition){.dim = dim, .diffusion = VR_NONE};
    if (read_sampler(transition, &opening) != 0)
        return -1;

    bool metropolis = vr_is_metropolis(transition);
    vr_need(needs, roles->state.at, dim, scope);
    transition->pull = need_if_there(&opening,
                                     transition->move == VR_EULER ? roles->drift
                                     : transition->move == VR_RWM ? NULL
                                                                  : roles->grad,
                                     dim);
    transition->stepsize = need_if_there(&opening, &roles->stepsize, 1);
    transition->noise = need_if_there(&opening, roles->noise, dim);
    transition->uniform = need_if_there(&opening, &roles->uniform, 1);
    transition->proposal = need_if_there(&opening, metropolis ? roles->prop : NULL, dim);
    transition->acceptance = need_if_there(&opening, metropolis ? &roles->accept : NULL, 1);
    if (metropolis && (transition->proposal == VR_NONE || transition->acceptance == VR_NONE))
        return lacks(&opening, "each proposal and its acceptance probability, as prop_NAME "
                               "(declared by vr-cat --has prop) and accept_stat__");
    if (!metropolis && transition->noise == VR_NONE)
        return lacks(&opening,
                     "the noise of each step, as noise_NAME (vr-sample --emit grad,noise)");
    if (transition->move != VR_RWM && transition->pull == VR_NONE)
        return lacks(&opening,
                     transition->move == VR_EULER
                         ? "the drift at each state, as drift_NAME"
                         : "the gradient at each state, as grad_NAME, for the mean of its step");
    if (metropolis && roles->weight != VR_NONE)
        return lacks(&opening, "a Metropolis chain without weights");
    if (transition->move == VR_EULER && need_diffusion(transition, &opening) != 0)
        return -1;
    return read_step(transition, &opening);
}

void vr_transition_mean(const struct vr_transition *transition, const struct vr_rows *rows,
                        struct vr_matrix mean)
{
    size_t dim = transition->dim;
    bool shaped = transition->covariance != NULL && transition->move != VR_EULER;
    double share = transition->move == VR_EULER ? 1 : 0.5;

    if (transition->move != VR_RWM && shaped)
        vr_multiply(1, vr_block_of(rows, vr_input(rows, transition->pull), dim),
                    vr_dense(transition->covariance, dim, dim), 0, mean);
    for (size_t j = 0; j < dim; j++) {
        const double *x = vr_input(rows, j);
        double *out = vr_column(mean, j);

        if (transition->move == VR_RWM) {
            memcpy(out, x, rows->count * sizeof *x);
            continue;
        }

        const double *pull = shaped ? out : vr_input(rows, transition->pull + j);
        for (size_t r = 0; r < rows->count; r++)
            out[r] = x[r] + share * vr_step_at(transition, rows, r) * pull[r];
    }
}
