/* A model in a shared library. Only a command line can name one; no file that vr reads can. */
#include <dlfcn.h>
#include <gsl/gsl_randist.h>
#include <math.h>
#include <string.h>

#include "model/differences.h"
#include "model/target/bridgestan.h"
#include "model/vr_model.h"

enum { POINTS_CHECKED = 4, COORDINATES_CHECKED = 200 };

struct plugin {
    const char *path;
    const struct vr_meta *settings;
    struct vr_strings asked; /* the keys that the model has looked for */
    struct vr_model model;
    double *x, *scratch; /* for the check */
};

static double evaluate(const struct vr_target *target, const double *x, bool differentiate,
                       double *gradient)
{
    const struct vr_model *model = &((const struct plugin *)target->self)->model;

    (void)differentiate;
    return model->log_density(model->data, x, gradient);
}

static double value_of(const void *object)
{
    const struct plugin *plugin = object;

    return plugin->model.log_density(plugin->model.data, plugin->x, plugin->scratch);
}

static int check_point(const struct vr_target *target, double *gradient, struct vr_scope *scope)
{
    struct plugin *plugin = target->self;
    double value = evaluate(target, plugin->x, true, gradient), error;

    if (isnan(value))
        return vr_fail(scope,
                       "%s: the log density is NaN at %s; return -INFINITY outside the support",
                       plugin->path, vr_show_point(plugin->x, target->dim, scope));
    for (size_t j = 0; isfinite(value) && j < target->dim;
         j += 1 + target->dim / COORDINATES_CHECKED) {
        double expected = vr_derivative(value_of, plugin, &plugin->x[j], &error);

        if (isfinite(expected) &&
            !(fabs(gradient[j] - expected) <= 1e-6 * fabs(expected) + 100 * error + 1e-12))
            return vr_fail(scope,
                           "%s: at %s the gradient for %s is %.8g, but differences of the log "
                           "density give %.8g; correct the gradient",
                           plugin->path, vr_show_point(plugin->x, target->dim, scope),
                           target->names[j], gradient[j], expected);
    }
    return 0;
}

/* Near the start, and not just at it, where many wrong gradients are rightly 0. */
static int check(const struct vr_target *target, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct plugin *plugin = target->self;
    double *gradient = VR_NEW(&local, double, target->dim);
    gsl_rng *random = vr_random_new(0, 0, &local);

    if (gradient == NULL || random == NULL)
        return -1;
    for (size_t k = 0; k < POINTS_CHECKED; k++) {
        for (size_t j = 0; j < target->dim; j++)
            plugin->x[j] = target->start[j] + gsl_ran_flat(random, -0.1, 0.1) * (double)k *
                                                  (target->start[j] != 0 ? target->start[j] : 1);
        if (check_point(target, gradient, &local) != 0)
            return -1;
    }
    return 0;
}

static const char *setting(const struct vr_model *model, const char *key)
{
    struct plugin *plugin = model->host;

    if (plugin->asked.scope != NULL)
        vr_strings_add(&plugin->asked, vr_format(plugin->asked.scope, "%s", key));
    return vr_meta_get(plugin->settings, key);
}

static void close_library(void *library)
{
    dlclose(library);
}

static void *open_library(const char *name, struct vr_scope *scope)
{
    /* Without a slash, dlopen() would search the system's folders. */
    const char *path = vr_format(scope, "%s%s", strchr(name, '/') != NULL ? "" : "./", name);
    void *library = dlopen(path, RTLD_NOW | RTLD_LOCAL);

    if (library == NULL)
        vr_fail(scope, "cannot load the model: %s; build it with cc -shared -fPIC, or BridgeStan",
                dlerror());
    return library;
}

static int load(struct plugin *plugin, void *library, struct vr_scope *scope)
{
    const char *(*open_model)(struct vr_model *);

    if (vr_defer(scope, close_library, library) != 0)
        return -1;

    void *symbol = dlsym(library, "vr_model_open");
    if (symbol == NULL)
        return vr_fail(scope,
                       "%s: it has no function vr_model_open(); define it as vr_model.h shows",
                       plugin->path);
    memcpy(&open_model, &symbol, sizeof open_model);

    const char *fault = open_model(&plugin->model);
    if (fault != NULL)
        return vr_fail(scope, "%s: %s", plugin->path, fault);
    return plugin->model.close != NULL ? vr_defer(scope, plugin->model.close, plugin->model.data)
                                       : 0;
}

static int open_target(struct vr_target *target, const struct vr_target_request *request,
                       struct vr_scope *scope)
{
    struct plugin *plugin = VR_NEW(scope, struct plugin, 1);
    struct vr_strings names = {.scope = scope};
    void *library = open_library(request->name, scope);

    if (plugin == NULL || library == NULL)
        return -1;
    if (vr_is_bridgestan(library))
        return vr_bridgestan_open(target, library, request, scope);
    plugin->path = request->name;
    plugin->settings = &request->settings;
    plugin->asked.scope = scope;
    plugin->model = (struct vr_model){
        .data_path = request->data, .setting = setting, .host = plugin, .dim = request->dim};
    if (load(plugin, library, scope) != 0)
        return -1;

    /* A mistyped key would otherwise leave the model at its default without a word. */
    const struct vr_model *model = &plugin->model;
    vr_strings_split(&plugin->asked, model->names != NULL ? "start" : "start names", " ");
    plugin->asked.scope = NULL;
    if (vr_meta_expect(&request->settings, &plugin->asked, scope) != 0)
        return -1;
    if (model->dim == 0 || model->dim > VR_MOST_DIMENSIONS || model->log_density == NULL)
        return vr_fail(
            scope,
            "%s: vr_model_open() must set log_density, and dim to 1 to %d unless -d gives it",
            plugin->path, VR_MOST_DIMENSIONS);
    for (size_t j = 0; model->names != NULL && j < model->dim; j++)
        vr_strings_add(&names, vr_printable(scope, model->names[j]));
    plugin->x = VR_NEW(scope, double, model->dim);
    plugin->scratch = VR_NEW(scope, double, model->dim);
    target->self = plugin;
    target->dim = model->dim;
    target->names = names.items;
    target->start = VR_NEW(scope, double, model->dim);
    if (target->start != NULL && model->start != NULL)
        memcpy(target->start, model->start, model->dim * sizeof(double));
    return vr_check_memory(scope);
}

const struct vr_target_kind vr_target_plugin = {
    .name = "plug-in",
    .takes_data = true,
    .one_thread = true,
    .open = open_target,
    .evaluate = evaluate,
    .check = check,
};
