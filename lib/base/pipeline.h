/* The one way that the library uses threads. Results do not depend on how many there are. */
#ifndef VR_BASE_PIPELINE_H
#define VR_BASE_PIPELINE_H

#include "base/scope.h"

struct vr_task {
    void *job;              /* shared by all tasks */
    size_t index;           /* from 0 */
    void *worker;           /* the thread's own zeroed bytes, kept from task to task */
    struct vr_scope *scope; /* the thread's own; it lasts as long as `worker` */
};

/*
 * Each task goes through take, work and give on one thread. Only `work` runs beside itself: the
 * other two see the tasks one at a time and in order. Any stage may be NULL.
 */
struct vr_pipeline {
    const char *title; /* for the progress line; NULL for none */
    size_t worker_size;
    size_t most_threads;                /* a limit below the context's; 0 for none */
    int (*start)(struct vr_task *task); /* before a thread's first task */
    int (*take)(struct vr_task *task);  /* 1 for a task, 0 when there are no more */
    int (*work)(struct vr_task *task);
    int (*give)(struct vr_task *task);
};

/*
 * Run `count` tasks, or with VR_NONE as many as `take` finds. Threads start only as tasks turn up
 * for them. The fault that is reported is that of the earliest task to fail.
 */
int vr_pipeline_run(const struct vr_pipeline *pipeline, void *job, size_t count,
                    struct vr_scope *scope);

#endif
