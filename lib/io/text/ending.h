/* Whether a last line that has no line end was cut short, judged by how the lines above end. */
#ifndef VR_IO_TEXT_ENDING_H
#define VR_IO_TEXT_ENDING_H

#include "io/text/dialect.h"

enum { VR_ENDINGS_KEPT = 64 };

/* How the last cell of a line is written. */
struct vr_ending {
    double value;
    size_t length, decimals, exponent; /* bytes but the sign; digits after the point, and the e */
    bool number, padded;               /* padded: its decimals end in a zero */
    bool closed;                       /* a separator, blank or quote follows it */
};

/* Start one as {0}. */
struct vr_endings {
    struct vr_ending lines[VR_ENDINGS_KEPT];
    size_t count; /* of all that were added */
};

enum vr_verdict { VR_WHOLE, VR_PERHAPS_CUT, VR_CUT };

/* Add the last few of some whole lines. */
void vr_endings_add(struct vr_endings *endings, const char *text, size_t length,
                    const struct vr_dialect *dialect);

/* The line should have `width` cells. */
enum vr_verdict vr_endings_judge(const struct vr_endings *endings, const char *line, size_t length,
                                 size_t width, const struct vr_dialect *dialect,
                                 struct vr_scope *scope);

#endif
