#include "messages.h"

#include <stdio.h>
#include <time.h>
#include <unistd.h>

#include "base/text.h"

static const double FIRST_PROGRESS = 2, BETWEEN_PROGRESS = 0.25; /* seconds */

static const char *tool_name;
static double next_progress;
static bool showing_progress;

static double now(void)
{
    struct timespec time;

    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static void show_progress(const char *work, size_t done, size_t total)
{
    /* A stage that waits for its input has made no progress worth the next stage's line. */
    if (now() < next_progress || (total == VR_NONE && done < 100))
        return;
    if (done == total) {
        messages_finish();
        return;
    }
    next_progress = now() + BETWEEN_PROGRESS;
    showing_progress = true;
    if (total == VR_NONE)
        fprintf(stderr, "\r%s: %s, %zu MB\033[K", tool_name, work, done);
    else
        fprintf(stderr, "\r%s: %s, %zu%%\033[K", tool_name, work, 100 * done / total);
}

void messages_start(const char *tool, bool quiet, struct vr_context *context)
{
    tool_name = tool;
    next_progress = now() + FIRST_PROGRESS;
    context->on_note = quiet ? NULL : messages_say;
    context->on_progress = quiet || !isatty(STDERR_FILENO) ? NULL : show_progress;
}

void messages_finish(void)
{
    if (showing_progress)
        fputs("\r\033[K", stderr);
    showing_progress = false;
}

void messages_say(const char *message)
{
    struct vr_context context = {0};
    struct vr_scope scope = {.context = &context};
    const char *printable = vr_printable(&scope, message);

    messages_finish();
    fprintf(stderr, "%s: %s\n", tool_name, context.exhausted ? "out of memory" : printable);
    vr_scope_close(&scope);
}
