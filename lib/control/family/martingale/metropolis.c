/*
 * P psi has no closed form under an accept-reject step, but two things about it do have mean zero:
 * alpha d, where d = psi(proposal) - psi(x), by reversibility; and q = psi(proposal) less its mean.
 * With G = beta . psi close to the solution of Poisson's equation, the row is
 * f + alpha beta . d - g beta . q, where g regresses the second term on the third.
 */
#include "control/family/martingale/metropolis.h"

#include "control/family/martingale/form.h"

static size_t basis_size(const struct vr_set *set)
{
    return set->count / 2;
}

/* Leaves d in the work columns. */
static void evaluate(const struct vr_set *set, const struct vr_rows *rows, struct vr_matrix h)
{
    const struct vr_martingale *martingale = set->self;
    const struct vr_step_basis *basis = &martingale->basis;
    struct vr_matrix psi = vr_step_psi(basis, rows, 0, basis->psi),
                     expected = vr_step_expected(basis, rows);
    struct vr_matrix change =
        vr_step_psi(basis, rows, basis->transition.proposal, martingale->work);
    const double *acceptance = vr_input(rows, basis->transition.acceptance);
    size_t size = basis_size(set);

    for (size_t a = 1; a <= size; a++)
        for (size_t r = 0; r < rows->count; r++) {
            vr_column(h, size + a - 1)[r] = vr_column(change, a)[r] - vr_column(expected, a)[r];
            vr_column(change, a)[r] -= vr_column(psi, a)[r];
            vr_column(h, a - 1)[r] = -acceptance[r] * vr_column(change, a)[r];
        }
}

struct tally {
    struct vr_matrix energy;   /* of alpha d d' / 2 */
    struct vr_matrix with_q;   /* of -alpha d q', above q q' */
    struct vr_matrix with_psi; /* of (1, psi) with 1 and then with each integrand */
};

static struct tally lay_out(const struct vr_set *set, double *sums)
{
    size_t size = basis_size(set);

    return (struct tally){
        .energy = vr_dense(sums, size, size),
        .with_q = vr_dense(sums + size * size, 2 * size, size),
        .with_psi = vr_dense(sums + 3 * size * size, size + 1, 1 + set->draws->integrands.count),
    };
}

static void add_rows(const struct vr_set *set, const struct vr_rows *rows, struct vr_matrix h,
                     double *sums)
{
    const struct vr_martingale *martingale = set->self;
    struct tally tally = lay_out(set, sums);
    size_t size = basis_size(set), q = set->draws->integrands.count;
    struct vr_matrix psi = vr_block_of(rows, vr_scratch(rows, martingale->basis.psi), size + 1);

    vr_multiply(-0.5, vr_transposed(vr_columns_of(h, 0, size)),
                vr_block_of(rows, vr_scratch(rows, martingale->work + 1), size), 1, tally.energy);
    vr_multiply(1, vr_transposed(h), vr_columns_of(h, size, size), 1, tally.with_q);
    vr_multiply(1, vr_transposed(psi), vr_columns_of(psi, 0, 1), 1,
                vr_columns_of(tally.with_psi, 0, 1));
    vr_multiply(1, vr_transposed(psi), vr_block_of(rows, vr_input(rows, martingale->f), q), 1,
                vr_columns_of(tally.with_psi, 1, q));
}

static int solve(const struct vr_set *set, double *sums, double *coefficients,
                 struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct tally tally = lay_out(set, sums);
    size_t size = basis_size(set), q = set->draws->integrands.count;
    double *betas = VR_NEW(&local, double, (size * q)),
           *products = VR_NEW(&local, double, 2 * size);
    const double *totals = tally.with_psi.values;

    if (vr_check_memory(scope) != 0)
        return -1;
    for (size_t i = 0; i < q; i++) {
        const double *with_f = vr_column(tally.with_psi, 1 + i);

        for (size_t a = 0; a < size; a++)
            betas[i * size + a] = with_f[a + 1] - totals[a + 1] * with_f[0] / totals[0];
    }
    if (vr_solve_gram(tally.energy.values, size, betas, q, NULL, scope) != 0)
        return -1;
    for (size_t i = 0; i < q; i++) {
        const double *beta = betas + i * size;

        vr_multiply(1, tally.with_q, vr_dense(beta, size, 1), 0, vr_dense(products, 2 * size, 1));
        vr_add_scaled(size, 1, beta, coefficients + i * set->count);
        vr_add_scaled(size, -vr_dot(size, beta, products) / vr_dot(size, beta, products + size),
                      beta, coefficients + i * set->count + size);
    }
    return 0;
}

static void name_control(const struct vr_set *set, size_t control, struct vr_text *name)
{
    vr_text_put(name, control < basis_size(set) ? "accepted:" : "proposed:");
    vr_monomial_name(&((const struct vr_martingale *)set->self)->basis.monomials,
                     control % basis_size(set) + 1, 'z', name);
}

void vr_open_martingale_metropolis(struct vr_set *set)
{
    static const struct vr_own_fit own_fit = {.tally = add_rows, .solve = solve};
    size_t size = ((const struct vr_martingale *)set->self)->basis.monomials.count - 1;

    set->count = 2 * size;
    set->needs.scratch += size + 1;
    set->evaluate = evaluate;
    set->name = name_control;
    set->own_fit = &own_fit;
    set->tally_size = 3 * size * size + (size + 1) * (1 + set->draws->integrands.count);
}
