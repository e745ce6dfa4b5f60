/*
 * The rows of a coefficient document. In the full table every row has a number for every control;
 * in the compact one each integrand lists its own controls, and has numbers for just those.
 */
#ifndef VR_FIT_COEFFICIENTS_TABLE_H
#define VR_FIT_COEFFICIENTS_TABLE_H

#include "fit/coefficients/coefficients.h"

/* Whether the full table would be large, and mostly zeros. */
bool vr_coefficient_table_is_wasteful(const struct vr_coefficients *coefficients);

/* The document's "vr" line says which table it has. */
int vr_coefficient_table_record(const struct vr_coefficients *coefficients,
                                struct vr_meta *document);
/* Fill in the adjustments; the rest has been read. */
int vr_coefficient_table_read(const struct vr_meta *document, struct vr_coefficients *coefficients,
                              struct vr_scope *scope);

#endif
