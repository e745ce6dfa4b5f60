#include "control/stein/source.h"

static void need_columns(const struct vr_gradient_source *source, const struct vr_draws *draws,
                         const struct vr_columns *coordinates, struct vr_needs *needs,
                         struct vr_scope *scope)
{
    (void)source;
    for (size_t j = 0; j < coordinates->count; j++)
        vr_need(needs, &draws->roles.grad[coordinates->at[j]], 1, scope);
}

static struct vr_matrix read_columns(const struct vr_gradient_source *source,
                                     const struct vr_columns *coordinates,
                                     const struct vr_rows *rows, struct vr_matrix room)
{
    (void)source;
    return vr_block_of(rows, vr_input(rows, coordinates->count), room.columns);
}

const struct vr_gradient_source vr_recorded_gradients = {.need = need_columns,
                                                         .read = read_columns};
