#include "process.h"

#include <fcntl.h>
#include <signal.h>
#include <stdatomic.h>
#include <unistd.h>

#include "base/scope.h"

static _Atomic(const char *) doomed;

/*
 * A file opened later would take the place of a closed standard stream, and get its messages or
 * data. Each stand-in is open the wrong way, so that using it still fails.
 */
static void occupy_standard_streams(void)
{
    for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; stream++)
        if (fcntl(stream, F_GETFD) < 0)
            open("/dev/null", stream == STDIN_FILENO ? O_WRONLY : O_RDONLY);
}

static void stop(int number)
{
    const char *path = doomed;

    if (path != NULL)
        unlink(path);
    signal(number, SIG_DFL);
    raise(number);
}

void process_prepare(void)
{
    static const int requests[] = {SIGHUP, SIGINT, SIGTERM, SIGXCPU};

    occupy_standard_streams();
    signal(SIGXFSZ, SIG_IGN); /* so that a write past the limit fails with a message */
    for (size_t i = 0; i < VR_LENGTH(requests); i++)
        if (signal(requests[i], SIG_IGN) != SIG_IGN) /* as nohup leaves it */
            signal(requests[i], stop);
}

void process_remove_on_signal(const char *path)
{
    doomed = path;
}
