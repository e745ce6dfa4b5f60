#include "fit/request.h"

#include "base/list.h"
#include "base/nearest.h"

enum { DEFAULT_FOLDS = 10, MOST_METHODS = 32 };

struct vr_strings vr_named_families(const struct vr_fit_request *request, struct vr_scope *scope)
{
    struct vr_strings names = {.scope = scope};

    if (request->method != NULL && !vr_equal(request->method, "auto"))
        vr_list_split(&names, request->method);
    return names;
}

size_t vr_requested_folds(const struct vr_fit_request *request)
{
    return request->folds > 0 ? request->folds : DEFAULT_FOLDS;
}

bool vr_wants_search(const struct vr_fit_request *request)
{
    size_t own_settings = (size_t)(vr_meta_get(&request->settings, "budget") != NULL) +
                          (vr_meta_get(&request->settings, "independent") != NULL);

    if (request->method != NULL)
        return vr_equal(request->method, "auto");
    return request->order == 0 && request->criterion == NULL && request->penalty == NULL &&
           request->window == 0 && request->folds != 1 && request->controls.count == 0 &&
           request->settings.count == own_settings;
}

int vr_choose_penalty(const struct vr_fit_request *request, struct vr_path *path,
                      struct vr_scope *scope)
{
    static const struct vr_penalty *const penalties[] = {NULL, &vr_penalty_ridge,
                                                         &vr_penalty_lasso};
    struct vr_strings names = {.scope = scope};

    for (size_t i = 0; i < VR_LENGTH(penalties); i++)
        vr_strings_add(&names, penalties[i] != NULL ? penalties[i]->name : "none");

    size_t choice =
        request->penalty != NULL ? vr_choose("penalty", request->penalty, &names, scope) : 0;
    *path = (struct vr_path){.levels = 1};
    if (choice == VR_NONE ||
        vr_meta_positive(&request->settings, "lambda", &path->fixed, scope) != 0)
        return -1;
    path->penalty = penalties[choice];
    return choice == 0 && path->fixed > 0
               ? vr_misuse(scope, "-p lambda needs --penalty ridge or lasso")
               : 0;
}

int vr_check_request(const struct vr_fit_request *request, struct vr_scope *scope)
{
    struct vr_strings names = vr_named_families(request, scope), keys = {.scope = scope};
    bool independent = false, columns = request->method == NULL;

    if (names.count > MOST_METHODS || request->folds > VR_MOST_FOLDS ||
        request->order > VR_HIGHEST_ORDER)
        return vr_misuse(
            scope, "at most %d methods can be mixed, in at most %d folds, at an order up to %d",
            MOST_METHODS, VR_MOST_FOLDS, VR_HIGHEST_ORDER);
    if (names.count == 0)
        names = vr_family_names(scope);
    vr_strings_split(&keys, "lambda budget independent", " ");
    for (size_t i = 0; i < names.count; i++) {
        const struct vr_family *family = vr_family_find(names.items[i], scope);

        if (family == NULL)
            return -1;
        vr_strings_split(&keys, family->settings, " ");
        if (family->companion != NULL)
            vr_strings_split(&keys, vr_family_find(family->companion, scope)->settings, " ");
        columns |= family->takes_controls && !vr_equal(request->method, "auto");
    }
    if (request->controls.count > 0 && !columns)
        return vr_misuse(scope, "--controls goes with -m columns; add that to the methods");
    if ((request->criterion != NULL && vr_criterion_find(request->criterion, scope) == NULL) ||
        vr_meta_flag(&request->settings, "independent", &independent, scope) != 0 ||
        vr_choose_penalty(request, &(struct vr_path){0}, scope) != 0)
        return -1;
    return vr_meta_expect(&request->settings, &keys, scope);
}
