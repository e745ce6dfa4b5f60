/* The "# integrand:", "# statistic:" and "# quantiles:" lines of adjusted streams and coefficient
 * files. */
#ifndef VR_IO_STREAM_ADJUSTED_H
#define VR_IO_STREAM_ADJUSTED_H

#include "base/allowance.h"
#include "base/meta.h"
#include "base/names.h"

#define VR_PLAIN_PREFIX "plain_"
#define VR_NO_METHOD "none"
#define VR_SD "sd"
#define VR_USUAL_QUANTILES "0.05,0.5,0.95"

/* What an interval needs to know about the fit of one integrand. */
struct vr_outcome {
    const char *name;
    const char *formula; /* empty for a column of the chain */
    const char *method;
    struct vr_allowance allowance;
};

void vr_outcome_record(struct vr_meta *meta, const struct vr_outcome *outcome);

/* All of them, in order. */
struct vr_outcome *vr_outcomes_read(const struct vr_meta *meta, size_t *count,
                                    struct vr_scope *scope);

/* "plain_NAME", with two underscores after it if one of the integrands is called that. */
const char *vr_plain_column(const struct vr_names *integrands, const char *name,
                            struct vr_scope *scope);

/*
 * A statistic is an integrand's sd or one of its quantiles. Its outcome has the integrand's name,
 * and "sd", "q5" or the like for a formula. Its column holds a series whose mean is the estimate.
 * Where only some fits of a stream have controls for it, the others have no line for it, and leave
 * its cells empty.
 */
void vr_statistic_record(struct vr_meta *meta, const struct vr_outcome *outcome);

/* All of them, in order. There may be none; NULL is a failure. */
struct vr_outcome *vr_statistics_read(const struct vr_meta *meta, size_t *count,
                                      struct vr_scope *scope);

/* "q5(NAME)" */
const char *vr_statistic_column(const char *statistic, const char *name, struct vr_scope *scope);

/* "q5" for 0.05, and "q97.5" for 0.975. */
const char *vr_quantile_name(double probability, struct vr_scope *scope);

/* The probabilities of a list P,..., rising and without repeats. A bad list is a misuse. */
double *vr_quantiles_parse(const char *list, size_t *count, struct vr_scope *scope);

/* A parser as in base/values.h, which keeps such a list as a string. No text is the usual list. */
int vr_take_quantiles(const char *text, void *target, struct vr_scope *scope);

#endif
