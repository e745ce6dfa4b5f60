#include "base/pipeline.h"

#include <pthread.h>
#include <stdatomic.h>

enum { MOST_THREADS = 256 };

struct run {
    const struct vr_pipeline *pipeline;
    void *job;
    struct vr_scope *scope;
    size_t total;

    pthread_mutex_t taking; /* guards the next four */
    size_t next, end;
    pthread_t helpers[MOST_THREADS];
    size_t helper_count, most_helpers;

    pthread_mutex_t giving; /* guards `turn` */
    pthread_cond_t turn_passed;
    size_t turn;
    atomic_bool failed;
};

static void *serve(void *argument);

static int call(int (*stage)(struct vr_task *), struct vr_task *task)
{
    return stage != NULL ? stage(task) : 0;
}

/* Returns 1 with a task, 0 with none, and -1 with a task that has already failed. */
static int take(struct run *run, struct vr_task *task)
{
    int status = 0;

    pthread_mutex_lock(&run->taking);
    if (run->next < run->end && !run->failed) {
        task->index = run->next;
        status = run->pipeline->take != NULL ? run->pipeline->take(task) : 1;
        run->next += status != 0;
        if (status != 1)
            run->end = run->next;
    }
    /* With an unknown count, a second task is the first sign that a helper would have work. */
    bool more = run->next < run->end && (run->total != VR_NONE || run->next > 1);
    if (status == 1 && more && run->helper_count < run->most_helpers &&
        pthread_create(&run->helpers[run->helper_count], NULL, serve, run) == 0)
        run->helper_count++;
    pthread_mutex_unlock(&run->taking);
    return status;
}

static void give(struct run *run, struct vr_task *task, int status)
{
    const struct vr_context *own = task->scope->context;

    pthread_mutex_lock(&run->giving);
    while (run->turn != task->index)
        pthread_cond_wait(&run->turn_passed, &run->giving);
    if (!run->failed && (status != 0 || call(run->pipeline->give, task) != 0 ||
                         vr_check_memory(task->scope) != 0)) {
        run->failed = true;
        if (own->fault != VR_NO_FAULT)
            vr_set_fault(run->scope, own->fault, "%s", own->message);
    }
    if (run->pipeline->title != NULL)
        vr_progress(run->scope, run->pipeline->title, task->index + 1, run->total);
    run->turn++;
    pthread_cond_broadcast(&run->turn_passed);
    pthread_mutex_unlock(&run->giving);
}

static int start(const struct vr_pipeline *pipeline, struct vr_task *task)
{
    task->worker = vr_alloc(task->scope, 1, pipeline->worker_size);
    if (task->worker == NULL || call(pipeline->start, task) != 0)
        return -1;
    return vr_check_memory(task->scope);
}

static void *serve(void *argument)
{
    struct run *run = argument;
    struct vr_context context = {.threads = 1, .on_note = run->scope->context->on_note};
    struct vr_scope scope = {.context = &context};
    struct vr_task task = {.job = run->job, .scope = &scope};

    if (start(run->pipeline, &task) != 0) {
        pthread_mutex_lock(&run->giving);
        if (!atomic_exchange(&run->failed, true))
            vr_set_fault(run->scope, context.fault, "%s", context.message);
        pthread_mutex_unlock(&run->giving);
    }
    for (int status; (status = take(run, &task)) != 0;)
        give(run, &task, status < 0 ? -1 : call(run->pipeline->work, &task));
    vr_scope_close(&scope);
    return NULL;
}

int vr_pipeline_run(const struct vr_pipeline *pipeline, void *job, size_t count,
                    struct vr_scope *scope)
{
    size_t threads = vr_min(scope->context->threads, MOST_THREADS);

    if (pipeline->most_threads > 0)
        threads = vr_min(threads, pipeline->most_threads);

    struct run run = {
        .pipeline = pipeline,
        .job = job,
        .scope = scope,
        .total = count,
        .end = count,
        .most_helpers = threads > 0 ? threads - 1 : 0,
        .taking = PTHREAD_MUTEX_INITIALIZER,
        .giving = PTHREAD_MUTEX_INITIALIZER,
        .turn_passed = PTHREAD_COND_INITIALIZER,
    };
    serve(&run);
    /* No task is left to take, so no helper can be added. */
    for (size_t i = 0; i < run.helper_count; i++)
        pthread_join(run.helpers[i], NULL);
    return run.failed ? -1 : 0;
}
