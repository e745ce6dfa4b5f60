/* A coefficient file, applied to the chain that seeds.sh fitted the first ones to. */
#include "fit/apply.h"
#include "fuzz.h"
#include "io/stream/document.h"

static int fuzz(const char *bytes, size_t size, struct vr_scope *scope)
{
    struct vr_apply_request request = {.force = true, .binary = true};

    if (vr_documents_read(put_file("coefficients", bytes, size, scope), VR_COEFFICIENTS,
                          &request.documents, &request.document_count, scope) != 0)
        return -1;

    const struct vr_table *table = read_one("training.bin", scope);
    struct vr_output *output = vr_output_open("adjusted", scope); /* never committed */
    require(table != NULL && output != NULL, scope->context->message);
    return vr_apply(table, &request, output, scope);
}
