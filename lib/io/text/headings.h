/* Names that are not in the usual header: in a comment, or in that of a file joined on. */
#ifndef VR_IO_TEXT_HEADINGS_H
#define VR_IO_TEXT_HEADINGS_H

#include "io/text/grid.h"

/* NumPy and Cobaya write the header as a comment. Leaves the names in grid->cells. */
bool vr_find_comment_header(struct vr_grid *grid);

/* Whether grid->cells are names rather than values. */
bool vr_is_new_header(const struct vr_grid *grid);

/* Whether a comment among the rows names the columns, as the first did. Leaves them in the cells.
 */
bool vr_is_new_comment_header(struct vr_grid *grid, const char *comment);

/* Read further rows by those names: the table's, in any order, give or take labels of the rows. */
int vr_follow_header(struct vr_grid *grid);

#endif
