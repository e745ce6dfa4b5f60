#include "fit/statistic/trial.h"

#include <math.h>

/* The columns are a 1, the controls and y. */
enum { MOST_COLUMNS = VR_MOST_OWN_CONTROLS + 2, BLOCK_ROWS = 400, BATCHES = 500 };

/* The share of a control's squares below which it is a combination of those before it. */
static const double DEPENDENT = 1e-11;
static const double LEAST_GAIN = 1.1;

static int lay_out_batches(struct vr_trial *trial, struct vr_scope *scope)
{
    const struct vr_folds *folds = &trial->store->draws.folds;
    struct vr_batches *batches = &trial->batches;

    batches->length = vr_divide_up(folds->bounds[folds->cells], BATCHES);
    batches->cell_first = VR_NEW(scope, size_t, folds->cells + 1);
    if (batches->cell_first == NULL)
        return -1;
    for (size_t k = 0; k < folds->cells; k++)
        batches->cell_first[k + 1] =
            batches->cell_first[k] +
            vr_divide_up(folds->bounds[k + 1] - folds->bounds[k], batches->length);

    size_t count = batches->cell_first[folds->cells];
    batches->sums = vr_dense(VR_NEW(scope, double, (count * MOST_COLUMNS)), count, MOST_COLUMNS);
    return vr_check_memory(scope);
}

/* The inputs are the means, the field's columns, the variable's values and any other subjects. */
int vr_trial_start(struct vr_trial *trial, struct vr_scope *scope)
{
    const struct vr_variable_fit *variable = trial->variable;
    const struct vr_stored *stored = trial->store->integrands, *own = &stored[variable->integrand];
    struct vr_columns *inputs = &trial->needs.columns;
    size_t width = MOST_COLUMNS + VR_OWN_SCRATCH, cells = trial->store->draws.folds.cells;

    vr_columns_add(inputs, own->mean, scope);
    for (size_t i = 0; i < variable->partner_count; i++)
        vr_columns_add(inputs, stored[variable->partners[i]].mean, scope);
    for (size_t j = 0; own->field != VR_NONE && j < VR_FIELD_COLUMNS; j++)
        vr_columns_add(inputs, own->field + j, scope);
    vr_columns_add(inputs, own->values, scope);
    for (size_t s = 0; s < variable->count; s++)
        if (variable->statistics[s].kind == VR_OF_THRESHOLD)
            vr_columns_add(inputs, stored[variable->statistics[s].subject].values, scope);
    trial->needs.unchecked = inputs->count;
    trial->columns = vr_dense(VR_NEW(scope, double, (BLOCK_ROWS * width)), BLOCK_ROWS, width);
    trial->grams = VR_NEW(scope, double, (cells + 1) * MOST_COLUMNS * MOST_COLUMNS);
    if (lay_out_batches(trial, scope) != 0)
        return -1;
    return vr_rows_start(&trial->rows, &trial->store->draws, &trial->needs, BLOCK_ROWS, scope);
}

static struct vr_ingredients ingredients_of(const struct vr_trial *trial, size_t subject)
{
    const struct vr_rows *rows = &trial->rows;
    size_t means = 1 + trial->variable->partner_count, input = trial->needs.columns.count - 1;

    while (trial->needs.columns.at[input] != trial->store->integrands[subject].values)
        input--;

    struct vr_ingredients ingredients = {
        .subject = vr_input(rows, input),
        .field = vr_block_of(rows, vr_input(rows, means), VR_FIELD_COLUMNS)};
    for (size_t i = 0; i < means; i++)
        ingredients.means[i] = vr_input(rows, i);
    return ingredients;
}

/* Multiply each row by the root of its weight, which is then in the column of ones. */
static void weigh(struct vr_matrix block, const double *weights, double *roots)
{
    for (size_t r = 0; weights != NULL && r < block.rows; r++)
        roots[r] = sqrt(weights[r]);
    for (size_t j = 0; weights != NULL && j < block.columns; j++)
        vr_multiply_each(block.rows, roots, vr_column(block, j), vr_column(block, j));
}

