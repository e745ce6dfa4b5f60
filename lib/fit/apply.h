/* vr-cv: from chains and coefficients to adjusted series, or to integration weights. */
#ifndef VR_FIT_APPLY_H
#define VR_FIT_APPLY_H

#include "fit/request.h"
#include "io/output.h"
#include "io/table/table.h"

struct vr_apply_request {
    /* One for all the chains, or one for each. With none, each chain brings its own. */
    struct vr_origin *documents;
    size_t document_count;
    bool weights, force, binary;
};

int vr_apply(const struct vr_table *table, const struct vr_apply_request *request,
             struct vr_output *output, struct vr_scope *scope);

/* What `vr-fit | vr-cv` gives, with no stream between. Its warnings are left in its # lines. */
struct vr_table *vr_fit_and_apply(const struct vr_table *table, const struct vr_fit_request *fit,
                                  struct vr_scope *scope);

#endif
