#include "control/family/martingale/moments.h"

/*
 * With W the step's deviation from its mean, monomial a of the next state is the sum over k of
 * C(a, k) E[monomial a - k] :W^k:, where the Wick power :W^k: is a Hermite polynomial of degree
 * |k|.
 */
struct vr_wick_term {
    size_t monomial, rest, power;
    double binomial;
};

enum { MOST_TERMS = 5000000 };

struct expansion {
    struct vr_step_basis *basis;
    size_t hermite;
    struct vr_scope *scope;
};

/* Share out the powers of the monomial's factors, from `factor` on, between `rest` and `power`. */
static int expand(const struct expansion *expansion, struct vr_wick_term term, size_t factor)
{
    struct vr_step_basis *basis = expansion->basis;
    const struct vr_monomials *monomials = &basis->monomials;
    const struct vr_monomial *whole = &monomials->items[term.monomial];

    if (factor == whole->factor_count) {
        if (basis->term_count == MOST_TERMS)
            return vr_unsuited(expansion->scope,
                               "the truncated expansion has too many terms; give a lower -k");
        if (VR_RESERVE(expansion->scope, basis->terms, basis->term_count + 1) != 0)
            return -1;
        basis->terms[basis->term_count] = term;
        basis->term_count += term.power > 0;
        basis->wick_count = vr_max(basis->wick_count, term.power + 1);
        return 0;
    }

    size_t variable = whole->factors[factor].variable, power = whole->factors[factor].power;
    for (size_t taken = 0;; taken++) {
        if (expand(expansion, term, factor + 1) != 0)
            return -1;
        if (taken == power || monomials->degrees[term.power] == expansion->hermite)
            return 0;
        term.rest = vr_factor_in(&monomials->items[term.rest], variable)->lower;
        term.power = vr_monomial_times(monomials, term.power, variable);
        term.binomial *= (double)(power - taken) / (double)(taken + 1);
    }
}

static size_t reserve(struct vr_needs *needs, size_t columns)
{
    needs->scratch += columns;
    return needs->scratch - columns;
}

int vr_step_basis_open(struct vr_step_basis *basis, size_t order, size_t hermite,
                       struct vr_needs *needs, struct vr_scope *scope)
{
    const struct expansion expansion = {.basis = basis, .hermite = hermite, .scope = scope};
    size_t dim = basis->transition.dim;

    if (vr_monomials_make(&basis->monomials, dim, order, VR_TOTAL_DEGREE, scope) != 0)
        return -1;

    size_t count = basis->monomials.count;
    for (size_t a = 1; hermite < order && a < count; a++)
        if (expand(&expansion, (struct vr_wick_term){.monomial = a, .rest = a, .binomial = 1}, 0) !=
            0)
            return -1;
    basis->z = reserve(needs, dim);
    basis->mean = reserve(needs, dim);
    basis->covariance = reserve(needs, basis->transition.move == VR_EULER ? dim * dim : 1);
    basis->psi = reserve(needs, count);
    basis->expected = reserve(needs, count);
    basis->wick = reserve(needs, basis->wick_count);
    basis->increments = reserve(needs, count);
    return 0;
}

struct vr_matrix vr_step_psi(const struct vr_step_basis *basis, const struct vr_rows *rows,
                             size_t input, size_t scratch)
{
    struct vr_matrix z = vr_block_of(rows, vr_scratch(rows, basis->z), basis->frame.dim);
    struct vr_matrix psi = vr_block_of(rows, vr_scratch(rows, scratch), basis->monomials.count);

    vr_frame_points(&basis->frame, vr_block_of(rows, vr_input(rows, input), z.columns), z);
    vr_monomials_evaluate(&basis->monomials, z, psi);
    return psi;
}

/* The part of the step's covariance that changes from row to row. */
static void fill_covariance(const struct vr_step_basis *basis, const struct vr_rows *rows)
{
    const struct vr_transition *transition = &basis->transition;
    size_t dim = transition->dim;

    for (size_t c = 0; c < (transition->move == VR_EULER ? dim * dim : 1); c++) {
        double *column = vr_scratch(rows, basis->covariance + c);

        for (size_t r = 0; r < rows->count; r++) {
            double product = transition->move != VR_EULER;

            for (size_t k = 0; transition->move == VR_EULER && k < dim; k++)
                product += vr_input(rows, transition->diffusion + c / dim * dim + k)[r] *
                           vr_input(rows, transition->diffusion + c % dim * dim + k)[r];
            column[r] = product * vr_step_at(transition, rows, r);
        }
    }
}

