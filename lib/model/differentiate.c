#include "model/differentiate.h"

#include <math.h>

#include "base/pipeline.h"
#include "chain/state.h"
#include "io/stream/stream.h"
#include "io/table/arrange.h"
#include "io/table/own_names.h"
#include "model/constrained.h"

struct job {
    const struct vr_target *target;
    struct vr_table *table;
    size_t *state;
    size_t block_rows;
    struct vr_table *results; /* lp__, then the gradient */
};

struct worker {
    struct vr_block points, results;
    double *x, *gradient;
};

/* The column for each coordinate of the target, from among `candidates`. */
static size_t *match_coordinates(const struct vr_table *table, const struct vr_columns *candidates,
                                 const struct vr_target *target, bool chosen,
                                 struct vr_scope *scope)
{
    size_t *by_name = VR_NEW(scope, size_t, target->dim), found = 0, misplaced = VR_NONE;
    bool *allowed = VR_NEW(scope, bool, table->width);

    if (vr_check_memory(scope) != 0)
        return NULL;
    for (size_t i = 0; i < candidates->count; i++)
        allowed[candidates->at[i]] = true;
    for (size_t j = 0; j < target->dim; j++) {
        by_name[j] = vr_table_find(table, target->names[j]);
        if (by_name[j] == VR_NONE || (chosen && !allowed[by_name[j]]))
            continue;
        found++;
        if (j >= candidates->count || candidates->at[j] != by_name[j])
            misplaced = j;
    }
    if (found == target->dim && (!chosen || candidates->count == found))
        return by_name;
    if (candidates->count != target->dim)
        vr_fail(scope,
                "%s: %zu columns do not match the target's %zu coordinates (%s%s); list a column "
                "for each with --state",
                vr_table_source(table), candidates->count, target->dim, target->names[0],
                target->dim > 1 ? ", ..." : "");
    else if (misplaced != VR_NONE && !chosen)
        vr_fail(scope,
                "%s: '%s' is coordinate %zu of the target but stands elsewhere here, and other "
                "names differ; list the columns in the target's order with --state",
                vr_table_source(table), target->names[misplaced], misplaced + 1);
    else
        return candidates->at;
    return NULL;
}

static size_t *find_state(struct vr_table *table, const struct vr_target *target,
                          const struct vr_strings *lists, struct vr_scope *scope)
{
    struct vr_columns candidates = {0};
    struct vr_roles roles;

    if (lists->count > 0 ? vr_choose_state(table, lists, &candidates, scope) != 0
                         : vr_roles_find(table, &roles, scope) != 0)
        return NULL;
    if (lists->count == 0)
        candidates = roles.state.count == target->dim ? roles.state : roles.variables;
    return match_coordinates(table, &candidates, target, lists->count > 0, scope);
}

static int start_worker(struct vr_task *task)
{
    const struct job *job = task->job;
    size_t dim = job->target->dim, stride = job->block_rows;

    *(struct worker *)task->worker = (struct worker){
        .points = {.values = VR_NEW(task->scope, double, (stride * dim)), .stride = stride},
        .results = {.values = VR_NEW(task->scope, double, (stride * (dim + 1))), .stride = stride},
        .x = VR_NEW(task->scope, double, dim),
        .gradient = VR_NEW(task->scope, double, dim),
    };
    return vr_check_memory(task->scope);
}

static int evaluate_block(struct vr_task *task)
{
    const struct job *job = task->job;
    const struct vr_target *target = job->target;
    struct worker *worker = task->worker;
    size_t stride = job->block_rows, first = task->index * stride;
    double *results = worker->results.values;

    worker->points.rows = worker->results.rows = vr_min(stride, job->table->rows - first);
    if (vr_table_read_block(job->table, job->state, target->dim, first, &worker->points,
                            task->scope) != 0)
        return -1;
    for (size_t r = 0; r < worker->points.rows; r++) {
        bool finite = true;

        for (size_t j = 0; j < target->dim; j++) {
            worker->x[j] = worker->points.values[j * stride + r];
            finite &= isfinite(worker->x[j]) != 0;
        }
        results[r] =
            finite ? target->kind->evaluate(target, worker->x, true, worker->gradient) : NAN;
        for (size_t j = 0; j < target->dim; j++) {
            results[(j + 1) * stride + r] = worker->gradient[j];
            finite &= isfinite(worker->gradient[j]) != 0;
        }
        if (!finite || !isfinite(results[r]))
            return vr_fail(task->scope,
                           "%s: the target has no finite density and gradient at %s; check that "
                           "the chain is of this target, and the order of --state",
                           vr_table_place(job->table, first + r, task->scope),
                           vr_show_point(worker->x, target->dim, task->scope));
    }
    return 0;
}

