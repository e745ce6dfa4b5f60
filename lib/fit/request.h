/* What the user asks of a fit. */
#ifndef VR_FIT_REQUEST_H
#define VR_FIT_REQUEST_H

#include "fit/solve/penalty.h"

struct vr_fit_request {
    struct vr_strings integrands, controls;   /* LISTs */
    const char *method, *criterion, *penalty; /* NULL where they are not given */
    size_t order, window, folds;              /* 0 likewise */
    const char *quantiles; /* P,...: fit controls for these and for the sd too; NULL for none */
    struct vr_meta settings;
    bool force;
};

/* Fail as a misuse on a request that no chain could satisfy. */
int vr_check_request(const struct vr_fit_request *request, struct vr_scope *scope);

size_t vr_requested_folds(const struct vr_fit_request *request);

/* None if the choice is left to vr. */
struct vr_strings vr_named_families(const struct vr_fit_request *request, struct vr_scope *scope);

/* Whoever names an order, a criterion or the like means that one fit, not a search. */
bool vr_wants_search(const struct vr_fit_request *request);

/* The penalty that the request names, as a path of one level. */
int vr_choose_penalty(const struct vr_fit_request *request, struct vr_path *path,
                      struct vr_scope *scope);

#endif
