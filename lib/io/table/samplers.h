/* What the name in "# sampler:" says about a chain. Nothing else tests that name. */
#ifndef VR_IO_TABLE_SAMPLERS_H
#define VR_IO_TABLE_SAMPLERS_H

#include "base/meta.h"

/* The steps that are one normal draw, whose law a family of controls can use; and all others. */
enum vr_move { VR_OTHER_MOVE, VR_ULA, VR_EULER, VR_MALA, VR_RWM };

struct vr_sampler_traits {
    const char *name;
    enum vr_move move;
    bool biased;        /* its step keeps the chain from the target itself */
    bool independent;   /* each row is a fresh, exact draw */
    bool sorted;        /* its rows come in order of likelihood, and are no Markov chain */
    bool unconstrains;  /* its own unc_ columns have no bounds */
    const char *advice; /* what its user can do to gain more, or NULL */
};

/*
 * The samplers of vr-sample. A line gives the traits of NAME, and registers the vr_sampler_NAME
 * of a file in sample/sampler/. The list stands here since readers of a chain need it too.
 */
#define VR_OWN_SAMPLERS(SAMPLER)                 \
    SAMPLER(iid, .independent = true)            \
    SAMPLER(ula, .move = VR_ULA, .biased = true) \
    SAMPLER(mala, .move = VR_MALA)               \
    SAMPLER(rwm, .move = VR_RWM)                 \
    SAMPLER(nuts, .move = VR_OTHER_MOVE)         \
    SAMPLER(euler, .move = VR_EULER, .biased = true)

static inline bool vr_is_metropolis_move(enum vr_move move)
{
    return move == VR_MALA || move == VR_RWM;
}

/* For a name that is unknown or NULL, every member is zero. */
const struct vr_sampler_traits *vr_sampler_named(const char *name);
const struct vr_sampler_traits *vr_sampler_of(const struct vr_meta *meta);

/* The sampler's name if the # lines give one that is not known; otherwise NULL. */
const char *vr_unknown_sampler(const struct vr_meta *meta);

/* Those whose step is one normal draw. */
struct vr_strings vr_normal_step_samplers(struct vr_scope *scope);

#endif
