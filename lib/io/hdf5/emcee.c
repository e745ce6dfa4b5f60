/* emcee's HDFBackend: arrays of steps by walkers. Each walker is a chain. */
#include "base/number.h"
#include "io/hdf5/columns.h"
#include "io/hdf5/runs.h"
#include "io/table/roles.h"

enum { STEP_AXIS, WALKER_AXIS };
enum array { CHAIN, LOG_PROB, BLOBS, ARRAYS };

static const char *const array_names[] = {"chain", "log_prob", "blobs"};

static const char *column_name(const struct vr_table *table, enum array which,
                               const struct vr_hdf5_item *item, size_t j)
{
    struct vr_scope *scope = table->scope;

    if (which != BLOBS)
        return which == CHAIN ? vr_format(scope, "x%zu", j + 1) : "lp__";
    if (item->is.rank > 2)
        return vr_format(scope, "blobs[%zu]", j);

    /* A named blob goes by its own name, where that is free. */
    const char *part = vr_printable(scope, item->parts.list.items[j]);
    return *part == '.' && vr_table_find(table, part + 1) == VR_NONE
               ? part + 1
               : vr_format(scope, "blobs%s", part);
}

static int add_array(struct vr_table *table, enum array which, const struct vr_hdf5_item *item,
                     size_t steps, size_t walkers)
{
    const struct vr_hdf5_draws array = {
        .item = item, .chain_axis = WALKER_AXIS, .draw_axis = STEP_AXIS, .draws = steps};
    struct vr_strings names = {.scope = table->scope};

    if (which == BLOBS && !vr_hdf5_holds_numbers(item))
        return 0;
    if (!vr_hdf5_holds_numbers(item) || item->is.rank < 2 || walkers == 0 ||
        (which != BLOBS &&
         (item->is.rank != (which == CHAIN ? 3 : 2) || item->parts.list.count > 1)) ||
        item->is.shape[STEP_AXIS] < steps || item->is.shape[WALKER_AXIS] != walkers)
        return vr_fail(table->scope,
                       "'%s' lacks numbers for the %zu steps of %zu walkers that the run states; "
                       "copy or save the file again",
                       item->path, steps, walkers);

    size_t count = vr_hdf5_count_columns(&array, table->scope);
    if (count == VR_NONE)
        return -1;
    for (size_t j = 0; j < count; j++)
        vr_strings_add(&names, column_name(table, which, item, j));
    return vr_hdf5_add_columns(table, &array, &names);
}

/* The arrays are made at the planned length, and hold zeros beyond these steps. */
static int count_steps(const struct vr_hdf5_run *run, size_t *steps)
{
    const char *text = vr_hdf5_attribute(run->group, "iteration", run->scope);

    if (text == NULL)
        return -1;
    if (!vr_parse_count(text, steps))
        return vr_fail(run->scope,
                       "'%s' does not say in an attribute 'iteration' how many steps are saved; "
                       "give a file of emcee's HDFBackend, as it was written",
                       run->group->path);
    if (*steps == 0)
        return vr_fail(run->scope, "there are no draws in '%s'; let emcee run on",
                       run->group->path);
    return 0;
}

struct vr_table *vr_read_emcee(const struct vr_hdf5_run *run)
{
    struct vr_table *table = vr_table_new(run->loading->spool, run->loading->scope);
    const struct vr_hdf5_item *items[ARRAYS];
    struct vr_columns state = {0};
    size_t steps;

    if (table == NULL || count_steps(run, &steps) != 0)
        return NULL;
    for (enum array which = 0; which < ARRAYS; which++) {
        items[which] = vr_hdf5_find(run->group, array_names[which], run->scope);
        if (items[which] == NULL || vr_hdf5_require_here(items[which], run->scope) != 0 ||
            add_array(table, which, items[which], steps, items[CHAIN]->is.shape[WALKER_AXIS]) != 0)
            return NULL;
        while (which == CHAIN && state.count < table->width)
            if (vr_columns_add(&state, state.count, run->scope) != 0)
                return NULL;
    }

    const size_t *shape = items[CHAIN]->is.shape;
    for (size_t walker = 0; walker < shape[WALKER_AXIS]; walker++)
        if (vr_table_add_chain(table, steps, run->origin) != 0)
            return NULL;
    run->origin->order = VR_TAKING_TURNS;
    vr_table_set_meta(table, "sampler", "emcee");
    /* This is the very function that emcee sampled, at the points that it was given. */
    vr_table_set_meta(table, "state", vr_columns_list(table, &state, run->scope));
    if (steps < shape[STEP_AXIS])
        vr_table_remark(table, "note", "%s has %zu of its %zu steps; the run may be unfinished",
                        run->origin->name, steps, shape[STEP_AXIS]);
    return table;
}
