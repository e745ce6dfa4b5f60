#include "fit/select/cross_validation.h"

#include <math.h>

int vr_contest_start(struct vr_contest *contest, size_t integrands, size_t cells,
                     struct vr_scope *scope)
{
    double *scores = VR_NEW(scope, double, 2 * integrands * cells);

    *contest = (struct vr_contest){
        .scope = scope,
        .winners = VR_NEW(scope, struct vr_winner, integrands),
        .integrands = integrands,
        .cells = cells,
        .margin = 1,
    };
    for (size_t i = 0; vr_check_memory(scope) == 0 && i < integrands; i++)
        contest->winners[i] = (struct vr_winner){
            .plain_score = INFINITY,
            .rival_scores = scores + 2 * i * cells,
            .hidden_scores = scores + (2 * i + 1) * cells,
        };
    return vr_check_memory(scope);
}

/* Each batch's adjusted sum, with the coefficients that were fitted without its cell. */
static void hold_out(const struct vr_sums *sums, const struct vr_solution *solution, size_t level,
                     struct vr_matrix residuals)
{
    const struct vr_batches *batches = &sums->batches;
    size_t m = sums->controls, common = m - sums->reserve, rows = residuals.rows;

    memcpy(residuals.values, vr_column(batches->sums, 1 + m),
           rows * residuals.columns * sizeof(double));
    for (size_t k = 0; m > 0 && k < sums->cell_count; k++) {
        size_t first = batches->cell_first[k], count = batches->cell_first[k + 1] - first;
        struct vr_matrix coefficients = vr_view(vr_coefficients_of(solution, level, k, 0), common,
                                                residuals.columns, solution->controls);

        vr_multiply(-1, vr_view(vr_column(batches->sums, 1) + first, count, common, rows),
                    coefficients, 1,
                    vr_view(residuals.values + first, count, residuals.columns, rows));
        for (size_t i = 0; sums->own != NULL && i < residuals.columns; i++)
            for (size_t a = 0; a < sums->own[i].count; a++)
                vr_add_scaled(count, -vr_column(coefficients, i)[common + a],
                              vr_column(batches->sums, 1 + sums->own[i].at[a]) + first,
                              vr_column(residuals, i) + first);
    }
}

struct scores {
    double *cells; /* each cell's share of the total */
    double total;  /* Bartlett's estimate of the variance of the mean */
    double skewness;
};

static void score_cells(const struct vr_contest *contest, const struct vr_batches *batches,
                        double *residuals, struct scores *scores)
{
    const double *weights = batches->sums.values;
    size_t count = batches->sums.rows,
           span = vr_min(vr_divide_up(contest->window, batches->length), count);
    double weight = vr_sum(count, weights), sum = 0, cubes = 0;

    vr_add_scaled(count, -vr_sum(count, residuals) / weight, weights, residuals);
    vr_fill(contest->cells, 0, scores->cells);
    for (size_t b = 0, k = 0; b + 1 < count + span; b++) {
        sum += (b < count ? residuals[b] : 0) - (b >= span ? residuals[b - span] : 0);
        while (k + 1 < contest->cells && batches->cell_first[k + 1] + span / 2 <= b)
            k++;

        double share = sum * sum / ((double)span * weight * weight);
        scores->cells[k] += share;
        cubes += share * sum / weight;
    }
    scores->total = vr_sum(contest->cells, scores->cells);
    scores->skewness = cubes / scores->total / sqrt(scores->total);
}

