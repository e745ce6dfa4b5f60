/* Tasks that finish out of order are still given in order, and the earliest fault is reported. */
#include <sched.h>
#include <string.h>

#include "base/pipeline.h"
#include "check.h"

enum { TASKS = 300 };

struct job {
    size_t first_bad, taken, given;
};

static int take(struct vr_task *task)
{
    struct job *job = task->job;

    *(size_t *)task->worker = job->taken;
    return job->taken++ < TASKS;
}

static int work(struct vr_task *task)
{
    const struct job *job = task->job;

    for (size_t turn = 0; task->index % 7 == 0 && turn < 3; turn++)
        sched_yield();
    return task->index >= job->first_bad ? vr_fail(task->scope, "task %zu", task->index) : 0;
}

static int give(struct vr_task *task)
{
    struct job *job = task->job;

    CHECK(task->index == job->given && *(size_t *)task->worker == job->given,
          "task %zu came in place %zu", task->index, job->given);
    job->given++;
    return 0;
}

static void check_run(size_t count, size_t first_bad)
{
    static const struct vr_pipeline pipeline = {
        .worker_size = sizeof(size_t), .take = take, .work = work, .give = give};
    struct job job = {.first_bad = first_bad};
    int status = vr_pipeline_run(&pipeline, &job, count, &test_scope);

    CHECK(job.given == vr_min(first_bad, TASKS), "%zu tasks were given", job.given);
    CHECK(status == (first_bad < TASKS ? -1 : 0), "the status is %d", status);
    CHECK(status == 0 || strcmp(test_context.message, "task 70") == 0, "the fault is '%s'",
          test_context.message);
}

int main(void)
{
    for (test_context.threads = 1; test_context.threads <= 9; test_context.threads *= 3) {
        check_run(TASKS, VR_NONE);
        check_run(VR_NONE, VR_NONE);
        check_run(TASKS, 70);
        check_run(VR_NONE, 70);
    }
    return finish();
}
