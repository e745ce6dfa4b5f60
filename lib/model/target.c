#include "model/target.h"

#include <math.h>

#include "base/hash.h"
#include "base/list.h"
#include "base/nearest.h"

extern const struct vr_target_kind vr_target_gaussian, vr_target_mixture, vr_target_logistic,
    vr_target_probit, vr_target_volatility, vr_target_exp_power, vr_target_poly_tail,
    vr_target_uniform, vr_target_formula, vr_target_plugin;

static const struct vr_target_kind *const kinds[] = {
    &vr_target_gaussian,   &vr_target_mixture,   &vr_target_logistic,  &vr_target_probit,
    &vr_target_volatility, &vr_target_exp_power, &vr_target_poly_tail, &vr_target_uniform,
};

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

const char *const *vr_coordinate_names(const struct vr_meta *settings, size_t dim,
                                       struct vr_scope *scope)
{
    struct vr_strings names = {.scope = scope};
    const char *given = vr_meta_get(settings, "names");

    if (given != NULL)
        vr_list_split(&names, vr_printable(scope, given));
    for (size_t j = 0; given == NULL && j < dim; j++)
        vr_strings_add(&names, vr_format(scope, "x%zu", j + 1));
    if (vr_check_memory(scope) != 0)
        return NULL;
    if (names.count != dim) {
        vr_misuse(scope, "-p names gives %zu names for %zu coordinates; give one each", names.count,
                  dim);
        return NULL;
    }
    return names.items;
}

struct vr_target *vr_target_open(const struct vr_target_request *request, struct vr_scope *scope)
{
    struct vr_target *target = VR_NEW(scope, struct vr_target, 1);
    const struct vr_target_kind *kind = find_kind(request, scope);

    if (target == NULL || kind == NULL || check_request(kind, request, scope) != 0)
        return NULL;
    target->kind = kind;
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
        (kind->check != NULL && kind->check(target, scope) != 0))
        return NULL;
    return target;
}

const char *vr_show_point(const double *x, size_t dim, struct vr_scope *scope)
{
    struct vr_text text = {.scope = scope};

    for (size_t j = 0; j < vr_min(dim, 6); j++)
        vr_text_printf(&text, "%s%.6g", j > 0 ? ", " : "(", x[j]);
    vr_text_put(&text, dim > 6 ? ", ...)" : ")");
    return vr_text_string(&text);
}

static void free_random(void *random)
{
    gsl_rng_free(random);
}

gsl_rng *vr_random_new(size_t seed, size_t index, struct vr_scope *scope)
{
    gsl_rng *random = gsl_rng_alloc(gsl_rng_mt19937);

    if (random == NULL) {
        vr_fail(scope, "out of memory");
        return NULL;
    }
    /* The generator takes 32 bits. Mixing keeps the streams of nearby seeds apart. */
    gsl_rng_set(random, (vr_mix(seed + 1) + index) & 0xFFFFFFFFU);
    return vr_defer(scope, free_random, random) != 0 ? NULL : random;
}
