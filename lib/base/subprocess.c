#include "base/subprocess.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

struct vr_subprocess {
    struct vr_service service;
    pid_t id;
    int socket;
};

/* What follows it is the reply, or the message of the fault. */
struct heading {
    size_t fault, size;
};

static bool transfer(int socket, void *bytes, size_t size, bool sending)
{
    for (char *at = bytes; size > 0;) {
        ssize_t count = sending ? send(socket, at, size, MSG_NOSIGNAL) : recv(socket, at, size, 0);

        if (count < 0 && errno == EINTR)
            continue;
        if (count <= 0)
            return false;
        at += count;
        size -= (size_t)count;
    }
    return true;
}

/* So that a crash runs no handler of the parent's, and leaves no message or core file. */
static void detach(void)
{
    static const int fatal[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT, SIGPROF};
    int nowhere = open("/dev/null", O_RDWR);
    sigset_t none;

    for (int stream = STDIN_FILENO; nowhere >= 0 && stream <= STDERR_FILENO; stream++)
        dup2(nowhere, stream);
    for (size_t i = 0; i < VR_LENGTH(fatal); i++)
        signal(fatal[i], SIG_DFL);
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
    setrlimit(RLIMIT_CORE, &(struct rlimit){0});
}

static bool serve_one(const struct vr_service *service, int socket)
{
    struct vr_context context = {.threads = 1};
    struct vr_scope root = {.context = &context};
    VR_LOCAL(local, &root);
    struct vr_text reply = {.scope = &local};
    struct itimerval limit = {.it_value.tv_sec = (time_t)service->seconds};
    void *request = vr_alloc(&local, 1, service->request_size);

    if (request == NULL || !transfer(socket, request, service->request_size, false))
        return false;
    setitimer(ITIMER_PROF, &limit, NULL);

    bool failed =
        service->answer(service->state, request, &reply) != 0 || vr_check_memory(&local) != 0;
    struct heading heading = {.fault = failed ? context.fault : VR_NO_FAULT,
                              .size = failed ? strlen(context.message) : reply.length};
    return transfer(socket, &heading, sizeof heading, true) &&
           transfer(socket, failed ? context.message : reply.bytes, heading.size, true);
}

static void stop(void *object)
{
    const struct vr_subprocess *process = object;

    kill(process->id, SIGKILL);
    close(process->socket);
    while (waitpid(process->id, NULL, 0) < 0 && errno == EINTR)
        continue;
}

struct vr_subprocess *vr_subprocess_start(const struct vr_service *service, struct vr_scope *scope)
{
    struct vr_subprocess *process = VR_NEW(scope, struct vr_subprocess, 1);
    int ends[2] = {-1, -1};

    if (process == NULL)
        return NULL;

    pid_t id = socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) == 0 ? fork() : -1;
    if (id < 0)
        vr_fail(scope, "cannot start a process: %s; raise the limits of ulimit", strerror(errno));
    if (id == 0) {
        close(ends[0]);
        detach();
        while (serve_one(service, ends[1]))
            continue;
        raise(SIGKILL); /* the buffers and exit handlers are the parent's to run */
    }
    close(ends[1]);
    if (id < 0) {
        close(ends[0]);
        return NULL;
    }
    *process = (struct vr_subprocess){.service = *service, .id = id, .socket = ends[0]};
    return vr_defer(scope, stop, process) != 0 ? NULL : process;
}

void *vr_subprocess_ask(const struct vr_subprocess *process, const void *request, size_t *size,
                        struct vr_scope *scope)
{
    struct heading heading;
    char *reply = NULL;
    bool alive = transfer(process->socket, (void *)request, process->service.request_size, true) &&
                 transfer(process->socket, &heading, sizeof heading, false) &&
                 (double)heading.size < vr_memory_limit();

    if (alive && (reply = VR_NEW(scope, char, heading.size + 1)) == NULL)
        return NULL;
    if (!alive || !transfer(process->socket, reply, heading.size, false)) {
        vr_fail(scope, "%s", process->service.lost);
        return NULL;
    }
    if (heading.fault != VR_NO_FAULT) {
        vr_set_fault(scope, (enum vr_fault)heading.fault, "%s", reply);
        return NULL;
    }
    *size = heading.size;
    return reply;
}
