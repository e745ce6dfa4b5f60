#include "control/stein/field.h"

#include "base/vectorise.h"

int vr_field_start(struct vr_field *field, const struct vr_set *set, const struct vr_rows *rows,
                   struct vr_scope *scope)
{
    *field = (struct vr_field){
        .set = set,
        .rows = rows,
        .work = VR_NEW(scope, double, set->count + 1),
        .by_z = VR_NEW(scope, double, set->stein->frame.dim),
        .unit = VR_NEW(scope, double, set->stein->frame.dim),
        .values = VR_NEW(scope, double, rows->capacity),
    };
    return vr_check_memory(scope);
}

/* The gradient by z of the same function. The field is 0 along a coordinate that it leaves out. */
static void turn_to_frame(const struct vr_stein *stein, const struct vr_direction *direction,
                          double *by_z)
{
    const struct vr_frame *frame = &stein->frame;

    vr_fill(frame->dim, 0, by_z);
    for (size_t i = 0; i < direction->count; i++) {
        size_t k = 0;

        while (k < frame->dim && stein->coordinates.at[k] != direction->coordinates[i])
            k++;
        if (k == frame->dim)
            continue;

        double weight = direction->weights[i] * frame->scale[k];
        if (frame->factor == NULL)
            by_z[k] += weight;
        for (size_t j = 0; frame->factor != NULL && j <= k; j++)
            by_z[j] += weight * frame->factor[j * frame->dim + k];
    }
}

void vr_field_add(const struct vr_field *field, const struct vr_direction *direction, double *sum)
{
    const struct vr_stein *stein = field->set->stein;
    struct vr_matrix w = vr_stein_loaded(stein, field->rows).w;
    size_t rows = field->rows->count;
    bool open = false;

    turn_to_frame(stein, direction, field->by_z);
    for (size_t j = 0; j < stein->walled; j++) {
        if (field->by_z[j] == 0)
            continue;
        field->unit[j] = field->by_z[j];
        field->set->field(field, field->unit, field->values);
        field->unit[j] = field->by_z[j] = 0;
        for (size_t r = 0; r < rows; r++)
            sum[r] += vr_column(w, j)[r] * field->values[r];
    }
    for (size_t j = stein->walled; !open && j < stein->frame.dim; j++)
        open = field->by_z[j] != 0;
    if (!open)
        return;
    field->set->field(field, field->by_z, field->values);
    vr_add_scaled(rows, 1, field->values, sum);
}

VR_VECTORISED static void take_product(size_t count, const double *phi, const double *slope,
                                       const double *h, const double *along, double *product)
{
    for (size_t r = 0; r < count; r++)
        product[r] = phi[r] * h[r] + slope[r] * along[r];
}

void vr_field_product(size_t count, const double *phi, const double *slope, const double *h,
                      const double *along, double *product)
{
    take_product(count, phi, slope, h, along, product);
}

void vr_field_combine(struct vr_matrix columns, const double *weights, double *values)
{
    vr_fill(columns.rows, 0, values);
    for (size_t c = 0; c < columns.columns; c++)
        if (weights[c] != 0)
            vr_add_scaled(columns.rows, weights[c], vr_column(columns, c), values);
}
