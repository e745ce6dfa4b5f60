/* A density to sample or to differentiate. A kind of target is a file in target/. */
#ifndef VR_MODEL_TARGET_H
#define VR_MODEL_TARGET_H

#include <gsl/gsl_rng.h>

#include "base/meta.h"

enum { VR_MOST_DIMENSIONS = 100000 };

struct vr_target_request {
    const char *name; /* of a kind, or the path of a plug-in */
    const char *logp; /* a formula, in place of a name */
    const char *data; /* a path, or NULL */
    size_t dim;       /* 0 if it is not given */
    struct vr_meta settings;
};

struct vr_target {
    const struct vr_target_kind *kind;
    void *self;
    size_t dim;
    size_t cases; /* that each evaluation goes through, if it has data */
    const char *const *names;
    double *start;
    /* If the kind knows its shape, the Cholesky factor of a covariance; NULL for the identity. */
    const double *shape;
    const char *law;           /* of each coordinate, if they are independent and alike */
    struct vr_strings derived; /* the names of further columns, which are functions of the state */
    struct vr_strings parameters; /* what `unconstrain` takes, if the kind has it */
    const char *caution;          /* why a Markov chain may mislead on this target, or NULL */
};

struct vr_target_kind {
    const char *name;
    const char *settings; /* its keys for -p, between spaces; NULL for any */
    bool takes_data;
    bool knows_shape;
    bool near_normal; /* Laplace's approximation makes a good preconditioner */
    bool concave;     /* log-concave, with a regular mode if it is proper */
    bool walled;      /* the density drops to 0 outside the unit cube, unknown to its gradient */
    bool one_thread;
    bool nan_is_outside; /* NaN means no density there, as from the log of a negative number */

    /* Set `dim`, `self` and what else applies. Names default to x1, x2, ..., the start to 0.
     * It may put another `kind` in its own place, once it has seen what a file holds. */
    int (*open)(struct vr_target *target, const struct vr_target_request *request,
                struct vr_scope *scope);
    /* The log density, up to a constant. `gradient` holds dim values, and is only scratch unless
     * `differentiate` is set. */
    double (*evaluate)(const struct vr_target *target, const double *x, bool differentiate,
                       double *gradient);
    /* Optional: an exact draw, the further columns, and a test made at the start. */
    void (*draw)(const struct vr_target *target, gsl_rng *random, double *x);
    void (*derive)(const struct vr_target *target, const double *x, double *values);
    int (*check)(const struct vr_target *target, struct vr_scope *scope);
    /* Only for a model whose draws are saved on another scale: the coordinates of such a draw.
     * Their names start with unc_, so that none is taken for a parameter. */
    int (*unconstrain)(const struct vr_target *target, const double *parameters, double *x,
                       struct vr_scope *scope);
};

/* "(0.5, 1, ...)", for messages. */
const char *vr_show_point(const double *x, size_t dim, struct vr_scope *scope);

/* Stream `index` of a seed. Different indexes give different streams. */
gsl_rng *vr_random_new(size_t seed, size_t index, struct vr_scope *scope);

#endif
