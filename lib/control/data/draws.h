/* Chains as a fit sees them: their roles, their integrands and their folds. */
#ifndef VR_CONTROL_DATA_DRAWS_H
#define VR_CONTROL_DATA_DRAWS_H

#include "chain/select.h"

enum { VR_MOST_FOLDS = 1000 };

/* What one pass tells of a column. Weights play no part in it. */
struct vr_survey {
    double mean, sd, least, greatest;
    double time;  /* of autocorrelation, at least 1 */
    size_t moves; /* rows that differ from the one before */
    bool finite, constant;
    double unseen; /* of an integrand, once vr_survey_tails() has set it */
};

/*
 * The rows are always divided into cells, which the jackknife deletes one at a time. With
 * `held_out` they are the folds; without, there is one fold and every row is fitted.
 */
struct vr_folds {
    size_t cells;
    size_t *bounds; /* cells + 1 rows */
    bool held_out;
};

struct vr_draws {
    struct vr_scope *scope;
    struct vr_table *table;
    struct vr_roles roles;
    struct vr_picks integrands;
    struct vr_folds folds;
    const size_t *firsts;   /* the row of the folds at which each chain starts, if not its own */
    struct vr_meta remarks; /* warnings and notes for the report */
    struct vr_meta checked; /* the checks that have been passed */

    /* Set by vr_draws_survey(). */
    struct vr_survey *state_survey, *integrand_survey;
    double time, ess;     /* of the slowest coordinate, or integrand if there is no state */
    size_t moves;         /* about the number of distinct rows */
    double *correlations; /* of the state, once they have been asked for */
    const struct vr_density *density; /* once it has been fitted to lp__ */
};

/* With no integrands or folds yet. Formulas add their columns to a copy of the table. */
struct vr_draws *vr_draws_new(const struct vr_table *table, struct vr_scope *scope);

/* Contiguous folds of equal length; or of whole chains, where there are enough of them. */
int vr_draws_fold(struct vr_draws *draws, size_t folds);

size_t vr_cell_at(const struct vr_folds *folds, size_t row);

/* Whether an integrand is finite and varies, and so can be adjusted. */
bool vr_is_adjustable(const struct vr_draws *draws, size_t integrand);

/* Record a "warning" or "note" for the report, unless it is there already. */
void vr_remark(struct vr_draws *draws, const char *kind, const char *format, ...) VR_PRINTF(3);

static inline const char *vr_state_name(const struct vr_draws *draws, size_t coordinate)
{
    return vr_table_name(draws->table, draws->roles.state.at[coordinate]);
}

/* Unsuited unless there is a state and all of it varies. The draws must have been surveyed. */
int vr_need_state(const struct vr_draws *draws, const char *method, struct vr_scope *scope);

#endif
