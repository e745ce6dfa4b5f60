/*
 * OpenBLAS maps a buffer for each thread that is within it, keeps it for later calls, and tries
 * for ever if the mapping fails. So under a limit, every buffer is mapped before it is needed.
 */
#include "base/workspace.h"

#include <math.h>
#include <sys/mman.h>
#include <sys/resource.h>

enum { BUFFER_BYTES = 130 << 20, MOST_BUFFERS = 32 };

/* The share of the limit that the buffers may take, once there is one. */
static const double BUFFERS_SHARE = 1.0 / 3;

/* OpenBLAS exports these, though no header has them. With another BLAS they are NULL. */
__attribute__((weak)) void *blas_memory_alloc(int position);
__attribute__((weak)) void blas_memory_free(void *buffer);

static double limit_on(int resource)
{
    struct rlimit limit;
    bool limited = getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;

    return limited ? (double)limit.rlim_cur : INFINITY;
}

static bool buffer_fits(void)
{
    void *room =
        mmap(NULL, BUFFER_BYTES, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

    return room != MAP_FAILED && munmap(room, BUFFER_BYTES) == 0;
}

int vr_claim_workspace(struct vr_scope *scope)
{
    double limit = fmin(limit_on(RLIMIT_AS), limit_on(RLIMIT_DATA));
    void *buffers[MOST_BUFFERS];
    size_t count = 0;

    if (isinf(limit) || blas_memory_alloc == NULL)
        return 0;

    size_t affordable = (size_t)fmin(BUFFERS_SHARE * limit / BUFFER_BYTES, MOST_BUFFERS);
    size_t wanted = vr_max(vr_min(scope->context->threads, affordable), 1);
    while (count < wanted && buffer_fits())
        buffers[count++] = blas_memory_alloc(0);
    for (size_t i = 0; i < count; i++)
        blas_memory_free(buffers[i]);
    if (count == 0)
        return vr_fail(scope,
                       "out of memory: ulimit allows %.0f MB, which is too little to start; allow "
                       "300 MB or more",
                       limit / (1 << 20));
    scope->context->threads = count;
    return 0;
}
