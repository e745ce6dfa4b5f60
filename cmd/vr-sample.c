#include "sample/registry.h"
#include "sample/run.h"
#include "target_options.h"

static struct vr_sample_request request = {
    .sampler = "mala", .draws = 10000, .warmup = 1000, .chains = 1, .seed = 1};

static int run(struct cli *cli)
{
    return vr_sample(&request, cli->output, cli_binary(cli, NULL), cli->scope);
}

int main(int argc, char **argv)
{
    static const struct cli_option table[] = {
        CLI_TARGET_OPTIONS(request.target),
        {'s', "sampler", "SAMPLER", vr_take_string, &request.sampler, "mala by default; one of",
         vr_sampler_names},
        {0, "drift", "LIST", vr_take_string, &request.drift,
         "for euler, a formula for each coordinate", NULL},
        {0, "diffusion", "LIST", vr_take_string, &request.diffusion,
         "for euler, 1, d or d x d formulas, row by row (1)", NULL},
        {'n', "draws", "N", vr_take_natural, &request.draws, "draws in each chain (10000)", NULL},
        {'w', "warmup", "N", vr_take_count, &request.warmup, "steps before the first draw (1000)",
         NULL},
        {0, "chains", "N", vr_take_natural, &request.chains, "number of chains (1)", NULL},
        {0, "seed", "N", vr_take_count, &request.seed, "seed of the random numbers (1)", NULL},
        {0, "step", "H", vr_take_positive, &request.step, "fix the step, which is otherwise tuned",
         NULL},
        {0, "step-decay", "A", vr_take_positive, &request.decay,
         "step p is H p^-A, and weights its row", NULL},
        {0, "precondition", "HOW", vr_take_string, &request.precondition,
         "none, laplace, adapt or, for nuts, diagonal", NULL},
        {0, "adapt-delta", "RATE", vr_take_level, &request.acceptance,
         "for nuts, the acceptance rate to tune for (0.8)", NULL},
        {0, "max-treedepth", "N", vr_take_natural, &request.most_depth,
         "for nuts, the most doublings of a trajectory (10)", NULL},
        {0, "emit", "LIST", vr_take_string, &request.emit,
         "which of grad, noise and prop to record, or none (all)", NULL},
        {0},
    };
    static const struct cli_tool tool = {
        .name = "vr-sample",
        .operands = "",
        .summary = "Draw chains from a target, recording all that the controls can use.",
        .example = "vr-sample -t mixture -d 2 -n 10000 | vr-fit | vr-cv | vr-report",
        .options = table,
        .writes_stream = true,
        .run = run,
    };

    return cli_main(&tool, argc, argv);
}
