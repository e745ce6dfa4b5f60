/*
 * The papers' three fits. Each regresses something of the future on (1, psi) of the present:
 *
 *   form     response                                control that the slopes multiply
 *   lags     f, r rows on, for each lag r            the increment of psi, r rows back
 *   qbar     the sum of f from here on               the increment of psi into this row
 *   direct   that sum after here, times a function   (1, psi) times that function
 *            phi of the noise that leaves this row
 *
 * qbar and direct have a regression for each step, across the paths; given lags, direct pools them.
 */
#include "control/family/martingale/regression.h"

#include <math.h>

#include "control/basis/orthogonal.h"
#include "control/family/martingale/form.h"

static size_t with_constant(const struct vr_martingale *martingale)
{
    return martingale->basis.monomials.count;
}

/* The coefficients that each response has. */
static size_t slopes(const struct vr_martingale *martingale)
{
    return with_constant(martingale) - (martingale->form != VR_DIRECT);
}

/* Work columns: phi, for the direct form, and then the responses. */
static double *work(const struct vr_martingale *martingale, const struct vr_rows *rows,
                    size_t column)
{
    return vr_scratch(rows, martingale->work + column);
}

static double hermite(size_t degree, double x)
{
    double value = 1;

    vr_hermite(x, degree, &value, 0); /* each degree overwrites the last */
    return value;
}

/* Normalised Hermite polynomials of the noise; on a Metropolis chain, also times the first
 * Legendre polynomial of the uniform. The noise that leaves a chain's last row leads nowhere. */
static void fill_noise_functions(const struct vr_martingale *martingale, const struct vr_rows *rows)
{
    const struct vr_transition *transition = &martingale->basis.transition;
    const struct vr_monomials *terms = &martingale->noise_terms;

    for (size_t k = 0; k < martingale->responses; k++) {
        const struct vr_monomial *term = &terms->items[(k + 1) % terms->count];
        double *phi = work(martingale, rows, k);

        for (size_t r = 0; r < rows->count; r++) {
            phi[r] = k + 1 < terms->count
                         ? 1
                         : sqrt(3) * (2 * vr_input(rows, transition->uniform)[r] - 1);
            for (size_t i = 0; i < term->factor_count; i++)
                phi[r] *= hermite(term->factors[i].power,
                                  vr_input(rows, transition->noise + term->factors[i].variable)[r]);
        }
        if (rows->after == 0)
            phi[rows->count - 1] = 0;
    }
}

static void evaluate_direct(const struct vr_martingale *martingale, const struct vr_rows *rows,
                            struct vr_matrix h)
{
    struct vr_matrix psi = vr_step_psi(&martingale->basis, rows, 0, martingale->basis.psi);

    fill_noise_functions(martingale, rows);
    for (size_t c = 0; c < h.columns; c++)
        vr_multiply_each(rows->count, vr_column(psi, c % psi.columns),
                         work(martingale, rows, c / psi.columns), vr_column(h, c));
}

static void evaluate_increments(const struct vr_martingale *martingale, const struct vr_rows *rows,
                                struct vr_matrix h)
{
    struct vr_rows longer = vr_rows_from(rows, rows->before, rows->before + rows->count);
    struct vr_matrix increments = vr_step_increments(&martingale->basis, &longer);

    for (size_t c = 0; c < h.columns; c++) {
        size_t lag = c / slopes(martingale),
               early = vr_min(lag - vr_min(lag, rows->before), rows->count);

        vr_fill(early, 0, vr_column(h, c));
        if (early < rows->count)
            memcpy(vr_column(h, c) + early,
                   vr_column(increments, 1 + c % slopes(martingale)) + (rows->before + early - lag),
                   (rows->count - early) * sizeof(double));
    }
}

static void evaluate(const struct vr_set *set, const struct vr_rows *rows, struct vr_matrix h)
{
    const struct vr_martingale *martingale = set->self;

    (martingale->form == VR_DIRECT ? evaluate_direct : evaluate_increments)(martingale, rows, h);
    /* The sums of f are weighted already, and the average will weight these rows again. */
    for (size_t c = 0; martingale->steps > 0 && rows->weights != NULL && c < h.columns; c++)
        for (size_t r = 0; r < rows->count; r++)
            vr_column(h, c)[r] = rows->weights[r] > 0 ? vr_column(h, c)[r] / rows->weights[r] : 0;
}

