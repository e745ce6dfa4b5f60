#include "sample/plan.h"

#include <string.h>

#include "base/nearest.h"
#include "sample/laplace.h"
#include "sample/tune.h"

enum preconditioning { NONE, LAPLACE, ADAPT };
enum { LEAST_TUNING = 200 };

static int open_model(const struct vr_sample_request *request, struct vr_plan *plan,
                      struct vr_scope *scope)
{
    struct vr_kernel *kernel = &plan->kernel;
    const struct vr_target_request *wanted = &request->target;

    if (!kernel->sampler->uses_sde) {
        if (request->drift != NULL || request->diffusion != NULL)
            return vr_misuse(scope, "--drift and --diffusion go with -s euler");
        if ((kernel->target = vr_target_open(wanted, scope)) == NULL)
            return -1;
        kernel->dim = kernel->target->dim;
        plan->names = kernel->target->names;
        plan->start = kernel->target->start;
        if (kernel->sampler->exact && kernel->target->kind->draw == NULL)
            return vr_misuse(scope, "the %s target has no exact draws; give -s mala",
                             kernel->target->kind->name);
        return 0;
    }
    if (request->drift == NULL || request->step == 0 || wanted->name != NULL ||
        wanted->logp != NULL || wanted->data != NULL)
        return vr_misuse(scope, "-s euler takes --drift, --diffusion and --step, and no target");
    kernel->sde = vr_sde_open(request->drift, request->diffusion != NULL ? request->diffusion : "1",
                              wanted, scope);
    if (kernel->sde == NULL)
        return -1;
    kernel->dim = kernel->sde->dim;
    plan->names = kernel->sde->names;
    plan->start = kernel->sde->start;
    return 0;
}

static int choose_records(const char *emit, struct vr_plan *plan, struct vr_scope *scope)
{
    const struct vr_kernel *kernel = &plan->kernel;
    struct vr_strings names = {.scope = scope}, asked = {.scope = scope};
    bool *const flags[] = {&plan->emit_gradient, &plan->emit_noise, &plan->emit_proposal};
    const bool possible[] = {kernel->target != NULL, !kernel->sampler->exact,
                             kernel->sampler->metropolis};
    /* A flat density's gradient of 0 says nothing of the walls that hold the mass. */
    bool flat = kernel->target != NULL && vr_starts_with(kernel->target->kind->name, "uniform");

    vr_strings_split(&names, "grad noise prop none", " ");
    vr_strings_split(&asked, emit != NULL ? emit : "", ", ");
    for (size_t i = 0; i < VR_LENGTH(flags); i++)
        *flags[i] = emit == NULL && possible[i] && !(flat && i == 0);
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
                                     const struct vr_target *target, struct vr_scope *scope)
{
    struct vr_strings names = {.scope = scope};

    vr_strings_split(&names, "none laplace adapt", " ");
    if (request->precondition != NULL)
        return vr_choose("preconditioner", request->precondition, &names, scope);
    return request->step > 0 ? NONE : target->kind->near_normal ? LAPLACE : ADAPT;
}

/* Past this step an unadjusted chain overshoots the mode by more each time, even if it stays
 * finite. */
static int check_stability(const struct vr_kernel *kernel, const struct vr_laplace *laplace,
                           struct vr_scope *scope)
{
    double limit = 4 / vr_laplace_stiffness(laplace, kernel->factor, kernel->dim, scope);

    if (kernel->step < limit)
        return 0;
    return vr_fail(scope,
                   "with a step of %g the chain diverges from the mode, where only a step "
                   "under %.3g is stable; try --step %.2g, or -s mala",
                   kernel->step, limit, limit / 4);
}

static int tune_kernel(const struct vr_sample_request *request, struct vr_plan *plan,
                       struct vr_scope *scope)
{
    struct vr_kernel *kernel = &plan->kernel;
    const struct vr_target *target = kernel->target;
    size_t how = choose_preconditioning(request, target, scope);
    struct vr_laplace laplace = {.mode = target->start};

    if (how == VR_NONE ||
        ((how != NONE || target->kind->concave) && vr_laplace_find(target, &laplace, scope) != 0))
        return -1;
    if (how == LAPLACE && !laplace.found)
        return vr_fail(scope, "no regular mode was found from the start; give another with -p "
                              "start=X1,X2,..., or --precondition adapt");
    kernel->factor = how != NONE ? laplace.factor : NULL;

    double *start = VR_NEW(scope, double, kernel->dim);
    bool given = vr_meta_get(&request->target.settings, "start") != NULL;
    if (start == NULL)
        return -1;
    memcpy(start, laplace.mode, kernel->dim * sizeof *start);
    if ((request->step == 0 || how == ADAPT) &&
        vr_tune(kernel, how == ADAPT, vr_max(request->warmup, LEAST_TUNING), request->seed, start,
                scope) != 0)
        return -1;
    plan->start = given ? target->start : start;
    if (!kernel->sampler->metropolis && target->kind->concave && request->decay == 0)
        return check_stability(kernel, &laplace, scope);
    return 0;
}

int vr_plan_make(const struct vr_sample_request *request, struct vr_plan *plan,
                 struct vr_scope *scope)
{
    const struct vr_sampler *sampler = vr_sampler_find(request->sampler, scope);

    *plan = (struct vr_plan){.kernel = {.sampler = sampler, .step = request->step}};
    if (sampler == NULL)
        return -1;
    if (request->decay > 0 &&
        (sampler->exact || sampler->metropolis || request->step == 0 || request->decay > 1))
        return vr_misuse(
            scope, "--step-decay takes a power up to 1, and goes with --step and -s ula or euler");
    if (sampler->best_acceptance == NULL &&
        (request->precondition != NULL && !vr_equal(request->precondition, "none")))
        return vr_misuse(scope, "-s %s takes no preconditioner; leave it out", sampler->name);
    if (sampler->exact && request->step > 0)
        return vr_misuse(scope, "-s %s takes no step; leave it out", sampler->name);
    if (open_model(request, plan, scope) != 0 || choose_records(request->emit, plan, scope) != 0)
        return -1;
    return sampler->best_acceptance != NULL ? tune_kernel(request, plan, scope) : 0;
}
