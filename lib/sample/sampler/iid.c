/* Exact, independent draws. */
#include "sample/sampler.h"

static int propose(struct vr_walker *walker, struct vr_scope *scope)
{
    const struct vr_target *target = walker->kernel->target;

    target->kind->draw(target, walker->random, walker->proposal.x);
    walker->accepted = true;
    return vr_evaluate_proposal(walker, walker->kernel->gradients, scope);
}

const struct vr_sampler vr_sampler_iid = {.name = "iid", .propose = propose};
