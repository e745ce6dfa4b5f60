#include "cli.h"

#include <unistd.h>

#include "base/workspace.h"
#include "cpus.h"
#include "messages.h"
#include "options.h"
#include "process.h"
#include "reading_options.h"
#include "stats/linalg.h"

enum { DEFAULT_MOST_THREADS = 8, MOST_OPTIONS = 64 };

/* The options of every tool. */
struct common {
    const char *output;
    bool quiet, help, version;
};

static size_t list_options(const struct cli_tool *tool, struct cli *cli, struct common *common,
                           struct cli_option *options)
{
    const struct cli_option stream[] = {
        {'b', "binary", NULL, vr_take_flag, &cli->binary, "write a binary stream, which is faster",
         NULL},
        {0, "csv", NULL, vr_take_flag, &cli->csv, "write CSV, whatever was read", NULL},
    };
    const struct cli_option always[] = {
        {'o', "output", "FILE", vr_take_string, &common->output, "write FILE, whole or not at all",
         NULL},
        {'j', "threads", "N", vr_take_natural, &cli->scope->context->threads,
         "threads to use; the results do not depend on it", NULL},
        {'q', "quiet", NULL, vr_take_flag, &common->quiet, "no notes and no progress line", NULL},
        {'h', "help", NULL, vr_take_flag, &common->help, "show this help", NULL},
        {0, "version", NULL, vr_take_flag, &common->version, "show the version", NULL},
    };
    size_t count = 0;

    for (; tool->options != NULL && tool->options[count].name != NULL; count++)
        options[count] = tool->options[count];
    if (cli->edits != NULL)
        count += reading_options_list(&cli->input, cli->edits, options + count);
    for (size_t i = 0; tool->writes_stream && i < VR_LENGTH(stream); i++)
        options[count++] = stream[i];
    for (size_t i = 0; i < VR_LENGTH(always); i++)
        options[count++] = always[i];
    return count;
}

static int print_about(const struct cli_tool *tool, const struct cli_option *options, size_t count,
                       bool help, struct vr_scope *scope)
{
    struct vr_output *output = vr_output_open(NULL, scope);
    struct vr_text text = {.scope = scope};

    if (help) {
        vr_text_printf(&text, "usage: %s [OPTION]...%s\n%s\n\n", tool->name, tool->operands,
                       tool->summary);
        options_describe(options, count, &text);
        vr_text_printf(&text, "\nexample:\n  %s\n\nSee %s(1), and vr(7) for a tour.\n",
                       tool->example, tool->name);
    } else {
        vr_text_printf(&text, "%s %s\n", tool->name, VR_VERSION);
    }
    return output == NULL ? -1 : vr_output_flush(output, &text);
}

static int take_operands(const struct cli_tool *tool, struct cli *cli, char **operands,
                         size_t count)
{
    static const char *const standard_input[] = {"-"};

    if (cli->binary && cli->csv)
        return vr_misuse(cli->scope, "-b and --csv conflict; give one");
    if (count > 0 && !tool->reads_files)
        return vr_misuse(cli->scope, "unexpected '%s'; a data file goes after -D", operands[0]);
    if (count == 0 && tool->reads_files && isatty(STDIN_FILENO))
        return vr_misuse(cli->scope, "no input; name files or pipe a chain in (-h for help)");
    cli->input.paths = count > 0 ? (const char *const *)operands : standard_input;
    cli->input.path_count = vr_max(count, 1);
    return 0;
}

static int run(const struct cli_tool *tool, int argc, char **argv, struct vr_scope *scope)
{
    struct vr_edits edits = {0};
    struct cli cli = {.scope = scope, .edits = tool->edits_input ? &edits : NULL};
    struct common common = {0};
    struct cli_option options[MOST_OPTIONS];
    size_t count = list_options(tool, &cli, &common, options);
    int first = argc;
    int status = options_parse(options, count, argc, argv, &first, scope);

    messages_start(tool->name, common.quiet, scope->context);
    if (common.help || common.version)
        return print_about(tool, options, count, common.help, scope);
    if (status != 0 || take_operands(tool, &cli, argv + first, (size_t)(argc - first)) != 0)
        return -1;
    if (vr_claim_workspace(scope) != 0)
        return -1;
    cli.output = vr_output_open(common.output, scope);
    cli.spool = vr_spool_new(scope);
    if (cli.output == NULL || cli.spool == NULL)
        return -1;
    process_remove_on_signal(vr_output_draft(cli.output));
    return tool->run(&cli) != 0 ? -1 : vr_output_commit(cli.output, scope);
}

int cli_main(const struct cli_tool *tool, int argc, char **argv)
{
    struct vr_context context = {.threads = vr_min(cpus_claim(), DEFAULT_MOST_THREADS)};
    struct vr_scope scope = {.context = &context};

    process_prepare();
    vr_numerics_start();
    int status = run(tool, argc, argv, &scope);
    process_remove_on_signal(NULL);
    vr_scope_close(&scope);
    messages_finish();
    if (status == 0)
        return 0;
    messages_say(context.message);
    return context.fault == VR_MISUSE ? 2 : 1;
}

struct vr_table *cli_read(struct cli *cli)
{
    if (cli->edits != NULL)
        return vr_read_edited(&cli->input, cli->edits, cli->spool, cli->scope);
    return vr_read_chains(&cli->input, cli->spool, cli->scope);
}

bool cli_binary(const struct cli *cli, const struct vr_table *input)
{
    return cli->binary || (!cli->csv && input != NULL && input->binary);
}
