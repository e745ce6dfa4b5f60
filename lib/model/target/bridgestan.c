#include "model/target/bridgestan.h"

#include <dlfcn.h>
#include <errno.h>
#include <limits.h>
#include <math.h>
#include <string.h>
#include <unistd.h>

enum { MAJOR_VERSION = 2 };

/* Each function is bs_NAME in the library. One that fails allocates a message. */
struct bridge {
    void *model;
    void *(*model_construct)(const char *data, unsigned seed, char **message);
    void (*model_destruct)(void *model);
    void (*free_error_msg)(char *message);
    int (*set_print_callback)(void (*print)(const char *, size_t), char **message);
    int (*param_num)(const void *model, bool transformed, bool generated);
    const char *(*param_names)(const void *model, bool transformed, bool generated);
    int (*param_unc_num)(const void *model);
    const char *(*param_unc_names)(const void *model);
    int (*param_unconstrain)(const void *model, const double *from, double *to, char **message);
    int (*log_density_gradient)(const void *model, bool propto, bool jacobian, const double *x,
                                double *value, double *gradient, char **message);
};

#define SYMBOL(name)                               \
    {                                              \
        "bs_" #name, offsetof(struct bridge, name) \
    }

static const struct {
    const char *name;
    size_t offset;
} symbols[] = {
    SYMBOL(model_construct),      SYMBOL(model_destruct),  SYMBOL(free_error_msg),
    SYMBOL(set_print_callback),   SYMBOL(param_num),       SYMBOL(param_names),
    SYMBOL(param_unc_num),        SYMBOL(param_unc_names), SYMBOL(param_unconstrain),
    SYMBOL(log_density_gradient),
};

bool vr_is_bridgestan(void *library)
{
    return dlsym(library, "bs_log_density_gradient") != NULL;
}

/* Stan's message on one line. This frees it. */
static const char *take_message(const struct bridge *bridge, char *message, struct vr_scope *scope)
{
    struct vr_strings words = {.scope = scope};

    if (message == NULL)
        return "no reason given";
    vr_strings_split(&words, message, " \t\r\n");
    bridge->free_error_msg(message);
    return vr_format(scope, "%.500s", vr_strings_join(&words, " ", scope));
}

/* Stan's lp__, but with the constants that the evidence needs. Stan rejects where it throws. */
static double evaluate(const struct vr_target *target, const double *x, bool differentiate,
                       double *gradient)
{
    const struct bridge *bridge = target->self;
    char *message = NULL;
    double value;

    (void)differentiate;
    if (bridge->log_density_gradient(bridge->model, false, true, x, &value, gradient, &message) ==
        0)
        return value;
    if (message != NULL)
        bridge->free_error_msg(message);
    return -INFINITY;
}

static int unconstrain(const struct vr_target *target, const double *parameters, double *x,
                       struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    const struct bridge *bridge = target->self;
    char *message = NULL;

    if (bridge->param_unconstrain(bridge->model, parameters, x, &message) == 0)
        return 0;
    return vr_fail(scope, "%s", take_message(bridge, message, &local));
}

static const struct vr_target_kind kind = {
    .name = "BridgeStan",
    .one_thread = true, /* unless it was built for more, its gradients share one tape */
    .nan_is_outside = true,
    .evaluate = evaluate,
    .unconstrain = unconstrain,
};

/* A model's print statements would otherwise land in the stream on standard output. */
static void discard(const char *text, size_t length)
{
    (void)text, (void)length;
}

static void destruct(void *object)
{
    const struct bridge *bridge = object;

    bridge->model_destruct(bridge->model);
}

static int bind(struct bridge *bridge, void *library, const char *path, struct vr_scope *scope)
{
    const int *version = dlsym(library, "bs_major_version");

    if (version == NULL || *version != MAJOR_VERSION)
        return vr_fail(scope, "%s: it is of BridgeStan %d; build it with version %d", path,
                       version != NULL ? *version : 1, MAJOR_VERSION);
    for (size_t i = 0; i < VR_LENGTH(symbols); i++) {
        void *address = dlsym(library, symbols[i].name);

        if (address == NULL)
            return vr_fail(scope, "%s: it lacks %s(); build it with a later BridgeStan %d", path,
                           symbols[i].name, MAJOR_VERSION);
        memcpy((char *)bridge + symbols[i].offset, &address, sizeof address);
    }
    return 0;
}

static int construct(struct bridge *bridge, const struct vr_target_request *request,
                     struct vr_scope *scope)
{
    struct vr_strings keys = {.scope = scope};
    const char *data = request->data;
    char *message = NULL;
    size_t seed = 1;

    vr_strings_split(&keys, "seed start", " ");
    if (vr_meta_expect(&request->settings, &keys, scope) != 0 ||
        vr_meta_count(&request->settings, "seed", 0, UINT_MAX, &seed, scope) != 0)
        return -1;
    /* BridgeStan would take any other name for the text of the data. */
    if (data != NULL && !vr_ends_with(data, ".json"))
        return vr_misuse(scope, "%s: BridgeStan reads data from JSON; give a file named *.json",
                         data);
    if (data != NULL && access(data, R_OK) != 0)
        return vr_fail(scope, "%s: cannot open: %s; check the path", data, strerror(errno));
    if (bridge->set_print_callback(discard, &message) == 0)
        bridge->model = bridge->model_construct(data != NULL ? data : "", (unsigned)seed, &message);
    if (bridge->model == NULL)
        return vr_fail(scope, "%s: %s; give the data of the run with -D", request->name,
                       take_message(bridge, message, scope));
    return vr_defer(scope, destruct, bridge);
}

int vr_bridgestan_open(struct vr_target *target, void *library,
                       const struct vr_target_request *request, struct vr_scope *scope)
{
    struct bridge *bridge = VR_NEW(scope, struct bridge, 1);
    struct vr_strings names = {.scope = scope};

    if (bridge == NULL || bind(bridge, library, request->name, scope) != 0 ||
        construct(bridge, request, scope) != 0)
        return -1;
    target->parameters.scope = scope;
    vr_strings_split(&target->parameters, bridge->param_names(bridge->model, false, false), ",");
    vr_strings_split(&names, bridge->param_unc_names(bridge->model), ",");
    for (size_t j = 0; j < names.count; j++)
        names.items[j] = vr_printable(scope, vr_format(scope, "unc_%s", names.items[j]));
    if (vr_check_memory(scope) != 0)
        return -1;
    /* The library checks no length, and these are the sizes of what it reads and writes. */
    if (names.count != (size_t)bridge->param_unc_num(bridge->model) ||
        target->parameters.count != (size_t)bridge->param_num(bridge->model, false, false))
        return vr_fail(scope, "%s: its names and its counts of parameters differ; build it again",
                       request->name);
    if (names.count == 0 || names.count > VR_MOST_DIMENSIONS)
        return vr_fail(scope, "%s: it has %zu coordinates; give a model with 1 to %d",
                       request->name, names.count, VR_MOST_DIMENSIONS);
    target->kind = &kind;
    target->self = bridge;
    target->dim = names.count;
    target->names = names.items;
    return 0;
}
