/* vr-fit: from chains to coefficients. */
#ifndef VR_FIT_FIT_H
#define VR_FIT_FIT_H

#include "fit/coefficients/coefficients.h"
#include "io/output.h"

/* Fit all the chains together, and add the coefficients to an empty document. */
int vr_fit(const struct vr_table *table, const struct vr_fit_request *request,
           struct vr_meta *document, struct vr_scope *scope);

struct vr_fit_output {
    struct vr_output *output;
    bool binary, coefficients_only, per_chain;
};

/* Fit, and write the coefficients ahead of the chains that they belong to. */
int vr_fit_stream(const struct vr_table *table, const struct vr_fit_request *request,
                  const struct vr_fit_output *how, struct vr_scope *scope);

/* Pass on, as notes, the warnings of a document that are not yet among those `told`. */
void vr_tell_warnings(const struct vr_meta *document, struct vr_meta *told);

#endif
