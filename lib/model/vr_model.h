/*
 * A user's own target for vr-sample and vr-grad. Define vr_model_open(), build with
 *
 *     cc -O2 -shared -fPIC -o model.so model.c -lm
 *
 * and give -t ./model.so. vr-sample(1) has a whole example. Later versions add members only at the
 * end of the structure, so a model that is built once keeps working.
 */
#ifndef VR_MODEL_H
#define VR_MODEL_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

struct vr_model {
    /* Given by vr. */
    const char *data_path; /* -D, or NULL */
    /* The value of -p KEY=, or NULL. A key that vr_model_open() does not ask for is an error. */
    const char *(*setting)(const struct vr_model *model, const char *key);
    void *host; /* vr's own */

    /* Required. `dim` arrives as -d, or 0. */
    size_t dim;
    /*
     * Return the log density at x, up to a constant, and write its dim derivatives to `gradient`.
     * Outside the support return -INFINITY; NaN is an error. Never called from two threads at once.
     */
    double (*log_density)(void *data, const double *x, double *gradient);

    /* Optional. What these point to must last until `close`. */
    void *data;
    const char *const *names; /* x1, x2, ... if NULL */
    const double *start;      /* 0 if NULL */
    void (*close)(void *data);
};

/* Fill in the model and return NULL, or return a message that says what is wrong. */
const char *vr_model_open(struct vr_model *model);

#ifdef __cplusplus
}
#endif

#endif
