/* Everything that a tool says on standard error. */
#ifndef VR_CMD_MESSAGES_H
#define VR_CMD_MESSAGES_H

#include "base/scope.h"

/* Name the tool and, unless it is to be quiet, send the context's notes and progress here. */
void messages_start(const char *tool, bool quiet, struct vr_context *context);

/* Print "tool: message" on a line, with any control characters spelt out. */
void messages_say(const char *message);

/* Clear the progress line. */
void messages_finish(void);

#endif
