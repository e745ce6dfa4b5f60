#include "model/registry.h"

#include <string.h>

#include "base/nearest.h"
#include "model/coordinates.h"

/* X(name) stands for vr_target_name, in target/. */
#define BUILT_IN(X) \
    X(gaussian)     \
    X(mixture)      \
    X(logistic)     \
    X(probit)       \
    X(volatility)   \
    X(exp_power)    \
    X(poly_tail)    \
    X(uniform)

#define DECLARE(name) extern const struct vr_target_kind vr_target_##name;
#define ADDRESS(name) &vr_target_##name,

BUILT_IN(DECLARE)
static const struct vr_target_kind *const kinds[] = {BUILT_IN(ADDRESS)};

extern const struct vr_target_kind vr_target_formula, vr_target_plugin;

struct vr_strings vr_target_names(struct vr_scope *scope)
{
    return vr_registry_names(kinds, VR_LENGTH(kinds), scope);
}

const struct vr_target_kind *vr_target_built_in(const char *name)
{
    for (size_t i = 0; i < VR_LENGTH(kinds); i++)
        if (vr_equal(kinds[i]->name, name))
            return kinds[i];
    return NULL;
}

static const struct vr_target_kind *find_kind(const struct vr_target_request *request,
                                              struct vr_scope *scope)
{
    struct vr_strings names = vr_target_names(scope);

    if ((request->logp != NULL) == (request->name != NULL)) {
        vr_misuse(scope, "give one target: -t with one of %s or FILE.so, or --logp FORMULA",
                  vr_strings_join(&names, ", ", scope));
        return NULL;
    }
    if (request->logp != NULL)
        return &vr_target_formula;
    if (vr_ends_with(request->name, ".so") || strchr(request->name, '/') != NULL)
        return &vr_target_plugin;

    size_t choice = vr_choose("target", request->name, &names, scope);
    return choice == VR_NONE ? NULL : kinds[choice];
}

static int check_request(const struct vr_target_kind *kind, const struct vr_target_request *request,
                         struct vr_scope *scope)
{
    struct vr_strings known = {.scope = scope};

    if (request->data != NULL && !kind->takes_data)
        return vr_misuse(scope, "the %s target takes no data; leave out -D", kind->name);
    if (request->dim > VR_MOST_DIMENSIONS)
        return vr_misuse(scope, "-d can be at most %d", VR_MOST_DIMENSIONS);
    if (kind->settings == NULL)
        return 0;
    vr_strings_split(&known, vr_format(scope, "%s start", kind->settings), " ");
    return vr_meta_expect(&request->settings, &known, scope);
}

struct vr_target *vr_target_open(const struct vr_target_request *request, struct vr_scope *scope)
{
    struct vr_target *target = VR_NEW(scope, struct vr_target, 1);
    const struct vr_target_kind *kind = find_kind(request, scope);

    if (target == NULL || kind == NULL || check_request(kind, request, scope) != 0)
        return NULL;
    target->kind = kind;
    target->derived.scope = scope;
    if (kind->open(target, request, scope) != 0)
        return NULL;
    if (request->dim != 0 && request->dim != target->dim) {
        vr_misuse(scope, "-d is %zu, but this target has %zu coordinates; leave -d out",
                  request->dim, target->dim);
        return NULL;
    }
    if (target->names == NULL)
        target->names = vr_coordinate_names(&request->settings, target->dim, scope);
    if (target->start == NULL || vr_meta_get(&request->settings, "start") != NULL)
        target->start = vr_meta_vector(&request->settings, "start", target->dim, 0, scope);
    if (target->names == NULL || target->start == NULL ||
        (target->kind->check != NULL && target->kind->check(target, scope) != 0))
        return NULL;
    return target;
}