/* The sum of f less its mean, over `span` rows from `skip` after each row, or to the end of the
 * chain. */
static void sum_ahead(const struct vr_set *set, const struct vr_rows *rows, size_t integrand,
                      size_t skip, size_t span, double *sums)
{
    const struct vr_martingale *martingale = set->self;
    const double *f = vr_input(rows, martingale->f + integrand),
                 *weights = martingale->steps > 0 ? rows->weights : NULL;
    double mean = set->draws->integrand_survey[integrand].mean, sum = 0;
    size_t end = rows->count + rows->after;

    for (size_t r = end; r-- > 0;) {
        if (r + skip < end)
            sum += (f[r + skip] - mean) * (weights != NULL ? weights[r + skip] : 1);
        if (r + skip + span < end)
            sum -= f[r + skip + span] - mean;
        if (r < rows->count)
            sums[r] = sum;
    }
}

static struct vr_matrix fill_responses(const struct vr_set *set, const struct vr_rows *rows,
                                       size_t integrand, size_t count)
{
    const struct vr_martingale *martingale = set->self;
    struct vr_matrix responses = vr_view(work(martingale, rows, martingale->responses), count,
                                         martingale->responses, rows->stride);

    if (martingale->form != VR_LAGS)
        sum_ahead(set, rows, integrand, martingale->form == VR_DIRECT,
                  martingale->steps > 0 ? martingale->steps : martingale->lags, responses.values);
    for (size_t k = responses.columns; k-- > 0;) {
        if (martingale->form == VR_DIRECT)
            vr_multiply_each(count, responses.values, work(martingale, rows, k),
                             vr_column(responses, k));
        if (martingale->form == VR_LAGS)
            memcpy(vr_column(responses, k), vr_input(rows, martingale->f + integrand) + k,
                   count * sizeof(double));
    }
    return responses;
}

/* One regression's sums: the Gram matrix of (1, psi), then its products with every response. */
static size_t regression_size(const struct vr_set *set)
{
    const struct vr_martingale *martingale = set->self;

    return with_constant(martingale) *
           (with_constant(martingale) + martingale->responses * set->draws->integrands.count);
}

static void add_rows(const struct vr_set *set, const struct vr_rows *rows, struct vr_matrix h,
                     double *sums)
{
    const struct vr_martingale *martingale = set->self;
    size_t size = with_constant(martingale), ahead = martingale->steps > 0 ? 0 : set->needs.after;
    /* Pooled regressions use only rows with a full window, so that one Gram matrix serves every
     * lag. */
    size_t usable = rows->count - vr_min(rows->count, ahead - vr_min(ahead, rows->after));
    size_t together = martingale->steps > 0 ? 1 : usable;

    (void)h;
    for (size_t i = 0; usable > 0 && i < set->draws->integrands.count; i++) {
        struct vr_matrix responses = fill_responses(set, rows, i, usable);

        for (size_t r = 0; r < usable; r += together) {
            struct vr_matrix psi =
                vr_view(vr_scratch(rows, martingale->basis.psi) + r, together, size, rows->stride);
            double *own =
                sums + (martingale->steps > 0 ? (rows->position + r) * regression_size(set) : 0);

            if (i == 0)
                vr_add_gram(1, psi, vr_dense(own, size, size));
            vr_multiply(
                1, vr_transposed(psi),
                vr_view(responses.values + r, together, responses.columns, rows->stride), 1,
                vr_dense(own + size * (size + i * responses.columns), size, responses.columns));
        }
    }
}

static int solve(const struct vr_set *set, double *sums, double *coefficients,
                 struct vr_scope *scope)
{
    const struct vr_martingale *martingale = set->self;
    size_t size = with_constant(martingale), kept = slopes(martingale),
           responses = martingale->responses;
    size_t columns = responses * set->draws->integrands.count;

