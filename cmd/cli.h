/* What every tool shares: options, help, messages and exit status. */
#ifndef VR_CMD_CLI_H
#define VR_CMD_CLI_H

#include "base/values.h"
#include "chain/edit.h"
#include "io/output.h"

struct cli_option {
    char letter; /* 0 for none */
    const char *name;
    const char *argument; /* NULL for a switch; in [brackets] if it may be left out */
    int (*parse)(const char *text, void *target, struct vr_scope *scope);
    void *target;
    const char *help;
    struct vr_strings (*choices)(struct vr_scope *scope); /* optional; listed after the help */
};

/* A tool's surroundings, once its options are parsed. */
struct cli {
    struct vr_scope *scope;
    struct vr_input input;
    struct vr_edits *edits; /* NULL unless the tool edits its input */
    struct vr_spool *spool;
    struct vr_output *output;
    bool binary, csv;
};

struct cli_tool {
    const char *name, *operands, *summary, *example;
    const struct cli_option *options; /* ends with {0}; NULL for none of its own */
    bool writes_stream;               /* it takes -b and --csv */
    bool reads_files;
    bool edits_input; /* it takes the reading options, which cli_read() obeys */
    int (*run)(struct cli *cli);
};

/* Parse, run, commit the output, and return the exit status. */
int cli_main(const struct cli_tool *tool, int argc, char **argv);

struct vr_table *cli_read(struct cli *cli);
/* Whether to write binary: as the options say, or else as `input` was, which may be NULL. */
bool cli_binary(const struct cli *cli, const struct vr_table *input);

#endif