/* The block starts `offset` rows into the cell. */
static void add_block(const struct vr_trial *trial, struct vr_matrix block, size_t cell,
                      size_t offset)
{
    const struct vr_batches *batches = &trial->batches;
    size_t width = block.columns;

    weigh(block, trial->rows.weights, vr_column(block, width));
    if (trial->refit)
        vr_add_gram(1, block, vr_dense(trial->grams + cell * width * width, width, width));
    weigh(block, trial->rows.weights, vr_column(block, width));
    for (size_t r = 0, end; r < block.rows; r = end) {
        size_t batch = (offset + r) / batches->length;

        end = vr_min(block.rows, (batch + 1) * batches->length - offset);
        for (size_t j = 0; j < width; j++)
            vr_column(batches->sums, j)[batches->cell_first[cell] + batch] +=
                vr_sum(end - r, vr_column(block, j) + r);
    }
}

static int gather(struct vr_trial *trial, const struct vr_statistic_fit *statistic, size_t width,
                  struct vr_scope *scope)
{
    const struct vr_folds *folds = &trial->store->draws.folds;
    size_t all = folds->bounds[folds->cells], size = width * width;
    struct vr_matrix block = vr_columns_of(trial->columns, 0, width);

    vr_fill((folds->cells + 1) * size, 0, trial->grams);
    vr_fill(trial->batches.sums.rows * width, 0, trial->batches.sums.values);
    for (size_t first = 0, cell = 0; first < all; first += block.rows) {
        if (vr_rows_load(&trial->rows, first, all, scope) != 0)
            return -1;

        struct vr_ingredients ingredients = ingredients_of(trial, statistic->subject);
        block.rows = trial->rows.count;
        cell += first == folds->bounds[cell + 1];
        vr_fill(block.rows, 1, block.values);
        vr_own_evaluate(trial->variable, statistic, &ingredients,
                        vr_columns_of(block, 1, width - 1));
        add_block(trial, block, cell, first - folds->bounds[cell]);
    }
    return 0;
}

/*
 * Cholesky's factor with no pivoting, so that it serves every leading part of the controls at once.
 * Its last row is then the forward solution for y. A dependent column becomes 0.
 */
static void factorise(double *gram, size_t width)
{
    for (size_t j = 0; j + 1 < width; j++) {
        double *column = gram + j * width, squares = column[j];

        for (size_t k = 0; k < j; k++)
            for (size_t i = j; i < width; i++)
                column[i] -= gram[k * width + j] * gram[k * width + i];

        double scale = column[j] > DEPENDENT * squares ? 1 / sqrt(column[j]) : 0;
        for (size_t i = j; i < width; i++)
            column[i] *= scale;
    }
}

/* The coefficients of the first `count` controls. Returns the intercept. */
static double substitute(const double *factor, size_t width, size_t count, double *coefficients)
{
    double solution[MOST_COLUMNS] = {0};

    for (size_t j = count + 1; j-- > 0;) {
        const double *column = factor + j * width;
        double rest = column[width - 1];

        for (size_t i = j + 1; i <= count; i++)
            rest -= column[i] * solution[i];
        solution[j] = column[j] > 0 ? rest / column[j] : 0;
    }
    memcpy(coefficients, solution + 1, count * sizeof *coefficients);
    return solution[0];
}

static void solve(const struct vr_trial *trial, const size_t *counts, struct vr_solution *solution)
{
    size_t width = solution->controls + 2, size = width * width, cells = solution->fits - 1;
    double gram[MOST_COLUMNS * MOST_COLUMNS];

    for (size_t fit = 0; fit <= cells; fit++) {
        vr_sum_without(trial->grams, cells, size, fit, gram);
        factorise(gram, width);
        for (size_t level = 0; level < solution->levels; level++)
            solution->intercepts[vr_solution_place(solution, level, fit, 0)] =
                substitute(gram, width, counts[level], vr_coefficients_of(solution, level, fit, 0));
    }
}

