/*
 * Which functions G each integrand gets. On a normal target the exact solution for a coordinate
 * is u times a function of X; u^2 and X take up skewness. A formula gets those of the coordinates
 * that it uses and, if they are few, higher powers and products.
 */
#include "control/family/poisson/terms.h"

enum { FEW = 4, MANY = 30 };

struct choosing {
    struct vr_poisson *poisson;
    struct vr_names names;  /* of the terms so far */
    struct vr_columns uses; /* pairs of an integrand and a term */
    size_t integrand;
    struct vr_scope *scope, *local;
};

static void write_name(struct vr_poisson_term term, struct vr_text *name)
{
    static const char *const suffixes[] = {
        [VR_U] = "",
        [VR_U_DAMPED] = ":damped",
        [VR_U_MORE_DAMPED] = ":damped2",
        [VR_U2] = "^2",
        [VR_U3] = "^3",
        [VR_U4] = "^4",
        [VR_U2_X] = "^2*X",
        [VR_PAPER] = ":G0",
    };

    if (term.shape <= VR_PAPER)
        vr_text_printf(name, "u%zu%s", term.u + 1, suffixes[term.shape]);
    else if (term.shape == VR_UV)
        vr_text_printf(name, "u%zu*u%zu", term.u + 1, term.v + 1);
    else if (term.shape == VR_ITSELF)
        vr_text_printf(name, "f%zu", term.u + 1);
    else
        vr_text_put(name, term.shape == VR_X ? "X" : "X^2");
}

void vr_poisson_name_term(const struct vr_set *set, size_t control, struct vr_text *name)
{
    write_name(((const struct vr_poisson *)set->self)->terms[control], name);
}

/* A failure to allocate is found at the end. */
static void use(struct choosing *choosing, enum vr_shape shape, size_t u, size_t v)
{
    struct vr_poisson *poisson = choosing->poisson;
    struct vr_poisson_term term = {.shape = shape, .u = u, .v = v};
    struct vr_text name = {.scope = choosing->local};

    write_name(term, &name);

    size_t place = vr_names_find(&choosing->names, vr_text_string(&name));
    if (place == VR_NONE) {
        if (vr_names_add(&choosing->names, vr_text_string(&name)) != 0 ||
            VR_RESERVE(choosing->scope, poisson->terms, poisson->term_count + 1) != 0)
            return;
        place = poisson->term_count++;
        poisson->terms[place] = term;
    }
    vr_columns_add(&choosing->uses, choosing->integrand, choosing->local);
    vr_columns_add(&choosing->uses, place, choosing->local);
}

static void use_coordinates(struct choosing *choosing, const size_t *coordinates, size_t count,
                            bool curved)
{
    for (size_t i = 0; i < count; i++) {
        size_t u = coordinates != NULL ? coordinates[i] : i;

        for (enum vr_shape shape = VR_U; shape <= (count > MANY ? VR_U
                                                   : curved     ? VR_U2_X
                                                                : VR_U2);
             shape++)
            use(choosing, shape, u, 0);
        for (size_t k = 0; curved && k < i; k++)
            use(choosing, VR_UV, vr_min(u, coordinates[k]), vr_max(u, coordinates[k]));
    }
    use(choosing, VR_X, 0, 0);
    if (curved)
        use(choosing, VR_X2, 0, 0);
}

static size_t coordinate_of(const struct vr_draws *draws, size_t column)
{
    for (size_t j = 0; j < draws->roles.state.count; j++)
        if (draws->roles.state.at[j] == column)
            return j;
    return VR_NONE;
}

/* Returns 0 and uses nothing if the formula needs more than the state, which alone is proposed. */
static int use_formula(struct choosing *choosing, struct vr_set *set, struct vr_draws *draws,
                       const char *text)
{
    struct vr_formula *formula = vr_formula_parse(text, &draws->table->names, choosing->local);
    size_t *coordinates =
        formula != NULL ? VR_NEW(choosing->local, size_t, formula->input_count) : NULL;
    const char *name = vr_format(draws->table->scope, "\n%s at the proposal__", text);

    if (coordinates == NULL)
        return -1;
    for (size_t i = 0; i < formula->input_count; i++) {
        if ((coordinates[i] = coordinate_of(draws, formula->inputs[i])) == VR_NONE)
            return 0;
        formula->inputs[i] = draws->roles.prop[coordinates[i]];
    }
    if (vr_table_find(draws->table, name) == VR_NONE &&
        vr_derive_as(draws->table, name, formula, choosing->local) != 0)
        return -1;
    use_coordinates(choosing, coordinates, formula->input_count, formula->input_count <= FEW);
    use(choosing, VR_ITSELF, choosing->integrand,
        vr_need(&set->needs, &(size_t){vr_table_find(draws->table, name)}, 1, choosing->scope));
    set->needs.unchecked++;
    return 1;
}

static int choose_for(struct choosing *choosing, struct vr_set *set, struct vr_draws *draws,
                      bool pilot)
{
    const struct vr_pick *integrand = &draws->integrands.items[choosing->integrand];
    size_t u = coordinate_of(draws, integrand->column);

    if (pilot || choosing->poisson->parameters != NULL) {
        if (u != VR_NONE)
            use(choosing, pilot ? VR_U : VR_PAPER, u, 0);
        else if (!pilot)
            vr_remark(draws, "note",
                      "form=paper adjusts only coordinates of the state; the default form takes "
                      "any integrand");
        return 0;
    }

    int used = u == VR_NONE && integrand->formula != NULL
                   ? use_formula(choosing, set, draws, integrand->formula)
                   : 0;
    if (used == 0)
        use_coordinates(choosing, u != VR_NONE ? &u : NULL,
                        u != VR_NONE ? 1 : draws->roles.state.count, false);
    return used < 0 ? -1 : 0;
}

int vr_poisson_choose_terms(struct vr_set *set, struct vr_draws *draws, bool pilot,
                            struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct vr_poisson *poisson = set->self;
    struct choosing choosing = {
        .poisson = poisson, .names.list.scope = &local, .scope = scope, .local = &local};

    poisson->f = vr_need_integrands(&set->needs, draws, scope);
    for (; choosing.integrand < draws->integrands.count; choosing.integrand++)
        if (choose_for(&choosing, set, draws, pilot) != 0)
            return -1;
    poisson->concerns = VR_NEW(scope, bool, poisson->term_count * draws->integrands.count);
    if (vr_check_memory(scope) != 0)
        return -1;
    for (size_t i = 0; i < choosing.uses.count; i += 2)
        poisson->concerns[choosing.uses.at[i] * poisson->term_count + choosing.uses.at[i + 1]] =
            true;
    return 0;
}
