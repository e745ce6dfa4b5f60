#include "fit/sums/sums.h"

/* With few integrands, one dsyrk over every column beats a dsyrk and a dgemm. */
static bool in_one_product(const struct vr_sums *sums)
{
    return sums->reserve == 0 && sums->integrands <= 8 + sums->controls / 3;
}

static size_t left_columns(const struct vr_sums *sums)
{
    return in_one_product(sums) ? sums->columns : 1 + sums->controls - sums->reserve;
}

/* Returns the size of the VR_OWN_PRODUCTS. */
static size_t lay_out_own(struct vr_sums *sums, struct vr_scope *scope)
{
    size_t size = 0;

    sums->reserve = sums->mix->reserve;
    sums->own = sums->mix->own;
    if (sums->own == NULL)
        return 0;
    sums->parts |= VR_PART(VR_OWN_PRODUCTS);
    sums->own_offsets = VR_NEW(scope, size_t, sums->integrands);
    for (size_t i = 0; sums->own_offsets != NULL && i < sums->integrands; i++) {
        sums->own_offsets[i] = size;
        size += (sums->own[i].count + 1) * (sums->own[i].count + 1);
    }
    return size;
}

int vr_sums_lay_out(struct vr_sums *sums, struct vr_scope *scope)
{
    size_t m = sums->controls = sums->mix->count,
           columns = sums->columns = 1 + m + sums->integrands;
    size_t own_products = lay_out_own(sums, scope);
    size_t products = columns * left_columns(sums);
    const size_t sizes[VR_PARTS] = {
        [VR_TOTALS] = columns,
        [VR_PRODUCTS] = products,
        [VR_OWN_PRODUCTS] = own_products,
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
    size_t left = left_columns(sums), rest = sums->columns - left;

    vr_add_gram(scale, vr_columns_of(rows, 0, left), vr_view(products, left, left, sums->columns));
    if (rest > 0)
        vr_multiply(scale, vr_transposed(vr_columns_of(rows, left, rest)),
                    vr_columns_of(rows, 0, left), 1,
                    vr_view(products + left, rest, left, sums->columns));
}
