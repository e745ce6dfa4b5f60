/* Just enough of a harness: each program is one test, and fails if any check does. */
#ifndef VR_TESTS_CHECK_H
#define VR_TESTS_CHECK_H

#include <math.h>
#include <stdio.h>

#include "base/scope.h"

static int failures;
static struct vr_context test_context = {.threads = 1};
static struct vr_scope test_scope = {.context = &test_context};

#define CHECK(condition, ...)                               \
    do {                                                    \
        if (!(condition) && failures++ < 20) {              \
            fprintf(stderr, "%s:%d: ", __FILE__, __LINE__); \
            fprintf(stderr, __VA_ARGS__);                   \
            fputc('\n', stderr);                            \
        }                                                   \
    } while (0)

#define CHECK_NEAR(found, expected, tolerance)                                                \
    CHECK(fabs((found) - (expected)) <= (tolerance), "%s is %.17g, not %.17g", #found, found, \
          (double)(expected))

static inline int finish(void)
{
    vr_scope_close(&test_scope);
    return failures > 0;
}

#endif
