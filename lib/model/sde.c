#include "model/sde.h"

#include "base/list.h"
#include "model/coordinates.h"

enum { MOST_DIMENSIONS = 300 };

static struct vr_strings split_formulas(const char *text, struct vr_scope *scope)
{
    struct vr_strings rows = {.scope = scope}, formulas = {.scope = scope};

    vr_strings_split(&rows, text, ";");
    for (size_t i = 0; i < rows.count; i++)
        vr_list_split(&formulas, rows.items[i]);
    return formulas;
}

static int parse_diffusion(struct vr_sde *sde, const struct vr_strings *formulas,
                           const struct vr_names *names, struct vr_scope *scope)
{
    size_t dim = sde->dim;
    bool full = formulas->count == dim * dim;

    if (!full && formulas->count != dim && formulas->count != 1)
        return vr_misuse(scope,
                         "it has %zu formulas; give 1, %zu for the diagonal, or %zu row by row",
                         formulas->count, dim, dim * dim);
    for (size_t i = 0; i < (full ? dim * dim : dim); i++) {
        struct vr_formula *formula =
            vr_formula_parse(formulas->items[i % formulas->count], names, scope);

        if (formula == NULL)
            return -1;
        sde->diffusion[full ? i : i * (dim + 1)] = formula;
    }
    return 0;
}

static int parse(struct vr_sde *sde, const char *drift, const char *diffusion,
                 const struct vr_target_request *request, struct vr_scope *scope)
{
    struct vr_strings drifts = split_formulas(drift, scope), known = {.scope = scope};
    struct vr_strings diffusions = split_formulas(diffusion, scope);
    size_t dim = drifts.count;

    vr_strings_split(&known, "names start", " ");
    if (vr_meta_expect(&request->settings, &known, scope) != 0)
        return -1;
    if (dim == 0 || dim > MOST_DIMENSIONS || (request->dim != 0 && request->dim != dim))
        return vr_misuse(scope,
                         "--drift has %zu formulas; give one for each coordinate, and at most %d",
                         dim, MOST_DIMENSIONS);

    const struct vr_names *names = vr_coordinates_for(drift, dim, &request->settings, scope);
    if (names == NULL)
        return -1;
    *sde = (struct vr_sde){
        .dim = dim,
        .names = names->list.items,
        .start = vr_meta_vector(&request->settings, "start", dim, 0, scope),
        .drift = VR_NEW(scope, struct vr_formula *, dim),
        .diffusion = VR_NEW(scope, struct vr_formula *, dim * dim),
    };
    if (sde->start == NULL || vr_check_memory(scope) != 0)
        return -1;
    for (size_t j = 0; j < dim; j++)
        if ((sde->drift[j] = vr_formula_parse(drifts.items[j], names, scope)) == NULL)
            return vr_blame(scope, "--drift");
    return parse_diffusion(sde, &diffusions, names, scope) != 0 ? vr_blame(scope, "--diffusion")
                                                                : 0;
}

struct vr_sde *vr_sde_open(const char *drift, const char *diffusion,
                           const struct vr_target_request *request, struct vr_scope *scope)
{
    struct vr_sde *sde = VR_NEW(scope, struct vr_sde, 1);

    return sde == NULL || parse(sde, drift, diffusion, request, scope) != 0 ? NULL : sde;
}

void vr_sde_evaluate(const struct vr_sde *sde, const double *x, double *drift, double *diffusion)
{
    for (size_t j = 0; j < sde->dim; j++)
        drift[j] = vr_formula_at(sde->drift[j], x);
    for (size_t i = 0; i < sde->dim * sde->dim; i++)
        diffusion[i] = sde->diffusion[i] != NULL ? vr_formula_at(sde->diffusion[i], x) : 0;
}
