#include "fit/recognise/recognise.h"

#include <math.h>
#include <string.h>

#include "control/data/column_stats.h"

/* In errors of independent draws. Another chain comes this close in under 1 in 100,000. */
static const double SAME_MOMENTS = 2e-3;

struct matching {
    const struct vr_table *table;
    const struct vr_fingerprint *training;
    struct vr_columns columns;
    struct vr_recognition *result;
    size_t *starts; /* the first row of each training chain */
    bool *taken;
    size_t found, last; /* how many training chains are taken, and the latest */
    struct vr_scope *scope;
};

static void take_chain(struct matching *matching, size_t chain)
{
    size_t shard = matching->training->chains[chain].shard;

    matching->taken[matching->last = chain] = true;
    matching->result->shard =
        matching->found++ == 0 || matching->result->shard == shard ? shard : 0;
}

static bool took_whole_shards(const struct matching *matching)
{
    const struct vr_chain_print *chains = matching->training->chains;

    for (size_t c = 1; c < matching->training->chain_count; c++)
        if (matching->taken[c] != matching->taken[c - 1] && chains[c].shard == chains[c - 1].shard)
            return false;
    return true;
}

/* Both searches start from the latest match, as most chains come in their old order. */

static bool match_hashes(struct matching *matching, const struct vr_fingerprint *print)
{
    const struct vr_fingerprint *training = matching->training;

    for (size_t c = 0; c < print->chain_count; c++)
        for (size_t i = 0; i < training->chain_count; i++) {
            size_t t = (matching->last + i) % training->chain_count;

            if (!matching->taken[t] && training->chains[t].hash == print->chains[c].hash &&
                training->chains[t].rows == print->chains[c].rows) {
                take_chain(matching, t);
                matching->result->firsts[c] = matching->starts[t];
                break;
            }
        }
    return matching->found == print->chain_count && took_whole_shards(matching);
}

/* Take the training chain of which there is a copy from this row on. Returns 1, 0 or -1. */
static int take_copy_at(struct matching *matching, size_t row, struct vr_landmark *marks)
{
    const struct vr_fingerprint *training = matching->training;
    size_t count = training->marks_per_chain, read = 0;

    for (size_t i = 0; i < training->chain_count; i++) {
        size_t t = (matching->last + i) % training->chain_count;
        const struct vr_landmark *theirs = vr_marks_of(training, t);
        size_t rows = training->chains[t].rows;

        if (matching->taken[t] || rows == 0 || rows > matching->table->rows - row)
            continue;
        if (rows != read && vr_landmarks_take(matching->table, &matching->columns, row, read = rows,
                                              marks, count, matching->scope) != 0)
            return -1;

        struct vr_landmark slack = vr_landmarks_slack(theirs, count);
        if (vr_landmarks_agree(theirs, marks, count, &slack) &&
            vr_landmarks_are_telling(theirs, count, &slack)) {
            take_chain(matching, t);
            return 1;
        }
    }
    return 0;
}

/*
 * Cover the rows with copies of training chains, wherever their own chains end. Each of those must
 * come out as consecutive training rows. Returns 1, 0 or -1.
 */
static int match_landmarks(struct matching *matching)
{
    const struct vr_table *table = matching->table;
    const struct vr_fingerprint *training = matching->training;
    struct vr_landmark *marks =
        VR_NEW(matching->scope, struct vr_landmark, training->marks_per_chain);
    size_t *firsts = matching->result->firsts, next = 0;

    memset(matching->taken, 0, training->chain_count * sizeof *matching->taken);
    matching->found = matching->last = 0;
    for (size_t row = 0, end; row < table->rows; row = end) {
        int taken = marks != NULL ? take_copy_at(matching, row, marks) : -1;

        if (taken != 1)
            return taken;

        size_t start = matching->starts[matching->last];
        bool joined = next == table->chain_count || table->chains[next].first > row;
        if (joined && firsts[next - 1] + row - table->chains[next - 1].first != start)
            return 0;
        end = row + training->chains[matching->last].rows;
        for (; next < table->chain_count && table->chains[next].first < end; next++)
            firsts[next] = start + table->chains[next].first - row;
    }
    return took_whole_shards(matching);
}

/* A fit from release 1.0.0 has no landmarks, but most record the mean and sd of their rows. */
static int check_moments_differ(struct vr_draws *draws, const struct vr_meta *document,
                                struct vr_scope *scope)
{
    struct vr_context lenient = {0}; /* a fit without them is no fault */
    VR_LOCAL(local, &(struct vr_scope){.context = &lenient});
    size_t dim = draws->roles.state.count;
    const double *means = vr_meta_numbers(document, "set1.centre", dim, &local);
    const double *sds = vr_meta_numbers(document, "set1.scale", dim, &local);

    if (dim == 0 || means == NULL || sds == NULL)
        return 0;
    if (vr_draws_fold(draws, 1) != 0 || vr_draws_survey(draws) != 0)
        return -1;
    for (size_t j = 0; j < dim; j++) {
        const struct vr_survey *survey = &draws->state_survey[j];

        if (hypot(survey->mean - means[j], survey->sd - sds[j]) >
            SAME_MOMENTS * sds[j] / sqrt((double)draws->table->rows))
            return 0;
    }
    return vr_fail(scope, "these rows look like a rounded copy of those that the coefficients were "
                          "fitted to, so the errors would be too small; run vr-fit again");
}

static int refuse_overlap(struct vr_scope *scope)
{
    return vr_fail(scope, "these rows overlap those that the coefficients were fitted to, but are "
                          "not just those, so the errors would be too small; give the training "
                          "chains as they were, or others altogether");
}

int vr_recognise(struct vr_draws *draws, const struct vr_fingerprint *training,
                 const struct vr_meta *document, struct vr_recognition *recognition,
                 struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    const struct vr_table *table = draws->table;
    struct vr_fingerprint print;
    struct matching matching = {
        .table = table,
        .training = training,
        .columns = vr_fingerprint_columns(draws, &local),
        .result = recognition,
        .starts = VR_NEW(&local, size_t, training->chain_count + 1),
        .taken = VR_NEW(&local, bool, training->chain_count),
        .scope = &local,
    };

    *recognition = (struct vr_recognition){.kind = VR_SAME_ROWS,
                                           .firsts = VR_NEW(scope, size_t, table->chain_count)};
    if (vr_check_memory(scope) != 0 || vr_fingerprint_take(draws, training, &print, &local) != 0)
        return -1;
    for (size_t c = 0; c < training->chain_count; c++)
        matching.starts[c + 1] = matching.starts[c] + training->chains[c].rows;
    if (match_hashes(&matching, &print))
        return 0;

    bool overlap = matching.found > 0 || vr_fingerprint_shares_rows(&print, matching.columns.count,
                                                                    print.shared_rows, table->rows);
    int copied = training->marks_per_chain > 0 ? match_landmarks(&matching) : 0;
    recognition->kind = copied == 1 ? VR_COPIED_ROWS : VR_OTHER_ROWS;
    if (copied != 0)
        return copied == 1 ? 0 : -1;
    if (overlap || matching.found > 0)
        return refuse_overlap(scope);
    if (training->marks_per_chain == 0)
        return table->rows == matching.starts[training->chain_count]
                   ? check_moments_differ(draws, document, scope)
                   : 0;

    int seen =
        vr_landmarks_turn_up(training->marks, training->chain_count * training->marks_per_chain,
                             table, &matching.columns, scope);
    return seen == 1 ? refuse_overlap(scope) : seen;
}
