#include "control/stein/operator.h"

#include "base/vectorise.h"

void vr_stein_need(const struct vr_stein *stein, const struct vr_draws *draws,
                   struct vr_needs *needs, struct vr_scope *scope)
{
    for (size_t j = 0; j < stein->coordinates.count; j++)
        vr_need(needs, &draws->roles.state.at[stein->coordinates.at[j]], 1, scope);
    stein->source->need(stein->source, draws, &stein->coordinates, needs, scope);
    needs->scratch = 2 * stein->coordinates.count + stein->source->scratch + stein->walled;
}

struct vr_stein_block vr_stein_loaded(const struct vr_stein *stein, const struct vr_rows *rows)
{
    size_t dim = stein->frame.dim, walls = 2 * dim + stein->source->scratch;

    return (struct vr_stein_block){
        .z = vr_block_of(rows, rows->scratch, dim),
        .drift = vr_block_of(rows, vr_scratch(rows, dim), dim),
        .w = vr_block_of(rows, vr_scratch(rows, walls), stein->walled),
        .ratio = stein->source->scratch > 0 ? vr_scratch(rows, 2 * dim) : NULL,
        .scratch = vr_scratch(rows, walls + stein->walled),
    };
}

struct vr_matrix vr_stein_gradients(const struct vr_stein *stein, const struct vr_rows *rows)
{
    return stein->source->read(stein->source, &stein->coordinates, rows,
                               vr_stein_loaded(stein, rows).drift);
}

struct vr_stein_block vr_stein_load(const struct vr_stein *stein, const struct vr_rows *rows)
{
    struct vr_stein_block block = vr_stein_loaded(stein, rows);

    vr_frame_points(&stein->frame, vr_block_of(rows, rows->inputs, stein->frame.dim), block.z);
    vr_frame_gradients(&stein->frame, vr_stein_gradients(stein, rows), block.drift);
    /* From x, since z has lost the digits that tell how near a bound a draw is. */
    for (size_t j = 0; j < stein->walled; j++)
        vr_wall_apply(&stein->walls[j], rows->count, vr_input(rows, j), vr_column(block.w, j),
                      vr_column(block.drift, j));
    return block;
}

VR_VECTORISED static void add_products(size_t count, double scale, const double *a, const double *b,
                                       bool first, double *restrict h)
{
    if (first)
        for (size_t r = 0; r < count; r++)
            h[r] = scale * a[r] * b[r];
    else
        for (size_t r = 0; r < count; r++)
            h[r] += scale * a[r] * b[r];
}

void vr_stein_add(const struct vr_stein_block *block, const struct vr_component *component,
                  bool first, double *h)
{
    size_t count = block->z.rows, j = component->coordinate;

    add_products(count, component->scale, component->values, vr_column(block->drift, j), first, h);
    if (component->slopes == NULL)
        return;
    if (j < block->w.columns)
        add_products(count, component->slope_scale, component->slopes, vr_column(block->w, j),
                     false, h);
    else
        vr_add_scaled(count, component->slope_scale, component->slopes, h);
}

void vr_stein_add_wall(const struct vr_stein_block *block, size_t wall, const double *slopes,
                       double *h)
{
    const double *w = vr_column(block->w, wall);

    for (size_t r = 0; r < block->w.rows; r++)
        h[r] += (w[r] - 1) * slopes[r];
}

void vr_stein_weigh(const struct vr_stein_block *block, struct vr_matrix h)
{
    for (size_t a = 0; block->ratio != NULL && a < h.columns; a++)
        vr_multiply_each(h.rows, block->ratio, vr_column(h, a), vr_column(h, a));
}
