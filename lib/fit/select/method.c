#include "fit/select/method.h"

static size_t count_up_to(const struct vr_mix *mix, size_t degree)
{
    size_t count = 0;

    for (size_t s = 0; s < mix->set_count; s++)
        for (size_t j = 0; mix->sets[s]->degrees != NULL && j < mix->sets[s]->count; j++)
            count += mix->sets[s]->degrees[j] <= degree;
    return count;
}

struct vr_path vr_path_for(const struct vr_fitting *fitting, const struct vr_mix *mix,
                           const struct vr_penalty *penalty, size_t levels)
{
    struct vr_path path = {
        .penalty = penalty, .levels = levels, .most_picked = fitting->draws->moves / 2};

    for (size_t spared = 0, next; (next = count_up_to(mix, path.spared_degree + 1)) > spared;
         spared = next) {
        if (next == mix->count || 5 * next > fitting->draws->moves)
            break;
        path.spared_degree++;
    }
    return path;
}

static int check_criterion(const struct vr_mix *mix, const struct vr_method *method,
                           struct vr_scope *scope)
{
    const struct vr_criterion *criterion = method->criterion;

    if (method->path.penalty != NULL && !criterion->symmetric)
        return vr_misuse(scope,
                         "the %s criterion takes no penalty; give --criterion variance or spectral",
                         criterion->name);
    for (size_t s = 0; s < mix->set_count; s++) {
        const struct vr_set *set = mix->sets[s];

        if (set->locate != NULL)
            return vr_misuse(
                scope, "%s fixes its own coefficients; give it alone, with no criterion or penalty",
                set->label);
        if (mix->own != NULL &&
            (criterion != &vr_criterion_variance || method->path.penalty != NULL))
            return vr_unsuited(scope,
                               "tailored controls are fitted by plain least squares; leave out "
                               "--criterion, --window and --penalty, or try -m hubs");
        if (((criterion->parts & VR_PART(VR_INSTRUMENTS)) && set->potentials == NULL) ||
            ((criterion->parts & VR_PART(VR_SLOPES)) && set->slopes == NULL))
            return vr_unsuited(
                scope,
                "the %s criterion does not apply to %s; give --criterion variance or spectral",
                criterion->name, set->label);
    }
    return 0;
}

int vr_choose_method(const struct vr_fitting *fitting, const struct vr_mix *mix,
                     struct vr_method *method)
{
    const char *name = fitting->request->criterion;
    bool windowed = false;

    *method = (struct vr_method){.path.levels = 1};
    if (vr_choose_penalty(fitting->request, &method->path, fitting->scope) != 0)
        return -1;
    if (method->path.penalty != NULL && method->path.fixed == 0)
        method->path =
            vr_path_for(fitting, mix, method->path.penalty, method->path.penalty->levels);

    bool alone = mix->set_count == 1 && method->path.penalty == NULL;
    const char *preferred = alone ? mix->sets[0]->criterion : NULL;
    if (alone && mix->sets[0]->own_fit != NULL && (name == NULL || vr_equal(name, preferred)))
        return 0;
    for (size_t s = 0; s < mix->set_count; s++)
        windowed |= mix->sets[s]->window > 0;
    if (name == NULL)
        name = preferred != NULL                          ? preferred
               : windowed || fitting->request->window > 0 ? "spectral"
                                                          : "variance";
    if ((method->criterion = vr_criterion_find(name, fitting->scope)) == NULL)
        return -1;
    if (method->criterion == &vr_criterion_spectral && windowed)
        method->criterion = &vr_criterion_bartlett;
    return check_criterion(mix, method, fitting->scope);
}
