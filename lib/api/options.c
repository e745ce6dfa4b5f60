#include "api/options.h"

#include "base/nearest.h"
#include "base/values.h"
#include "io/stream/adjusted.h"

struct vr_options vr_options_default(struct vr_scope *scope)
{
    return (struct vr_options){.fit.settings.scope = scope, .report.level = 0.95, .threads = 1};
}

int vr_options_set(struct vr_options *options, const char *name, const char *value,
                   struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    const struct {
        const char *name;
        int (*parse)(const char *text, void *target, struct vr_scope *scope);
        void *target;
    } table[] = {
        {"integrand", vr_take_strings, &options->fit.integrands},
        {"controls", vr_take_strings, &options->fit.controls},
        {"param", vr_take_setting, &options->fit.settings},
        {"method", vr_take_string, &options->fit.method},
        {"order", vr_take_natural, &options->fit.order},
        {"criterion", vr_take_string, &options->fit.criterion},
        {"window", vr_take_natural, &options->fit.window},
        {"penalty", vr_take_string, &options->fit.penalty},
        {"folds", vr_take_natural, &options->fit.folds},
        {"force", vr_take_flag, &options->fit.force},
        {"quantiles", vr_take_quantiles, &options->fit.quantiles},
        {"level", vr_take_level, &options->report.level},
        {"threads", vr_take_natural, &options->threads},
    };
    struct vr_strings names = {.scope = &local};

    for (size_t i = 0; i < VR_LENGTH(table); i++)
        vr_strings_add(&names, table[i].name);

    size_t i = vr_choose("option", name, &names, &local);
    if (i == VR_NONE)
        return -1;
    if (table[i].parse(vr_format(scope, "%s", value), table[i].target, scope) != 0)
        return vr_blame(scope, name);
    return vr_check_memory(scope);
}
