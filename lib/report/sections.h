/* An order in which many integrands can be read: parameters first, and each long array apart. */
#ifndef VR_REPORT_SECTIONS_H
#define VR_REPORT_SECTIONS_H

#include "base/text.h"

enum { VR_MANY_INTEGRANDS = 40, VR_LONGEST_SHORT_ARRAY = 20 };

struct vr_section {
    const char *array; /* the long array that it holds; NULL for scalars and short arrays */
    size_t *rows;      /* places among the estimates */
    size_t count;
};

struct vr_sections {
    struct vr_section *items;
    size_t count;
};

/* Each integrand has `rows_each` estimates. A few integrands are one section, in their order. */
int vr_sections_divide(const struct vr_strings *names, const bool *is_parameter, size_t rows_each,
                       struct vr_sections *sections, struct vr_scope *scope);

#endif
