#include "io/read/registry.h"

#include "base/nearest.h"

/* X(name) stands for vr_reader_name, in io/format/. The first to recognise a file reads it. */
#define READERS(X) \
    X(binary)      \
    X(stream)      \
    X(netcdf)      \
    X(emcee)       \
    X(npy)         \
    X(stan)        \
    X(phylo)       \
    X(cobaya)      \
    X(cosmosis)    \
    X(montepython) \
    X(nested)      \
    X(getdist)     \
    X(coda)        \
    X(table)

#define DECLARE(name) extern const struct vr_reader vr_reader_##name;
#define ADDRESS(name) &vr_reader_##name,

READERS(DECLARE)
static const struct vr_reader *const readers[] = {READERS(ADDRESS)};

struct vr_strings vr_format_names(struct vr_scope *scope)
{
    return vr_registry_names(readers, VR_LENGTH(readers), scope);
}

const struct vr_reader *vr_reader_find(const char *name, struct vr_scope *scope)
{
    return vr_registry_find(readers, VR_LENGTH(readers), "format", name, scope);
}

const struct vr_reader *vr_reader_detect(const struct vr_source *source,
                                         const struct vr_input *input)
{
    size_t i = 0;

    while (i + 1 < VR_LENGTH(readers) && !readers[i]->detect(source, input))
        i++;
    return readers[i];
}

int vr_readers_finish(const struct vr_reader *only, struct vr_loading *loading)
{
    for (size_t i = 0; i < VR_LENGTH(readers); i++)
        if ((only == NULL || only == readers[i]) && readers[i]->finish != NULL &&
            readers[i]->finish(loading) != 0)
            return -1;
    return 0;
}
