/* A file given to -D, or to -p cov. */
#include "model/data.h"

#include "fuzz.h"
#include "model/design.h"

static int fuzz(const char *bytes, size_t size, struct vr_scope *scope)
{
    const struct vr_target_request request = {
        .name = "logistic", .data = put_file("cases", bytes, size, scope), .settings.scope = scope};
    struct vr_design design;
    size_t dim = 0;

    if (vr_design_read(&request, &design, scope) == 0)
        return 0;
    return vr_read_covariance_factor(request.data, &dim, scope) == NULL ? -1 : 0;
}
