/* The Euler scheme of an SDE: x + H drift + sqrt(H) diffusion Z. */
#include <math.h>

#include "sample/sampler.h"
#include "stats/linalg.h"

static int propose(struct vr_walker *walker, struct vr_scope *scope)
{
    size_t dim = walker->kernel->dim;

    vr_sde_evaluate(walker->kernel->sde, walker->here.x, walker->drift, walker->diffusion);
    if (isnan(vr_sum(dim, walker->drift) + vr_sum(dim * dim, walker->diffusion)))
        return vr_fail(scope,
                       "the drift or diffusion is NaN at %s; define it everywhere, as with "
                       "sqrt(max(x1,0)), or give a smaller --step or another -p start",
                       vr_show_point(walker->here.x, dim, scope));
    vr_draw_noise(walker);
    for (size_t j = 0; j < dim; j++)
        walker->proposal.x[j] =
            walker->here.x[j] + walker->step * walker->drift[j] +
            sqrt(walker->step) * vr_dot(dim, walker->diffusion + j * dim, walker->noise);
    walker->accepted = true;
    return vr_check_divergence(walker, scope);
}

const struct vr_sampler vr_sampler_euler = {.name = "euler", .propose = propose};
