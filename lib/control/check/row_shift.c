/*
 * Gradients that belong to a neighbouring row. A slow chain hides that from the identities, which
 * it misses only by its step, but not from the steps themselves: the gradient stands still when the
 * state does, and mostly changes against it when it moves.
 */
#include "control/check/row_shift.h"

#include <math.h>

enum { FARTHEST = 3, LAGS = 2 * FARTHEST + 1, ENOUGH_REPEATS = 10 };

static const double CLEAR = 6; /* in errors */

/* Steps of the state, each beside the step of the gradient some rows later. */
struct tally {
    double moves, opposed; /* steps that the gradient opposes, less those that it goes with */
    double lead, squares;  /* the same, less its value with no lag; and the squares of that */
    double strength;       /* how hard it opposes them, as a share of all the lags */
    double restless;       /* repeated states at which the gradient changes */
};

static bool changes(struct vr_matrix values, size_t row)
{
    for (size_t j = 0; j < values.columns; j++)
        if (vr_column(values, j)[row] != vr_column(values, j)[row - 1])
            return true;
    return false;
}

static double opposition(struct vr_matrix x, size_t row, struct vr_matrix g, size_t other)
{
    double product = 0;

    for (size_t j = 0; j < x.columns; j++)
        product += (vr_column(x, j)[row] - vr_column(x, j)[row - 1]) *
                   (vr_column(g, j)[other] - vr_column(g, j)[other - 1]);
    return -product;
}

static double sign_of(double value)
{
    return (value > 0) - (value < 0);
}

static void add_step(const struct vr_excerpt *excerpt, size_t dim, size_t row,
                     struct tally *const tallies[2])
{
    struct vr_matrix x = vr_columns_of(excerpt->values, 0, dim),
                     g = vr_columns_of(excerpt->values, dim, dim);

    for (size_t lag = 0; lag < LAGS; lag++)
        if (!excerpt->follows[row + lag - FARTHEST])
            return;

    bool moved = changes(x, row);
    double oppositions[LAGS] = {0}, total = 0;
    for (size_t lag = 0; moved && lag < LAGS; lag++) {
        oppositions[lag] = opposition(x, row, g, row + lag - FARTHEST);
        total += fabs(oppositions[lag]);
    }
    for (size_t lag = 0; lag < LAGS; lag++) {
        double opposed = sign_of(oppositions[lag]), lead = opposed - sign_of(oppositions[FARTHEST]);
        bool restless = !moved && changes(g, row + lag - FARTHEST);

        for (size_t k = 0; k < 2; k++) {
            tallies[k][lag].moves += moved;
            tallies[k][lag].opposed += opposed;
            tallies[k][lag].lead += lead;
            tallies[k][lag].squares += lead * lead;
            tallies[k][lag].strength += total > 0 ? oppositions[lag] / total : 0;
            tallies[k][lag].restless += restless;
        }
    }
}

/* The lag that clearly fits better than none, or 0. Negated gradients are strongest with none. */
static int best_lag(const struct tally tallies[LAGS])
{
    const struct tally *none = &tallies[FARTHEST], *best = none;

    for (const struct tally *tally = tallies; tally < tallies + LAGS; tally++) {
        bool by_repeats = none->restless >= ENOUGH_REPEATS && tally->restless == 0 &&
                          tally->moves >= 2 * ENOUGH_REPEATS;
        bool by_moves = tally->opposed > fmax(tally->moves / 2, CLEAR * sqrt(tally->moves)) &&
                        tally->lead > CLEAR * sqrt(tally->squares) &&
                        tally->strength > fabs(none->strength);

        if ((by_repeats || by_moves) && (best == none || tally->strength > best->strength))
            best = tally;
    }
    return (int)(best - none);
}

/* Each run is also judged alone, since only one file of several may be at fault. */
int vr_gradient_lag(const struct vr_excerpt *excerpt, size_t dim)
{
    struct tally all[LAGS] = {0};
    int lag = 0;

    for (size_t first = 0; first < excerpt->values.rows; first += excerpt->run) {
        struct tally run[LAGS] = {0};

        for (size_t r = FARTHEST; r + FARTHEST < excerpt->run; r++)
            add_step(excerpt, dim, first + r, (struct tally *const[]){run, all});
        lag = lag != 0 ? lag : best_lag(run);
    }
    return best_lag(all) != 0 ? best_lag(all) : lag;
}
