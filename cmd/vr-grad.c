#include "io/stream/writer.h"
#include "model/differentiate.h"
#include "target_options.h"

static struct vr_target_request request;
static struct vr_strings state;

static int run(struct cli *cli)
{
    const struct vr_target *target = vr_target_open(&request, cli->scope);
    const struct vr_table *table = target != NULL ? cli_read(cli) : NULL;

    if (table == NULL || (table = vr_differentiate(table, target, &state, cli->scope)) == NULL)
        return -1;
    return vr_write_table(cli->output, cli_binary(cli, table), table, cli->scope);
}

int main(int argc, char **argv)
{
    static const struct cli_option table[] = {
        CLI_TARGET_OPTIONS(request),
        {0, "state", "LIST", vr_take_strings, &state,
         "the columns or transforms that are the target's coordinates, in its order", NULL},
        {0},
    };
    static const struct cli_tool tool = {
        .name = "vr-grad",
        .operands = " [FILE]...",
        .summary = "Add a target's log density and gradient to each draw of a chain.",
        .example = "vr-grad --state 'beta*' -t logistic -D pima.csv CODAchain*.txt | vr-fit",
        .options = table,
        .writes_stream = true,
        .reads_files = true,
        .run = run,
    };

    return cli_main(&tool, argc, argv);
}
