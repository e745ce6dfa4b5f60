#include "cli.h"
#include "io/stream/writer.h"

static int run(struct cli *cli)
{
    const struct vr_table *table = cli_read(cli);

    return table == NULL ? -1
                         : vr_write_table(cli->output, cli_binary(cli, table), table, cli->scope);
}

int main(int argc, char **argv)
{
    static const struct cli_tool tool = {
        .name = "vr-cat",
        .operands = " [FILE]...",
        .summary = "Turn the files of any sampler into one chain stream.",
        .example = "vr-cat --burn 25% run1.p run2.p | vr-report",
        .writes_stream = true,
        .reads_files = true,
        .edits_input = true,
        .run = run,
    };

    return cli_main(&tool, argc, argv);
}
