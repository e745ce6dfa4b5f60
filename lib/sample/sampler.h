/* One step of a chain. A sampler is a file in sampler/, and a line in io/table/samplers.h. */
#ifndef VR_SAMPLE_SAMPLER_H
#define VR_SAMPLE_SAMPLER_H

#include "io/table/samplers.h"
#include "model/sde.h"
#include "model/target.h"

/* What all the chains of a run share. */
struct vr_kernel {
    const struct vr_sampler *sampler;
    const struct vr_sampler_traits *traits;
    const struct vr_target *target; /* NULL with an SDE */
    const struct vr_sde *sde;
    size_t dim;
    double step;
    const double *factor; /* L, where the preconditioner is L L'; NULL for the identity */
    const double *scales; /* a diagonal L, in place of the factor; or NULL */
    double acceptance;    /* the rate that the step is tuned for */
    size_t most_depth;    /* of a trajectory's doublings */
    bool gradients;       /* every state has its gradient */
};

struct vr_point {
    double *x, *gradient, lp;
};

/* A chain as it moves. A sampler fills in what it uses. */
struct vr_walker {
    const struct vr_kernel *kernel;
    gsl_rng *random;
    double step;
    struct vr_point here, proposal;
    double *noise, *drift, *diffusion, *derived, *scratch;
    double uniform, acceptance;
    bool accepted;
    bool divergent, cut_short; /* of a trajectory */
    const double *statistics;  /* of the last step, as the sampler names them */
    void *self;
    size_t undefined; /* proposals at which the density was NaN */
};

struct vr_sampler {
    const char *name;
    bool uses_gradient;
    bool hamiltonian; /* a step is a whole trajectory, and ends far from where it began */
    const char *const *statistics; /* the names of further columns, ending in NULL; or NULL */
    /* The acceptance rate to tune the step for; NULL where there is nothing to tune. */
    double (*best_acceptance)(size_t dim);
    /* Optional: set up walker->self and walker->statistics. */
    int (*start)(struct vr_walker *walker, struct vr_scope *scope);
    /* Make walker->proposal from walker->here, and say whether it is accepted. */
    int (*propose)(struct vr_walker *walker, struct vr_scope *scope);
};

int vr_walker_start(struct vr_walker *walker, const struct vr_kernel *kernel, const double *start,
                    gsl_rng *random, struct vr_scope *scope);
/* Go to the proposal, if it was accepted. */
void vr_walker_move(struct vr_walker *walker);

/* For the samplers. */
void vr_draw_noise(struct vr_walker *walker);
/* x += scale L z, and sum += scale L' gradient. */
void vr_add_move(const struct vr_kernel *kernel, double scale, const double *z, double *x);
void vr_add_pull(const struct vr_kernel *kernel, double scale, const double *gradient, double *sum);
/* Set the density at the proposal. NaN, or a gradient that is not finite, is a failure unless
 * the target says that it means no density. */
int vr_evaluate_proposal(struct vr_walker *walker, bool differentiate, struct vr_scope *scope);
/* Fail, suggesting a smaller step, if an unadjusted chain's proposal has run away. */
int vr_check_divergence(const struct vr_walker *walker, struct vr_scope *scope);

#endif
