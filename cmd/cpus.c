#include "cpus.h"

#include <sched.h>
#include <stdbool.h>
#include <unistd.h>

#ifdef __linux__

static cpu_set_t allowed;
static bool narrowed;

/*
 * As it loads, OpenBLAS starts a spinning thread with a large buffer for each processor that it
 * sees. vr never uses them, and no call can come early enough to say so; so until main() the
 * process is shown one processor.
 */
static void narrow(void)
{
    cpu_set_t one;
    int current = sched_getcpu();

    if (current < 0 || sched_getaffinity(0, sizeof allowed, &allowed) != 0)
        return;
    CPU_ZERO(&one);
    CPU_SET((size_t)current, &one);
    narrowed = sched_setaffinity(0, sizeof one, &one) == 0;
}

__attribute__((section(".preinit_array"),
               used)) static void (*const before_libraries)(void) = narrow;

#endif

size_t cpus_claim(void)
{
#ifdef __linux__
    if (narrowed && sched_setaffinity(0, sizeof allowed, &allowed) == 0)
        return (size_t)CPU_COUNT(&allowed);
#endif
    long count = sysconf(_SC_NPROCESSORS_ONLN);

    return count > 0 ? (size_t)count : 1;
}
