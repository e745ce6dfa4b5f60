#include "control/density/source.h"

#include <math.h>

static const double WILDEST = 100; /* excess of s over lp__; sums of squares stay finite */

/* The operator may take the coordinates in another order, or only some of them. */
static void need_state(const struct vr_gradient_source *source, const struct vr_draws *draws,
                       const struct vr_columns *coordinates, struct vr_needs *needs,
                       struct vr_scope *scope)
{
    (void)source;
    (void)coordinates;
    vr_need(needs, draws->roles.state.at, draws->roles.state.count, scope);
    vr_need(needs, &draws->roles.lp, 1, scope);
}

static struct vr_matrix evaluate(const struct vr_gradient_source *source,
                                 const struct vr_columns *coordinates, const struct vr_rows *rows,
                                 struct vr_matrix room)
{
    const struct vr_density *density = source->self;
    size_t dim = density->frame.dim;
    const double *lp = vr_input(rows, coordinates->count + dim);
    double *ratio = vr_column(room, room.columns);
    struct vr_matrix gradients = vr_columns_of(room, room.columns + 1, dim);

    vr_density_evaluate(density, rows->cell,
                        vr_block_of(rows, vr_input(rows, coordinates->count), dim), ratio,
                        gradients);
    for (size_t r = 0; r < rows->count; r++)
        ratio[r] = exp(fmin(ratio[r] - lp[r], WILDEST));
    for (size_t j = 0; j < coordinates->count; j++)
        memcpy(vr_column(room, j), vr_column(gradients, coordinates->at[j]),
               rows->count * sizeof(double));
    return room;
}

struct vr_gradient_source vr_fitted_gradients(const struct vr_density *density)
{
    return (struct vr_gradient_source){
        .self = density, .need = need_state, .read = evaluate, .scratch = 1 + density->frame.dim};
}
