/*
 * The controls built on one step have mean zero only if each row follows from the last by the
 * stated step. Where the noise is recorded that is checked row by row; otherwise the proposals,
 * which are then independent and standard normal in the step's own units, are tested.
 */
#include "control/check/transition.h"

#include <gsl/gsl_cdf.h>
#include <math.h>

#include "control/check/zero_mean.h"
#include "control/transition.h"

/*
 * A cell's sums. Then come the sum of the innovations, their Gram matrix, and each chain's moves.
 */
enum { ROWS, SQUARES, PULL, PULL_VARIANCE, SURPLUS, SURPLUS_VARIANCE, FIXED };

/* In units of the step; files may hold only six digits. */
static const double SLACK = 0.02, ROUNDING = 2e-5;

struct checking {
    struct vr_transition transition;
    const struct vr_draws *draws;
};

static size_t sums_size(const struct checking *checking)
{
    size_t dim = checking->transition.dim;

    return FIXED + dim + dim * dim + checking->draws->table->chain_count;
}

static int fail_at(const struct vr_rows *rows, size_t row, const char *cause,
                   struct vr_scope *scope)
{
    return vr_unsuited(scope,
                       "%s: %s; the controls would be biased, so give the whole chain as it was "
                       "sampled, or use -m stein with gradients",
                       vr_table_place(rows->draws->table, rows->first + row, scope), cause);
}

/* (target - mean) in units of the step, where the target is the proposal or else the next row. */
static struct vr_matrix innovations(const struct vr_transition *transition,
                                    const struct vr_rows *rows)
{
    struct vr_matrix values = vr_block_of(rows, rows->scratch, transition->dim);

    vr_transition_mean(transition, rows, values);
    if (!vr_is_metropolis(transition) && rows->after == 0)
        values.rows--;
    for (size_t j = 0; j < transition->dim; j++) {
        const double *target = vr_is_metropolis(transition)
                                   ? vr_input(rows, transition->proposal + j)
                                   : vr_input(rows, j) + 1;

        for (size_t r = 0; r < values.rows; r++)
            vr_column(values, j)[r] =
                (target[r] - vr_column(values, j)[r]) / sqrt(vr_step_at(transition, rows, r));
    }
    if (transition->factor != NULL && transition->move != VR_EULER && values.rows > 0)
        vr_apply_factor(VR_OVER_L, transition->factor, values);
    return values;
}

/* Lengths are compared, since a sampler may use another square root of its covariance. */
static bool follows_noise(const struct vr_transition *transition, const struct vr_rows *rows,
                          struct vr_matrix values, size_t r)
{
    size_t dim = transition->dim;
    double found = 0, expected = 0, missed = 0;

    for (size_t j = 0; j < dim; j++) {
        double value = vr_column(values, j)[r], noise = vr_input(rows, transition->noise + j)[r];

        if (transition->move == VR_EULER) {
            noise = 0;
            for (size_t k = 0; k < dim; k++)
                noise += vr_input(rows, transition->diffusion + j * dim + k)[r] *
                         vr_input(rows, transition->noise + k)[r];
            missed += pow(fmax(0, fabs(value - noise) - ROUNDING * fabs(vr_input(rows, j)[r]) /
                                                            sqrt(vr_step_at(transition, rows, r))),
                          2);
        }
        found += value * value;
        expected += noise * noise;
    }
    if (transition->move == VR_EULER)
        return sqrt(missed) <= SLACK * sqrt(expected);
    return fabs(sqrt(found) - sqrt(expected)) <= SLACK;
}

static bool next_row_is(const struct vr_rows *rows, size_t dim, size_t first_input, size_t r)
{
    for (size_t j = 0; j < dim; j++) {
        double next = vr_input(rows, j)[r + 1], other = vr_input(rows, first_input + j)[r];

        if (next != other && (first_input == 0 || fabs(next - other) > ROUNDING * fabs(other)))
            return false;
    }
    return true;
}

