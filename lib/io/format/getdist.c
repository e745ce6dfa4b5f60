/* The chains of CosmoMC and GetDist, which only a .paramnames file tells from any other table. */
#include "io/read/weighted.h"

static bool detect(const struct vr_source *source, const struct vr_input *input)
{
    char first = *vr_first_record(source);

    return first >= '0' && first <= '9' && vr_find_side_file(source, input, ".paramnames") != NULL;
}

static double number_in(const struct vr_meta *settings, const char *key, double otherwise)
{
    const char *text = vr_meta_get(settings, key);
    double value;

    return text != NULL && vr_cell_value(text, '.', &value) && value > 0 ? value : otherwise;
}

static int read_getdist(struct vr_source *source, struct vr_loading *loading)
{
    struct vr_parameters parameters = vr_parameters_new(source->scope);
    struct vr_grid grid = {.numbers_only = true};
    struct vr_meta settings = {.scope = source->scope};

    if (vr_read_side_settings(source, loading->input, ".inputparams", &settings) != 0 ||
        vr_read_side_settings(source, loading->input, ".properties.ini", &settings) != 0 ||
        vr_read_paramnames(source, loading->input, &parameters) != 0 ||
        vr_read_grid(&grid, source, loading) != 0)
        return -1;
    parameters.temperature = number_in(&settings, "temperature", 1);
    if (number_in(&settings, "ignore_rows", 0) > 0)
        vr_table_remark(
            grid.table, "note",
            "ignore_rows in the .properties.ini is not applied; drop burn-in with vr-cat --burn");
    return vr_loading_add(
        loading, vr_weighted_chain(&grid, &parameters, "cosmomc", "minuslogpost", loading->scope));
}

const struct vr_reader vr_reader_getdist = {
    .name = "getdist", .detect = detect, .read = read_getdist};
