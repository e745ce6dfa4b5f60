#include "fit/sums/sums.h"

/* With few integrands, one dsyrk over every column beats a dsyrk and a dgemm. */
static bool in_one_product(const struct vr_sums *sums)
{
    return sums->integrands <= 8 + sums->controls / 3;
}

int vr_sums_lay_out(struct vr_sums *sums, struct vr_scope *scope)
{
    size_t m = sums->controls = sums->mix->count,
           columns = sums->columns = 1 + m + sums->integrands;
    size_t products = columns * (in_one_product(sums) ? columns : 1 + m);
    const size_t sizes[VR_PARTS] = {
        [VR_TOTALS] = columns,
        [VR_PRODUCTS] = products,
        [VR_WINDOWS] = products,
        [VR_HALF_WINDOWS] = products,
        [VR_INSTRUMENTS] = (1 + m) * columns,
        [VR_SLOPES] = m * m,
        [VR_TALLY] = sums->mix->set_count > 0 ? sums->mix->sets[0]->tally_size : 0,
    };

    sums->parts |= VR_PART(VR_TOTALS);
    sums->size = 0;
    for (enum vr_part part = 0; part < VR_PARTS; part++) {
        sums->offsets[part] = sums->size;
        sums->size += vr_sums_want(sums, part) ? sizes[part] : 0;
    }

    double bytes = (double)sums->size * (double)(sums->cell_count + 4) * sizeof(double);
    if (bytes > vr_memory_limit())
        return vr_too_large(scope,
                            "%zu controls and %zu integrands need %.3g GB, and memory allows %.3g; "
                            "give %s, fewer --folds, or fewer integrands with -f",
                            m, sums->integrands, bytes / 1e9, vr_memory_limit() / 1e9,
                            vr_mix_smaller(sums->mix));
    sums->cells = VR_NEW(scope, double, sums->cell_count * sums->size);
    return vr_check_memory(scope);
}

void vr_add_products(const struct vr_sums *sums, double scale, struct vr_matrix rows,
                     double *products)
{
    size_t left = in_one_product(sums) ? sums->columns : 1 + sums->controls;

    vr_add_gram(scale, vr_columns_of(rows, 0, left), vr_view(products, left, left, sums->columns));
    if (left < sums->columns)
        vr_multiply(scale, vr_transposed(vr_columns_of(rows, left, sums->integrands)),
                    vr_columns_of(rows, 0, left), 1,
                    vr_view(products + left, sums->integrands, left, sums->columns));
}