static int add_decisions(const struct vr_transition *transition, const struct vr_rows *rows,
                         double *sums, double *moves, struct vr_scope *scope)
{
    for (size_t r = 0; r < rows->count; r++) {
        double acceptance = vr_input(rows, transition->acceptance)[r];

        if (!(acceptance >= 0 && acceptance <= 1))
            return fail_at(rows, r, "accept_stat__ is not a probability", scope);
        if (fabs(vr_step_at(transition, rows, r) / transition->step - 1) > ROUNDING)
            return fail_at(rows, r,
                           "stepsize__ is not the stated step, so the sampler was still adapting",
                           scope);
        if (r + 1 == rows->count + rows->after)
            break;

        bool stayed = next_row_is(rows, transition->dim, 0, r);
        if (!stayed && !next_row_is(rows, transition->dim, transition->proposal, r))
            return fail_at(rows, r,
                           "the next row is neither this state nor its proposal, so the chain was "
                           "thinned or each proposal stands on the wrong row",
                           scope);
        *moves += !stayed;
        sums[SURPLUS] += !stayed - acceptance;
        sums[SURPLUS_VARIANCE] += acceptance * (1 - acceptance);
    }
    return 0;
}

/* A drift that was left out, or wrongly put in, shows as a pull towards the centre. */
static void add_pull(const struct checking *checking, const struct vr_rows *rows,
                     struct vr_matrix values, double *sums)
{
    const struct vr_transition *transition = &checking->transition;
    struct vr_matrix offsets =
        vr_block_of(rows, vr_scratch(rows, transition->dim), transition->dim);

    for (size_t j = 0; j < transition->dim; j++)
        for (size_t r = 0; r < rows->count; r++)
            vr_column(offsets, j)[r] = vr_input(rows, j)[r] - checking->draws->state_survey[j].mean;
    if (transition->factor != NULL)
        vr_apply_factor(VR_OVER_L, transition->factor, offsets);
    for (size_t j = 0; j < transition->dim; j++) {
        sums[PULL] += vr_dot(rows->count, vr_column(offsets, j), vr_column(values, j));
        sums[PULL_VARIANCE] += vr_dot(rows->count, vr_column(offsets, j), vr_column(offsets, j));
    }
}

static int add_block(const void *job, const struct vr_rows *rows, double *sums,
                     struct vr_scope *scope)
{
    const struct checking *checking = job;
    const struct vr_transition *transition = &checking->transition;
    size_t dim = transition->dim, chain = vr_table_chain_at(rows->draws->table, rows->first);
    bool metropolis = vr_is_metropolis(transition);

    if (metropolis &&
        add_decisions(transition, rows, sums, sums + FIXED + dim + dim * dim + chain, scope) != 0)
        return -1;

    struct vr_matrix values = innovations(transition, rows);
    for (size_t r = 0; transition->noise != VR_NONE && r < values.rows; r++)
        if (!follows_noise(transition, rows, values, r))
            return fail_at(rows, r,
                           metropolis ? "the proposal does not match the stated step and covariance"
                                      : "the next row does not follow from this one and its noise, "
                                        "so the chain was thinned or its step is not as stated",
                           scope);
    if (!metropolis || transition->noise != VR_NONE)
        return 0;
    sums[ROWS] += (double)rows->count;
    for (size_t j = 0; j < dim; j++) {
        sums[SQUARES] += vr_dot(rows->count, vr_column(values, j), vr_column(values, j));
        sums[FIXED + j] += vr_sum(rows->count, vr_column(values, j));
    }
    vr_add_gram(1, values, vr_dense(sums + FIXED + dim, dim, dim));
    add_pull(checking, rows, values, sums);
    return 0;
}

static bool is_unlikely(double squares, double freedom, double tests)
{
    double above = gsl_cdf_chisq_Q(squares, freedom);

    return fmin(above, 1 - above) < VR_REFUSAL_LEVEL / 10 / tests;
}

/* Wilson and Hilferty's normal score of a chi-squared variable. */
static double score_of(double squares, double freedom)
{
    return (cbrt(squares / freedom) - 1 + 2 / (9 * freedom)) / sqrt(2 / (9 * freedom));
}

