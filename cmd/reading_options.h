/* How to read and edit a sampler's files: the options of vr-cat, and of every tool like it. */
#ifndef VR_CMD_READING_OPTIONS_H
#define VR_CMD_READING_OPTIONS_H

#include "cli.h"

/* Write the options, which fill `input` and `edits`, at `options`. Returns how many there are. */
size_t reading_options_list(struct vr_input *input, struct vr_edits *edits,
                            struct cli_option *options);

#endif
