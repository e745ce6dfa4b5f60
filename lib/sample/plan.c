#include "sample/plan.h"

#include <string.h>

#include "base/nearest.h"
#include "model/registry.h"
#include "sample/laplace.h"
#include "sample/registry.h"
#include "sample/tune.h"

enum preconditioning { NONE, LAPLACE, ADAPT, DIAGONAL };
enum { LEAST_TUNING = 200, USUAL_DEPTH = 10, MOST_DEPTH = 30 };

static int open_target(const struct vr_sample_request *request, struct vr_plan *plan,
                       struct vr_scope *scope)
{
    if (request->drift != NULL || request->diffusion != NULL)
        return vr_misuse(scope, "--drift and --diffusion go with -s euler");

    const struct vr_target *target = vr_target_open(&request->target, scope);
    if (target == NULL)
        return -1;
    if (plan->kernel.traits->independent && target->kind->draw == NULL)
        return vr_misuse(scope, "the %s target has no exact draws; give -s mala",
                         target->kind->name);
    if (target->kind->walled && plan->kernel.traits->biased)
        return vr_misuse(scope, "-s %s would step out of the %s target; give -s iid or rwm",
                         request->sampler, target->kind->name);
    plan->kernel.target = target;
    plan->kernel.dim = target->dim;
    plan->names = target->names;
    plan->start = target->start;
    return 0;
}

static int open_sde(const struct vr_sample_request *request, struct vr_plan *plan,
                    struct vr_scope *scope)
{
    const struct vr_target_request *wanted = &request->target;

    if (request->drift == NULL || request->step == 0 || wanted->name != NULL ||
        wanted->logp != NULL || wanted->data != NULL)
        return vr_misuse(scope, "-s euler takes --drift, --diffusion and --step, and no target");

    const struct vr_sde *sde = vr_sde_open(
        request->drift, request->diffusion != NULL ? request->diffusion : "1", wanted, scope);
    if (sde == NULL)
        return -1;
    plan->kernel.sde = sde;
    plan->kernel.dim = sde->dim;
    plan->names = sde->names;
    plan->start = sde->start;
    return 0;
}

static int choose_records(const char *emit, struct vr_plan *plan, struct vr_scope *scope)
{
    const struct vr_kernel *kernel = &plan->kernel;
    struct vr_strings names = {.scope = scope}, asked = {.scope = scope};
    bool *const flags[] = {&plan->emit_gradient, &plan->emit_noise, &plan->emit_proposal};
    const bool possible[] = {kernel->target != NULL, kernel->traits->move != VR_OTHER_MOVE,
                             vr_is_metropolis_move(kernel->traits->move)};
    bool walled = kernel->target != NULL && kernel->target->kind->walled;

    vr_strings_split(&names, "grad noise prop none", " ");
    vr_strings_split(&asked, emit != NULL ? emit : "", ", ");
    for (size_t i = 0; i < VR_LENGTH(flags); i++)
        *flags[i] = emit == NULL && possible[i] && !(walled && flags[i] == &plan->emit_gradient);
    for (size_t k = 0; k < asked.count; k++) {
        size_t i = vr_choose("record", asked.items[k], &names, scope);

        if (i == VR_NONE)
            return vr_blame(scope, "--emit");
        if (i < VR_LENGTH(flags) && !possible[i])
            return vr_misuse(scope, "-s %s has no %s to emit; leave it out", kernel->sampler->name,
                             names.items[i]);
        if (i < VR_LENGTH(flags))
            *flags[i] = true;
    }
    plan->kernel.gradients = plan->emit_gradient || kernel->sampler->uses_gradient;
    return 0;
}

static size_t choose_preconditioning(const struct vr_sample_request *request,
                                     const struct vr_kernel *kernel, struct vr_scope *scope)
{
    const struct vr_target_kind *kind = kernel->target->kind;
    struct vr_strings names = {.scope = scope};

    vr_strings_split(&names, "none laplace adapt diagonal", " ");
    if (request->precondition != NULL)
        return vr_choose("preconditioner", request->precondition, &names, scope);
    if (request->step > 0)
        return NONE;
    /* The mode of a hierarchical model lies down a funnel, and says little of the rest. */
    if (kernel->sampler->hamiltonian)
        return kind->near_normal && kind->concave ? LAPLACE : DIAGONAL;
    return kind->near_normal ? LAPLACE : ADAPT;
}

