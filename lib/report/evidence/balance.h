/*
 * Either method weights the draws, and points of its own making, so that both stand for one
 * distribution. The integral is the ratio of the two mean weights; and if the two sides differ in
 * anything else, the draws do not have the density that they were said to.
 */
#ifndef VR_REPORT_EVIDENCE_BALANCE_H
#define VR_REPORT_EVIDENCE_BALANCE_H

#include "report/evidence/sample.h"

struct vr_side {
    struct vr_matrix x;
    double *weights;
    double *heights; /* of the log density, or of what stands for it */
};

struct vr_balance {
    const char *method, *account; /* a word, and a phrase */
    struct vr_side drawn, made;
    double log_integral;
    double made_error; /* what the made points add to its error */
};

/* For the draws of `sample`, and this many made points. */
int vr_balance_start(struct vr_balance *balance, const struct vr_sample *sample, size_t made,
                     struct vr_scope *scope);

/* Kish's count of equal weights that would be as good. */
double vr_side_count(const struct vr_side *side);

/* Fails unless the sides agree in each mean and spread, and in the mean height. */
int vr_balance_check(const struct vr_balance *balance, const struct vr_sample *sample,
                     struct vr_scope *scope);

#endif
