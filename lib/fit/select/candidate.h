/* The steps that every fit takes, whether the user names its method or vr-fit searches for one. */
#ifndef VR_FIT_SELECT_CANDIDATE_H
#define VR_FIT_SELECT_CANDIDATE_H

#include "fit/request.h"
#include "fit/select/cross_validation.h"

enum { VR_MOST_COEFFICIENTS = 20000000 }; /* of one mix, over its integrands and folds */

struct vr_fitting {
    const struct vr_fit_request *request;
    struct vr_draws *draws;
    struct vr_contest contest;
    double *centres;   /* of the integrands */
    bool *barred;      /* the integrands that cannot be adjusted */
    bool judged;       /* fits compete, rather than the one fit winning */
    bool from_search;  /* the controls are a plan that a search chose */
    double least_gain; /* asked of the next entries */
    struct vr_scope *scope;
};

/* For a contest on these surveyed draws. */
size_t vr_usual_window(const struct vr_draws *draws);
double vr_usual_margin(const struct vr_draws *draws);

/* Survey the draws, which have their integrands and folds. */
int vr_fitting_start(struct vr_fitting *fitting, const struct vr_fit_request *request,
                     struct vr_draws *draws);

/* Plan, open and check a family. If it declines, its reason is a remark and *set is NULL. */
int vr_prepare_set(struct vr_fitting *fitting, const struct vr_family *family,
                   const struct vr_choice *choice, const struct vr_set **set);

/* The sums that some methods need, not yet gathered. */
struct vr_sums vr_sums_for(const struct vr_fitting *fitting, const struct vr_mix *mix,
                           const struct vr_method *methods, size_t count);

/* Solve by one method and enter the contest. Returns how many integrands it won, or -1. */
int vr_try_method(struct vr_fitting *fitting, const struct vr_sums *sums,
                  const struct vr_method *method);

/* One pass over the rows, then each method. The mix is copied. Returns as vr_try_method() does. */
int vr_try_mix(struct vr_fitting *fitting, const struct vr_mix *mix,
               const struct vr_method *methods, size_t count);

/* Enter the plain mean, and judge every later entry. */
int vr_try_nothing(struct vr_fitting *fitting);

bool vr_rows_are_independent(const struct vr_fitting *fitting);

#endif
