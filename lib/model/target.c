#include "model/target.h"

#include "base/hash.h"

const char *vr_show_point(const double *x, size_t dim, struct vr_scope *scope)
{
    struct vr_text text = {.scope = scope};

    for (size_t j = 0; j < vr_min(dim, 6); j++)
        vr_text_printf(&text, "%s%.6g", j > 0 ? ", " : "(", x[j]);
    vr_text_put(&text, dim > 6 ? ", ...)" : ")");
    return vr_text_string(&text);
}

static void free_random(void *random)
{
    gsl_rng_free(random);
}

gsl_rng *vr_random_new(size_t seed, size_t index, struct vr_scope *scope)
{
    gsl_rng *random = gsl_rng_alloc(gsl_rng_mt19937);

    if (random == NULL) {
        vr_fail(scope, "out of memory");
        return NULL;
    }
    /* The generator takes 32 bits. Mixing keeps the streams of nearby seeds apart. */
    gsl_rng_set(random, (vr_mix(seed + 1) + index) & 0xFFFFFFFFU);
    return vr_defer(scope, free_random, random) != 0 ? NULL : random;
}
