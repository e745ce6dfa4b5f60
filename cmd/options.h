/* Reading a command line against a table of options, and describing that table. */
#ifndef VR_CMD_OPTIONS_H
#define VR_CMD_OPTIONS_H

#include "cli.h"

/* On success the operands are argv[*first_operand] onwards. */
int options_parse(const struct cli_option *options, size_t count, int argc, char **argv,
                  int *first_operand, struct vr_scope *scope);

void options_describe(const struct cli_option *options, size_t count, struct vr_text *help);

#endif
