/* Rows that sum up the others, as a spreadsheet's total does. */
#ifndef VR_IO_TEXT_TOTALS_H
#define VR_IO_TEXT_TOTALS_H

#include "io/text/grid.h"

/* Whether a label is a word such as Total or Mean. */
bool vr_names_total(const char *label);

/*
 * Fail at a row that is labelled as one. If a row at either end only has the values of one, set
 * *warning, and otherwise make it NULL.
 */
int vr_check_totals(const struct vr_grid *grid, const char **warning, struct vr_scope *scope);

#endif