/* Past the limit an unadjusted chain overshoots the mode by more at each step. */
static int check_stability(const struct vr_kernel *kernel, const struct vr_laplace *laplace,
                           struct vr_scope *scope)
{
    double limit = 4 / vr_laplace_stiffness(laplace, kernel->factor, kernel->dim, scope);

    if (kernel->step < limit)
        return 0;
    return vr_fail(scope,
                   "with a step of %g the chain diverges from the mode, where only a step under "
                   "%.3g is stable; try --step %.2g, or -s mala",
                   kernel->step, limit, limit / 4);
}

static int tune_kernel(const struct vr_sample_request *request, struct vr_plan *plan,
                       struct vr_scope *scope)
{
    struct vr_kernel *kernel = &plan->kernel;
    const struct vr_target *target = kernel->target;
    size_t how = choose_preconditioning(request, kernel, scope);
    bool from_mode = how == LAPLACE || how == ADAPT;
    enum vr_adaptation adapt = how == ADAPT      ? VR_ADAPT_COVARIANCE
                               : how == DIAGONAL ? VR_ADAPT_SCALES
                                                 : VR_ADAPT_NOTHING;
    struct vr_laplace laplace = {.mode = target->start};

    if (how == VR_NONE ||
        ((from_mode || target->kind->concave) && vr_laplace_find(target, &laplace, scope) != 0))
        return -1;
    if (how == LAPLACE && !laplace.found)
        return vr_fail(scope, "no regular mode was found from the start; give another with -p "
                              "start=X1,X2,..., or --precondition adapt");
    kernel->factor = from_mode ? laplace.factor : NULL;

    double *start = VR_NEW(scope, double, kernel->dim);
    bool given = vr_meta_get(&request->target.settings, "start") != NULL;
    if (start == NULL)
        return -1;
    memcpy(start, laplace.mode, kernel->dim * sizeof *start);
    kernel->acceptance = request->acceptance > 0 ? request->acceptance
                                                 : kernel->sampler->best_acceptance(kernel->dim);
    if ((request->step == 0 || adapt != VR_ADAPT_NOTHING) &&
        vr_tune(kernel, adapt, vr_max(request->warmup, LEAST_TUNING), request->seed, start,
                scope) != 0)
        return -1;
    plan->start = given ? target->start : start;
    if (kernel->traits->biased && target->kind->concave && request->decay == 0)
        return check_stability(kernel, &laplace, scope);
    return 0;
}

static int plan_trajectories(const struct vr_sample_request *request, struct vr_kernel *kernel,
                             struct vr_scope *scope)
{
    if (!kernel->sampler->hamiltonian && (request->acceptance > 0 || request->most_depth > 0 ||
                                          vr_equal(request->precondition, "diagonal")))
        return vr_misuse(
            scope, "--adapt-delta, --max-treedepth and --precondition diagonal go with -s nuts");
    if (request->acceptance > 0 && request->step > 0)
        return vr_misuse(scope, "--adapt-delta tunes the step, and --step fixes it; give only one");
    if (request->most_depth > MOST_DEPTH)
        return vr_misuse(scope, "--max-treedepth can be at most %d", MOST_DEPTH);
    kernel->most_depth = request->most_depth > 0 ? request->most_depth : USUAL_DEPTH;
    return 0;
}

int vr_plan_make(const struct vr_sample_request *request, struct vr_plan *plan,
                 struct vr_scope *scope)
{
    const struct vr_sampler *sampler = vr_sampler_find(request->sampler, scope);
    const struct vr_sampler_traits *traits = vr_sampler_named(request->sampler);

    *plan =
        (struct vr_plan){.kernel = {.sampler = sampler, .traits = traits, .step = request->step}};
    if (sampler == NULL || plan_trajectories(request, &plan->kernel, scope) != 0)
        return -1;
    if (request->decay > 0 && (!traits->biased || request->step == 0 || request->decay > 1))
        return vr_misuse(
            scope, "--step-decay takes a power up to 1, and goes with --step and -s ula or euler");
    if (sampler->best_acceptance == NULL &&
        (request->precondition != NULL && !vr_equal(request->precondition, "none")))
        return vr_misuse(scope, "-s %s takes no preconditioner; leave it out", sampler->name);
    if (traits->independent && request->step > 0)
        return vr_misuse(scope, "-s %s takes no step; leave it out", sampler->name);
    if ((traits->move == VR_EULER ? open_sde : open_target)(request, plan, scope) != 0 ||
        choose_records(request->emit, plan, scope) != 0)
        return -1;
    return sampler->best_acceptance != NULL ? tune_kernel(request, plan, scope) : 0;
}
