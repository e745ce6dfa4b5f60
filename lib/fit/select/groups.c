#include "fit/select/groups.h"

#include "fit/select/parameters.h"

enum {
    GROUP_SIZE = 600, /* large enough for the controls' own products to be a small part */
    MOST_GROUPS = 50, /* of either kind: each may add four sets to those of the whole fit */
};

static void copy_members(const struct vr_spans *members, const void *all, size_t size, void *some)
{
    char *to = some;

    for (size_t s = 0; s < members->count; to += members->items[s++].count * size)
        memcpy(to, (const char *)all + members->items[s].first * size,
               members->items[s].count * size);
}

static struct vr_picks picks_of(const struct vr_spans *members, const struct vr_draws *draws)
{
    struct vr_picks picks = {.items = VR_NEW(draws->scope, struct vr_pick, members->places),
                             .count = members->places};

    if (picks.items != NULL)
        copy_members(members, draws->integrands.items, sizeof *picks.items, picks.items);
    return picks;
}

void vr_group_enter(const struct vr_group *group)
{
    group->fitting.draws->integrands = group->integrands;
    group->fitting.draws->integrand_survey = group->surveys;
}

static int start_group(struct vr_group *group, const struct vr_group *whole)
{
    struct vr_draws *draws = group->fitting.draws = whole->fitting.draws;

    group->integrands = picks_of(&group->members, draws);
    group->surveys = VR_NEW(draws->scope, struct vr_survey, group->members.places);
    if (vr_check_memory(draws->scope) != 0)
        return -1;
    copy_members(&group->members, whole->surveys, sizeof *group->surveys, group->surveys);
    vr_group_enter(group);

    int status = vr_fitting_start(&group->fitting, whole->fitting.request, draws);
    vr_group_enter(whole);
    return status;
}

/* Share the parameters, or else the other integrands, evenly among as few groups as will do. */
static int add_groups(struct vr_groups *groups, const bool *is_parameter, bool extra)
{
    struct vr_scope *scope = groups->whole.fitting.scope;
    size_t q = groups->whole.integrands.count, total = 0;

    for (size_t i = 0; i < q; i++)
        total += is_parameter[i] != extra;

    size_t count = vr_min(vr_divide_up(total, GROUP_SIZE), MOST_GROUPS);
    if (VR_RESERVE(scope, groups->items, groups->count + count) != 0)
        return -1;
    for (size_t g = 0, i = 0, taken = 0; g < count; g++) {
        struct vr_group *group = &groups->items[groups->count++];

        *group = (struct vr_group){.extra = extra};
        for (; taken < (g + 1) * total / count; i++) {
            if (is_parameter[i] == extra)
                continue;
            if (vr_spans_add(&group->members, (struct vr_span){.first = i, .count = 1}, scope) != 0)
                return -1;
            taken++;
        }
        if (start_group(group, &groups->whole) != 0)
            return -1;
    }
    return 0;
}

int vr_groups_divide(struct vr_groups *groups, const struct vr_fitting *fitting)
{
    VR_LOCAL(local, fitting->scope);
    const struct vr_draws *draws = fitting->draws;
    const bool *is_parameter = vr_find_parameters(draws, &local);

    *groups = (struct vr_groups){.whole = {.fitting = *fitting,
                                           .integrands = draws->integrands,
                                           .surveys = draws->integrand_survey}};
    if (is_parameter == NULL || add_groups(groups, is_parameter, false) != 0)
        return -1;
    return add_groups(groups, is_parameter, true);
}

void vr_groups_join(const struct vr_groups *groups, struct vr_fitting *fitting)
{
    vr_group_enter(&groups->whole);
    for (size_t g = 0; g < groups->count; g++) {
        const struct vr_group *group = &groups->items[g];
        const struct vr_span *spans = group->members.items;
        const struct vr_winner *winners = group->fitting.contest.winners;

        for (size_t s = 0; s < group->members.count; winners += spans[s++].count)
            memcpy(fitting->contest.winners + spans[s].first, winners,
                   spans[s].count * sizeof *winners);
        fitting->judged |= group->fitting.judged;
    }
}

const struct vr_set *vr_set_for_group(const struct vr_set *set, const struct vr_groups *groups,
                                      const struct vr_group *group)
{
    struct vr_draws *draws = group->fitting.draws;
    struct vr_meta recipe = {.scope = draws->scope};
    struct vr_text members = {.scope = draws->scope};

    if (groups->count == 1 || (set->concerns == NULL && set->needs.unchecked == 0))
        return set;
    vr_spans_format(&group->members, &members);
    vr_meta_copy(&recipe, &set->recipe, NULL);
    vr_meta_set(&recipe, VR_MEMBERS_KEY, vr_text_string(&members));
    return vr_set_open(set->family, &recipe, draws, draws->scope);
}

struct vr_set *vr_set_open_for_members(const struct vr_family *family, const struct vr_meta *recipe,
                                       struct vr_draws *draws)
{
    const char *list = vr_meta_get(recipe, VR_MEMBERS_KEY);
    struct vr_picks all = draws->integrands;
    struct vr_spans members;

    if (list != NULL) {
        if (vr_spans_parse(&members, list, all.count, draws->scope) != 0) {
            draws->scope->context->fault = VR_MISUSE;
            return NULL;
        }
        draws->integrands = picks_of(&members, draws);
    }

    struct vr_set *set = vr_check_memory(draws->scope) == 0
                             ? vr_set_open(family, recipe, draws, draws->scope)
                             : NULL;
    draws->integrands = all;
    return set;
}