static bool has_wrong_shape(const double *total, size_t dim)
{
    const double *means = total + FIXED, *gram = means + dim;
    double rows = total[ROWS], tests = (double)dim * ((double)dim + 3) / 2, squares = 0,
           largest = 0;

    for (size_t j = 0; j < dim; j++)
        for (size_t i = j; i <= dim; i++) {
            double score = i == dim ? means[j] / sqrt(rows)
                           : i == j ? score_of(gram[j * dim + j], rows)
                                    : gram[j * dim + i] / sqrt(rows);

            squares += score * score;
            largest = fmax(largest, fabs(score));
        }
    /* Products of normals have heavier tails than the scores assume, unless there are many. */
    double allowance = 1 + ((double)dim + 30) / rows;
    return largest > allowance * gsl_cdf_ugaussian_Qinv(VR_REFUSAL_LEVEL / 10 / tests) ||
           (squares > tests * allowance && is_unlikely(squares / allowance, tests, 1));
}

static int judge_proposals(const struct checking *checking, const double *cells,
                           const double *total, struct vr_scope *scope)
{
    size_t count = checking->draws->folds.cells, size = sums_size(checking);
    double dim = (double)checking->transition.dim, ratio = total[SQUARES] / total[ROWS] / dim;

    for (size_t k = 0; k < count; k++)
        if (is_unlikely(cells[k * size + SQUARES] / ratio, cells[k * size + ROWS] * dim,
                        (double)count))
            return vr_unsuited(scope,
                               "the size of the proposals changes along the chain, so the sampler "
                               "was still adapting; drop that part with vr-cat --burn");
    if (fabs(total[PULL]) > 5 * sqrt(ratio * total[PULL_VARIANCE]))
        return vr_unsuited(scope,
                           "the proposals do not match the stated sampler: they drift %s the "
                           "centre; check -p sampler=rwm or mala, and -p step",
                           total[PULL] < 0 ? "towards" : "from");
    if (is_unlikely(total[SQUARES], total[ROWS] * dim, 1))
        return vr_unsuited(scope,
                           "the proposals do not match the stated covariance: theirs is %.3g times "
                           "as large; correct -p step, which is a variance, or -p cov",
                           ratio);
    if (has_wrong_shape(total, checking->transition.dim))
        return vr_unsuited(scope, "the proposals do not match the stated covariance in shape; give "
                                  "theirs with -p cov=FILE");
    return 0;
}

int vr_check_transition(const struct vr_set *set, struct vr_draws *draws, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct checking checking = {.draws = draws};
    struct vr_needs needs = {.after = 1, .scratch = 2 * draws->roles.state.count};

    if (vr_meta_get(&draws->checked, "transition") != NULL)
        return 0;
    if (vr_transition_open(&checking.transition, set->family->name, &set->recipe, draws, &needs,
                           &local) != 0)
        return -1;

    size_t size = sums_size(&checking), chains = draws->table->chain_count;
    const double *cells = vr_sum_cells(draws, &needs, size, add_block, &checking, &local);
    double *total = VR_NEW(&local, double, size);
    if (cells == NULL || total == NULL)
        return -1;
    vr_sum_without(cells, draws->folds.cells, size, VR_NONE, total);
    for (size_t c = 0; vr_is_metropolis(&checking.transition) && c < chains; c++)
        if (total[size - chains + c] == 0)
            return vr_unsuited(
                scope,
                "chain %zu never moved; sample it again with a smaller step, or leave it out",
                c + 1);
    if (total[ROWS] > 0 && judge_proposals(&checking, cells, total, scope) != 0)
        return -1;
    if (fabs(total[SURPLUS]) > 5 * sqrt(total[SURPLUS_VARIANCE]) + 5)
        return vr_unsuited(scope,
                           "the chain moves %s often than accept_stat__ says; record the "
                           "probability of accepting the proposal on the same row",
                           total[SURPLUS] > 0 ? "more" : "less");
    vr_meta_set(&draws->checked, "transition", "");
    return 0;
}
