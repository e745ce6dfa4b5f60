#include "reading_options.h"

#include <string.h>

#include "base/number.h"
#include "io/read/registry.h"

static int parse_burn(const char *text, void *target, struct vr_scope *scope)
{
    struct vr_burn *burn = target;
    double percent;

    *burn = (struct vr_burn){0};
    if (vr_parse_count(text, &burn->rows))
        return 0;
    if (!vr_ends_with(text, "%") ||
        !vr_parse_double(vr_trimmed(scope, text, strlen(text) - 1), &percent) ||
        !(percent >= 0 && percent < 100))
        return vr_misuse(scope, "give a number of rows, or a share such as 25%%, not '%s'", text);
    burn->share = percent / 100;
    return 0;
}

size_t reading_options_list(struct vr_input *input, struct vr_edits *edits,
                            struct cli_option *options)
{
    const struct cli_option table[] = {
        {0, "burn", "N|P%", parse_burn, &edits->burn, "drop the start of each chain", NULL},
        {0, "thin", "N", vr_take_natural, &edits->thin, "then keep every Nth draw", NULL},
        {0, "select", "LIST", vr_take_strings, &edits->select,
         "keep only these columns and formulas", NULL},
        {0, "state", "LIST", vr_take_strings, &edits->state,
         "what lp__ is the log density of: columns, or transforms such as log(sigma)", NULL},
        {0, "stan", "MODEL.stan", vr_take_string, &edits->stan,
         "take the state and its transforms from the parameters block", NULL},
        {0, "bounds", "LIST", vr_take_string, &edits->bounds,
         "the limits of the parameters, such as sigma:0:Inf,p*:0:1; or none", NULL},
        {0, "lp", "COLUMN|FILE", vr_take_string, &edits->lp,
         "take lp__ from a column, a file or a formula", NULL},
        {0, "gradients", "FILE", vr_take_strings, &edits->gradients,
         "take the gradient of the log density from FILE; may be given once for each chain", NULL},
        {0, "has", "LIST", vr_take_string, &edits->has,
         "prefixes in use: unc, noise, prop, drift, diffusion", NULL},
        {0, "set", "KEY=VALUE", vr_take_setting, &edits->lines,
         "write a # line, such as sampler=rwm; may be repeated", NULL},
        {0, "weights", "KIND[=COLUMN]", vr_take_string, &input->weights,
         "the weights are counts, importance, log or step; none drops them", NULL},
        {0, "layout", "AXES", vr_take_string, &input->layout,
         "axes of an array, such as chain,draw,variable", NULL},
        {0, "walkers", "N", vr_take_natural, &input->walkers, "the rows take turns among N chains",
         NULL},
        {0, "group", "NAME", vr_take_string, &input->group,
         "the run to read in an HDF5 or NetCDF file", NULL},
        {0, "from", "FORMAT", vr_take_string, &input->format,
         "do not detect the format; it is one of", vr_format_names},
        {0, "unfinished", NULL, vr_take_flag, &input->unfinished,
         "take the whole rows of a stream that is cut short", NULL},
    };

    memcpy(options, table, sizeof table);
    return VR_LENGTH(table);
}