static int keep_block(struct vr_task *task)
{
    return vr_table_append(((struct job *)task->job)->results,
                           &((struct worker *)task->worker)->results);
}

static int evaluate_all(struct job *job, struct vr_scope *scope)
{
    const struct vr_pipeline pipeline = {
        .title = "gradients",
        .worker_size = sizeof(struct worker),
        .most_threads = job->target->kind->one_thread,
        .start = start_worker,
        .work = evaluate_block,
        .give = keep_block,
    };

    job->block_rows = vr_min(vr_block_rows(job->target->dim + 1), 1000);
    job->results = vr_table_new(job->table->spool, scope);
    if (job->results == NULL || vr_table_add_column(job->results, "lp__") != 0)
        return -1;
    for (size_t j = 0; j < job->target->dim; j++)
        if (vr_table_add_column(
                job->results, vr_record_name(job->table, "grad",
                                             vr_table_name(job->table, job->state[j]), scope)) != 0)
            return -1;
    return vr_pipeline_run(&pipeline, job, vr_divide_up(job->table->rows, job->block_rows), scope);
}

/* Two log densities of one distribution differ by a constant, and by rounding to six digits. */
static int compare_log_densities(const struct job *job, size_t column, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    const double *theirs = vr_table_load(job->table, column, &local);
    const double *ours = vr_table_load(job->results, 0, &local);
    double least = INFINITY, most = -INFINITY, largest = 0;
    bool varies = false; /* a constant is a placeholder */

    if (theirs == NULL || ours == NULL)
        return -1;
    for (size_t r = 0; r < job->table->rows; r++) {
        least = fmin(least, theirs[r] - ours[r]);
        most = fmax(most, theirs[r] - ours[r]);
        largest = fmax(largest, fabs(theirs[r]));
        varies |= theirs[r] != theirs[0];
    }
    if (!varies || !(most - least > 0.01 + 2e-5 * largest))
        return 0;

    const char *warning = vr_format(
        &local,
        "the chain's own lp__ differs from the target's by amounts that span %.3g, not by a "
        "constant; unless a Jacobian explains that, these gradients are of another density",
        most - least);
    vr_note(scope, "warning: %s: %s", vr_table_source(job->table), warning);
    vr_table_add_meta(job->table, "warning", warning);
    return 0;
}

static int evaluate_state(struct job *job, const struct vr_table *chains,
                          const struct vr_strings *state, struct vr_scope *scope)
{
    size_t lp = vr_table_find(chains, "lp__");

    if ((job->table = vr_table_copy(chains, scope)) == NULL ||
        (job->state = find_state(job->table, job->target, state, scope)) == NULL ||
        evaluate_all(job, scope) != 0)
        return -1;
    return lp != VR_NONE ? compare_log_densities(job, lp, scope) : 0;
}

static int evaluate_parameters(struct job *job, const struct vr_table *chains,
                               const struct vr_strings *parameters, struct vr_scope *scope)
{
    struct vr_constrained draws;

    if (vr_unconstrain(&draws, chains, job->target, parameters, scope) != 0)
        return -1;
    job->table = draws.table;
    job->state = draws.coordinates.at;
    return evaluate_all(job, scope) != 0 ? -1 : vr_check_against_run(&draws, job->results, scope);
}

struct vr_table *vr_differentiate(const struct vr_table *chains, const struct vr_target *target,
                                  const struct vr_strings *state, struct vr_scope *scope)
{
    struct job job = {.target = target};

    if (vr_allow_changes(chains, scope) != 0 ||
        (target->kind->unconstrain != NULL ? evaluate_parameters(&job, chains, state, scope)
                                           : evaluate_state(&job, chains, state, scope)) != 0)
        return NULL;

    struct vr_columns coordinates = {.at = job.state, .count = target->dim};
    vr_declare_state(job.table, &coordinates);
    vr_declare_prefix(chains, "grad", true);

    struct vr_table *result = vr_without_column(job.table, vr_table_find(job.table, "lp__"), scope);
    result = result != NULL ? vr_without_gradients(result, scope) : NULL;
    for (size_t j = 0; result != NULL && j < job.results->width; j++)
        if (vr_table_link(result, vr_table_name(job.results, j), job.results, j) != 0)
            return NULL;
    return result;
}