/* No controls, and then each level of these. */
static int hold_contest(const struct vr_trial *trial, const struct vr_solution *solution,
                        struct vr_contest *contest)
{
    const struct vr_draws *draws = &trial->store->draws;
    size_t m = solution->controls;
    struct vr_mix mix; /* the contest keeps only its address */
    struct vr_sums sums = {.mix = &mix,
                           .integrands = 1,
                           .cell_count = draws->folds.cells,
                           .controls = m,
                           .batches = trial->batches},
                   none = sums;
    struct vr_solution plain = *solution;

    /* With no controls the weights and y stand side by side, which a long stride brings about. */
    none.controls = plain.controls = 0;
    none.batches.sums.stride *= m + 1;
    plain.levels = 1;
    contest->window = vr_usual_window(draws);
    contest->margin = vr_usual_margin(draws);
    if (vr_contest_enter(contest, &none, &plain, &(struct vr_entry_terms){0}) < 0)
        return -1;
    return vr_contest_enter(contest, &sums, solution,
                            &(struct vr_entry_terms){.least_gain = LEAST_GAIN});
}

/* Any coefficients are valid, and nine digits are short to write. */
static double shortened(double value)
{
    double power = value != 0 ? 8 - floor(log10(fabs(value))) : 0, scale = pow(10, fabs(power));

    if (fabs(power) > 22)
        return value;
    return power > 0 ? round(value * scale) / scale : round(value / scale) * scale;
}

/* The mean of y less the controls, as vr-cv will take them. */
static double adjusted_mean(const struct vr_trial *trial, const double *coefficients, size_t m)
{
    const struct vr_folds *folds = &trial->store->draws.folds;
    const struct vr_batches *batches = &trial->batches;
    double total = vr_sum(batches->sums.rows, vr_column(batches->sums, 1 + m));

    for (size_t k = 0; k < folds->cells; k++) {
        size_t first = batches->cell_first[k], count = batches->cell_first[k + 1] - first;
        const double *own = coefficients + (folds->held_out ? k : folds->cells) * m;

        for (size_t j = 0; j < m; j++)
            total -= own[j] * vr_sum(count, vr_column(batches->sums, 1 + j) + first);
    }
    return total / vr_sum(batches->sums.rows, batches->sums.values);
}

int vr_trial_run(struct vr_trial *trial, struct vr_statistic_fit *statistic,
                 struct vr_verdict *verdict, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    size_t counts[VR_OWN_LEVELS], levels = vr_own_levels(trial->variable, statistic->kind, counts);
    size_t m = counts[levels - 1], fits = trial->store->draws.folds.cells + 1;
    struct vr_solution solution = {.levels = trial->refit ? levels : 1,
                                   .fits = fits,
                                   .integrands = 1,
                                   .controls = m,
                                   .coefficients = VR_NEW(&local, double, (levels * fits * m)),
                                   .intercepts = VR_NEW(&local, double, (levels * fits))};
    struct vr_contest contest;

    if (vr_contest_start(&contest, 1, fits - 1, &local) != 0 ||
        gather(trial, statistic, m + 2, scope) != 0)
        return -1;
    *verdict = (struct vr_verdict){0};
    if (!isfinite(vr_sum(trial->batches.sums.rows * (m + 2), trial->batches.sums.values)))
        return 0;
    if (trial->refit)
        solve(trial, counts, &solution);
    for (size_t fit = 0; !trial->refit && fit < fits; fit++)
        memcpy(solution.coefficients + fit * m,
               statistic->coefficients + (trial->stored_fits - 1) * m, m * sizeof(double));
    if (hold_contest(trial, &solution, &contest) < 0)
        return -1;

    const struct vr_winner *winner = contest.winners;
    if (winner->mix == NULL || !isfinite(winner->score))
        return 0;
    for (size_t j = 0; trial->refit && j < trial->stored_fits * m; j++)
        statistic->coefficients[j] =
            shortened(winner->coefficients[(fits - trial->stored_fits) * m + j]);
    *verdict = (struct vr_verdict){.gained = true,
                                   .mean = adjusted_mean(trial, winner->coefficients, m),
                                   .error = sqrt(winner->score),
                                   .plain_error = sqrt(winner->plain_score),
                                   .evidence = vr_evidence_for(&contest, 0)};
    return 0;
}
