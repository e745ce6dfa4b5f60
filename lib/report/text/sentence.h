/* A remark for a terminal. */
#ifndef VR_REPORT_TEXT_SENTENCE_H
#define VR_REPORT_TEXT_SENTENCE_H

#include "base/text.h"

enum { VR_SCREEN = 80 };

/* Add the label, the sentence and a full stop, in lines that fit the screen. */
void vr_write_sentence(struct vr_text *text, const char *label, const char *sentence);

#endif