/* Returns whether the entry leads the contest that sees every cell. */
static bool judge(const struct vr_contest *contest, struct vr_winner *winner,
                  const struct scores *entry, double least_gain)
{
    const double *scores = entry->cells, score = entry->total;

    if (score * least_gain > winner->plain_score)
        return false;
    for (size_t k = 0; k < contest->cells; k++) {
        double without = vr_sum(k, scores) + vr_sum(contest->cells - k - 1, scores + k + 1);

        if (!winner->entered || without * contest->margin < winner->rival_scores[k]) {
            winner->rival_scores[k] = without;
            winner->hidden_scores[k] = scores[k];
        }
    }
    /* Once only rounding error is left, a lower score is luck. */
    if (winner->entered && (score * contest->margin >= winner->score || vr_is_exact(winner)))
        return false;
    winner->score = score;
    /* What good controls leave lies in a few rows, so its variance is poorly known. */
    winner->score_freedom = vr_freedom_of_shares(scores, contest->cells);
    winner->skewness = isfinite(entry->skewness) ? entry->skewness : 0;
    return true;
}

static int crown(const struct vr_contest *contest, size_t integrand, const struct vr_sums *sums,
                 const struct vr_solution *solution, size_t level,
                 const struct vr_entry_terms *terms)
{
    struct vr_winner *winner = &contest->winners[integrand];
    size_t m = solution->controls;

    if (VR_RESERVE(contest->scope, winner->coefficients, solution->fits * m) != 0)
        return -1;
    for (size_t fit = 0; fit < solution->fits; fit++)
        memcpy(winner->coefficients + fit * m, vr_coefficients_of(solution, level, fit, integrand),
               m * sizeof(double));
    winner->mix = m > 0 ? sums->mix : NULL;
    winner->own = sums->own != NULL ? sums->own[integrand] : (struct vr_columns){0};
    winner->method = terms->method;
    winner->freedom = terms->freedom;
    winner->jackknife =
        m > 0 && terms->freedom == 0
            ? vr_jackknife_error(solution->intercepts +
                                     vr_solution_place(solution, level, 0, integrand),
                                 solution->fits - 1, solution->integrands)
            : 0;
    winner->entered = true;
    if (sums->batches.sums.rows == 0)
        winner->score_freedom = terms->most_freedom;
    if (m == 0)
        winner->plain_score = winner->score;
    return 0;
}

int vr_contest_enter(struct vr_contest *contest, const struct vr_sums *sums,
                     const struct vr_solution *solution, const struct vr_entry_terms *terms)
{
    VR_LOCAL(local, contest->scope);
    size_t rows = sums->batches.sums.rows, q = contest->integrands;
    struct vr_matrix residuals = vr_dense(VR_NEW(&local, double, (rows * q)), rows, q);
    struct scores scores = {.cells = VR_NEW(&local, double, contest->cells)};
    int won = 0;

    for (size_t level = 0; vr_check_memory(&local) == 0 && level < solution->levels; level++) {
        if (rows > 0)
            hold_out(sums, solution, level, residuals);
        for (size_t i = 0; i < q; i++) {
            if (terms->barred != NULL && terms->barred[i])
                continue;
            if (rows > 0) {
                score_cells(contest, &sums->batches, vr_column(residuals, i), &scores);
                if (!judge(contest, &contest->winners[i], &scores, terms->least_gain))
                    continue;
            }
            if (crown(contest, i, sums, solution, level, terms) != 0)
                return -1;
            won++;
        }
    }
    return vr_check_memory(&local) != 0 ? -1 : won;
}

bool vr_is_exact(const struct vr_winner *winner)
{
    return winner->score * VR_EXACT_GAIN <= winner->plain_score && isfinite(winner->plain_score);
}

struct vr_evidence vr_evidence_for(const struct vr_contest *contest, size_t integrand)
{
    const struct vr_winner *winner = &contest->winners[integrand];
    struct vr_evidence evidence = {.jackknife = winner->jackknife,
                                   .freedom = winner->freedom,
                                   .most_freedom = winner->score_freedom};

    if (vr_is_exact(winner))
        return evidence;
    evidence.score = winner->score;
    evidence.hidden_score = vr_sum(contest->cells, winner->hidden_scores);
    evidence.skewness = winner->skewness;
    return evidence;
}