/* M[s + e_i] = mean_i M[s] + sign sum_j S_ij s_j M[s - e_j]. A sign of -1 gives Wick powers. */
static void recur(const struct vr_step_basis *basis, const struct vr_rows *rows,
                  struct vr_matrix mean, double sign, struct vr_matrix moments)
{
    const struct vr_transition *transition = &basis->transition;
    size_t dim = transition->dim;
    bool sde = transition->move == VR_EULER;

    vr_fill(moments.rows, 1, moments.values);
    for (size_t a = 1; a < moments.columns; a++) {
        const struct vr_monomial *monomial = &basis->monomials.items[a];
        const struct vr_factor *last = &monomial->factors[monomial->factor_count - 1];
        const struct vr_monomial *parent = &basis->monomials.items[last->lower];
        double *out = vr_column(moments, a);
        size_t i = last->variable;

        vr_multiply_each(moments.rows, vr_column(mean, i), vr_column(moments, last->lower), out);
        for (const struct vr_factor *f = parent->factors;
             f != NULL && f < parent->factors + parent->factor_count; f++) {
            size_t j = f->variable;
            double shape = sde                              ? 1
                           : transition->covariance != NULL ? transition->covariance[j * dim + i]
                                                            : i == j;
            double scale =
                sign * shape * (double)f->power / (basis->frame.scale[i] * basis->frame.scale[j]);
            const double *varying = vr_scratch(rows, basis->covariance + (sde ? j * dim + i : 0));

            for (size_t r = 0; scale != 0 && r < moments.rows; r++)
                out[r] += scale * varying[r] * vr_column(moments, f->lower)[r];
        }
    }
}

struct vr_matrix vr_step_expected(const struct vr_step_basis *basis, const struct vr_rows *rows)
{
    struct vr_matrix mean = vr_block_of(rows, vr_scratch(rows, basis->mean), basis->frame.dim);
    struct vr_matrix expected =
        vr_block_of(rows, vr_scratch(rows, basis->expected), basis->monomials.count);

    vr_transition_mean(&basis->transition, rows, mean);
    vr_frame_points(&basis->frame, mean, mean);
    fill_covariance(basis, rows);
    recur(basis, rows, mean, 1, expected);
    return expected;
}

struct vr_matrix vr_step_increments(const struct vr_step_basis *basis, const struct vr_rows *rows)
{
    struct vr_matrix psi = vr_step_psi(basis, rows, 0, basis->psi),
                     expected = vr_step_expected(basis, rows);
    struct vr_matrix increments =
        vr_block_of(rows, vr_scratch(rows, basis->increments), psi.columns);
    size_t steps = rows->count - 1;

    for (size_t a = 0; a < psi.columns; a++) {
        vr_fill(rows->count, 0, vr_column(increments, a));
        for (size_t r = 0; basis->terms == NULL && r < steps; r++)
            vr_column(increments, a)[r + 1] = vr_column(psi, a)[r + 1] - vr_column(expected, a)[r];
    }
    if (basis->terms == NULL)
        return increments;

    struct vr_matrix deviations =
        vr_view(vr_scratch(rows, basis->mean), steps, basis->frame.dim, rows->stride);
    struct vr_matrix wick =
        vr_view(vr_scratch(rows, basis->wick), steps, basis->wick_count, rows->stride);
    for (size_t j = 0; j < deviations.columns; j++)
        for (size_t r = 0; r < steps; r++)
            vr_column(deviations, j)[r] =
                vr_scratch(rows, basis->z + j)[r + 1] - vr_column(deviations, j)[r];
    recur(basis, rows, deviations, -1, wick);
    for (const struct vr_wick_term *term = basis->terms; term < basis->terms + basis->term_count;
         term++)
        for (size_t r = 0; r < steps; r++)
            vr_column(increments, term->monomial)[r + 1] += term->binomial *
                                                            vr_column(expected, term->rest)[r] *
                                                            vr_column(wick, term->power)[r];
    return increments;
}
