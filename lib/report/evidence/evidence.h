/* vr-evidence: the log of the integral of exp(lp__) over the state, with its error. */
#ifndef VR_REPORT_EVIDENCE_EVIDENCE_H
#define VR_REPORT_EVIDENCE_EVIDENCE_H

#include "io/table/table.h"
#include "model/target.h"

struct vr_evidence_request {
    const struct vr_target *target; /* NULL for the draws alone */
    double level;
    size_t seed;
};

struct vr_log_evidence {
    double estimate, se, lower, upper, level;
    const char *method, *account; /* a word, and a phrase */
    size_t draws, chains, coordinates;
    struct vr_strings notes, warnings;
};

/* Fails, saying why, wherever the answer could not be trusted. */
int vr_evidence_estimate(struct vr_log_evidence *evidence, const struct vr_table *table,
                         const struct vr_evidence_request *request, struct vr_scope *scope);

#endif
