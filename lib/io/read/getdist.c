/* The chains of CosmoMC and GetDist, which only a .paramnames file tells from any other table. */
#include "io/read/weighted.h"

static bool detect(const struct vr_source *source, const struct vr_input *input)
{
    char first = *vr_first_record(source);

    return first >= '0' && first <= '9' && vr_find_side_file(source, input, ".paramnames") != NULL;
}

static int read_getdist(struct vr_source *source, struct vr_loading *loading)
{
    struct vr_parameters parameters = vr_parameters_new(source->scope);
    struct vr_grid grid = {.numbers_only = true};

    if (vr_read_paramnames(source, loading->input, &parameters) != 0 ||
        vr_read_grid(&grid, source, loading) != 0)
        return -1;
    return vr_loading_add(
        loading, vr_weighted_chain(&grid, &parameters, "cosmomc", "minuslogpost", loading->scope));
}

const struct vr_reader vr_reader_getdist = {
    .name = "getdist", .detect = detect, .read = read_getdist};
