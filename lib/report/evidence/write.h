/* The ways of writing the evidence. */
#ifndef VR_REPORT_EVIDENCE_WRITE_H
#define VR_REPORT_EVIDENCE_WRITE_H

#include "io/output.h"
#include "report/evidence/evidence.h"

struct vr_evidence_format {
    const char *name;
    void (*write)(const struct vr_log_evidence *evidence, struct vr_text *text);
    bool shows_remarks;
};

struct vr_strings vr_evidence_format_names(struct vr_scope *scope);
const struct vr_evidence_format *vr_evidence_format_find(const char *name, struct vr_scope *scope);

/* If the format has no place for the remarks, they are passed on as notes. */
int vr_evidence_write(const struct vr_log_evidence *evidence,
                      const struct vr_evidence_format *format, struct vr_output *output,
                      struct vr_scope *scope);

#endif