    for (size_t step = 0; step < vr_max(martingale->steps, 1);
         step++, sums += regression_size(set)) {
        double *fitted = sums + size * size;

        if (vr_solve_gram(sums, size, fitted, columns, NULL, scope) != 0)
            return -1;
        for (size_t c = 0; c < columns; c++)
            memcpy(coefficients + c / responses * set->count +
                       (step * responses + c % responses) * kept,
                   fitted + (c + 1) * size - kept, kept * sizeof(double));
    }
    return 0;
}

static size_t locate(const struct vr_set *set, const struct vr_rows *rows, size_t row)
{
    return (rows->position + row) * set->width;
}

static void name_control(const struct vr_set *set, size_t control, struct vr_text *name)
{
    const struct vr_martingale *martingale = set->self;
    size_t kept = slopes(martingale), response = control / kept % martingale->responses;

    if (martingale->steps > 0)
        vr_text_printf(name, "step%zu:", control / set->width + 1);
    if (martingale->form == VR_LAGS)
        vr_text_printf(name, "lag%zu:", response);
    if (martingale->form == VR_DIRECT) {
        vr_monomial_name(&martingale->noise_terms, (response + 1) % martingale->noise_terms.count,
                         'H', name);
        vr_text_put(name, response + 1 < martingale->noise_terms.count ? ":" : "*L:");
    }
    vr_monomial_name(&martingale->basis.monomials,
                     control % kept + with_constant(martingale) - kept, 'z', name);
}

static int count_responses(struct vr_martingale *martingale, struct vr_scope *scope)
{
    const struct vr_transition *transition = &martingale->basis.transition;
    bool metropolis = vr_is_metropolis(transition);

    martingale->responses = martingale->form == VR_LAGS ? martingale->lags : 1;
    if (martingale->form != VR_DIRECT)
        return !metropolis
                   ? 0
                   : vr_unsuited(scope,
                                 "this form needs an unadjusted chain, where every step is normal; "
                                 "on a Metropolis chain give form=henderson or form=direct");
    if (metropolis && (transition->noise == VR_NONE || transition->uniform == VR_NONE))
        return vr_unsuited(scope, "form=direct needs the noise of each step, as noise_NAME and "
                                  "uniform__; form=henderson works on this chain");
    if (vr_monomials_make(&martingale->noise_terms, transition->dim, martingale->hermite,
                          VR_TOTAL_DEGREE, scope) != 0)
        return -1;
    martingale->responses = (metropolis ? 2 : 1) * martingale->noise_terms.count - 1;
    return 0;
}

int vr_open_martingale_regression(struct vr_set *set, struct vr_scope *scope)
{
    static const struct vr_own_fit own_fit = {.tally = add_rows, .solve = solve};
    struct vr_martingale *martingale = set->self;
    const struct vr_table *table = set->draws->table;

    if (count_responses(martingale, scope) != 0)
        return -1;
    for (size_t c = 0; c < table->chain_count; c++) {
        if (martingale->steps > 0 && table->chains[c].rows != martingale->steps)
            return vr_unsuited(scope,
                               "this form has coefficients for each of %zu steps, and chain %zu "
                               "has %zu; give paths of one length",
                               martingale->steps, c + 1, table->chains[c].rows);
        if (martingale->steps == 0 && table->chains[c].rows <= martingale->lags)
            return vr_unsuited(scope, "chain %zu has only %zu rows; give -p lags below that", c + 1,
                               table->chains[c].rows);
    }
    set->width = martingale->responses * slopes(martingale);
    set->count = vr_max(martingale->steps, 1) * set->width;
    if (set->width > VR_MOST_CONTROLS || set->count > VR_MOST_SPARSE_CONTROLS)
        return vr_unsuited(scope,
                           "that is %zu controls, which is too many; give a lower -k or fewer "
                           "lags, or use form=henderson",
                           set->count);
    set->needs.before = martingale->form == VR_DIRECT ? 0 : martingale->responses;
    set->needs.after = martingale->steps > 0 ? martingale->steps
                                             : martingale->lags - (martingale->form == VR_LAGS);
    set->needs.scratch += 2 * martingale->responses;
    set->evaluate = evaluate;
    set->name = name_control;
    set->locate = martingale->steps > 0 ? locate : NULL;
    set->own_fit = &own_fit;
    set->tally_size = vr_max(martingale->steps, 1) * regression_size(set);
    return 0;
}
