/* HDF5 files: ArviZ's NetCDF and emcee's backend. This finds the group that holds the run. */
#include "base/nearest.h"
#include "io/hdf5/runs.h"

enum kind { NO_RUN, NETCDF, EMCEE };

static const char *const format_names[] = {[NETCDF] = "netcdf", [EMCEE] = "emcee"};

static bool detect(const struct vr_source *source, const struct vr_input *input)
{
    (void)input;
    return vr_starts_with(source->ahead, VR_HDF5_MAGIC);
}

static bool has(const struct vr_hdf5_item *group, const char *member)
{
    return group->is.kind == VR_HDF5_GROUP && vr_names_find(&group->parts, member) != VR_NONE;
}

static enum kind kind_of(const struct vr_hdf5_item *group)
{
    if (has(group, "posterior") || has(group, "draw") || has(group, "sample") ||
        (group->is.kind == VR_HDF5_GROUP && vr_equal(group->name, "posterior")))
        return NETCDF;
    return has(group, "chain") && has(group, "log_prob") ? EMCEE : NO_RUN;
}

static const char *list_groups(const struct vr_strings *names, struct vr_scope *scope)
{
    return names->count > 0 ? vr_format(scope, "%.300s", vr_strings_join(names, ", ", scope))
                            : "nothing";
}

/* A file's only run, or the one under emcee's usual name. */
static const char *find_run(const struct vr_hdf5_run *run)
{
    const struct vr_hdf5_item *root = run->root;
    struct vr_scope *scope = run->scope;
    struct vr_strings runs = {.scope = scope};

    if (kind_of(root) != NO_RUN)
        return "";
    for (size_t i = 0; i < root->parts.list.count; i++) {
        const struct vr_hdf5_item *item = vr_hdf5_find(root, root->parts.list.items[i], scope);

        if (item == NULL)
            return NULL;
        if (kind_of(item) == EMCEE || has(item, "posterior") || vr_equal(item->name, "mcmc"))
            vr_strings_add(&runs, item->name);
    }
    if (runs.count > 1 && has(root, "mcmc"))
        vr_meta_add(&run->origin->meta, "note", "%s",
                    vr_printable(scope, vr_format(scope,
                                                  "%s holds the runs %s; mcmc is read, and vr-cat "
                                                  "--group picks another",
                                                  run->origin->name, list_groups(&runs, scope))));
    if (runs.count == 1 || has(root, "mcmc"))
        return runs.count == 1 ? runs.items[0] : "mcmc";
    if (runs.count > 1)
        vr_fail(scope, "it holds the runs %s; pick one with vr-cat --group",
                list_groups(&runs, scope));
    else
        vr_fail(scope,
                "this HDF5 file has no posterior of ArviZ and no run of emcee; it holds %s; if a "
                "group has draws, name it with vr-cat --group",
                list_groups(&root->parts.list, scope));
    return NULL;
}

static struct vr_table *read_run(struct vr_hdf5_run *run)
{
    const struct vr_input *input = run->loading->input;
    const char *path = input->group != NULL ? input->group : find_run(run);
    struct vr_scope *scope = run->scope;

    run->group = path != NULL ? vr_hdf5_find(run->root, path, scope) : NULL;
    if (run->group != NULL && has(run->group, "posterior"))
        run->group = vr_hdf5_find(run->group, "posterior", scope);
    if (run->group == NULL || vr_hdf5_require_here(run->group, scope) != 0)
        return NULL;

    enum kind kind = kind_of(run->group) == EMCEE ? EMCEE : NETCDF;
    if (run->group->is.kind != VR_HDF5_GROUP)
        vr_fail(scope, "it has no group '%s'; %s", run->group->path,
                vr_suggest(path, &run->root->parts.list, scope));
    else if (input->format != NULL && !vr_equal(input->format, format_names[kind]))
        vr_fail(scope, "'/%s' is not in the %s format; leave out --from", run->group->path,
                input->format);
    else
        return kind == EMCEE ? vr_read_emcee(run) : vr_read_arviz(run);
    return NULL;
}

static int read_file(struct vr_source *source, struct vr_loading *loading)
{
    struct vr_hdf5_run run = {.loading = loading,
                              .origin = vr_origin_new(source->name, loading->scope),
                              .scope = source->scope};
    const struct vr_context *context = source->scope->context;

    if (!detect(source, loading->input))
        return vr_fail(source->scope, "%s: this is not an HDF5 or NetCDF-4 file; leave out --from",
                       source->name);
    if (run.origin != NULL && (run.root = vr_hdf5_open(source, source->scope)) != NULL &&
        vr_loading_add(loading, read_run(&run)) == 0)
        return 0;
    /* Messages of the source and of tables name it already. */
    return vr_starts_with(context->message, vr_format(source->scope, "%s: ", source->name))
               ? -1
               : vr_blame(source->scope, source->name);
}

const struct vr_reader vr_reader_netcdf = {.name = "netcdf", .detect = detect, .read = read_file};
const struct vr_reader vr_reader_emcee = {.name = "emcee", .detect = detect, .read = read_file};
