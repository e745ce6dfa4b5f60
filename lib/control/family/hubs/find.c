/*
 * Under a normal law every gradient is linear in the state. A hub is a coordinate that changes
 * those lines: its product with another coordinate, or with the line itself, explains much of what
 * the lines leave.
 */
#include "control/family/hubs/find.h"

#include <math.h>
#include <stdlib.h>

#include "base/number.h"

enum { SAMPLE_RUNS = 40, RUN_ROWS = 100, CANDIDATES = 32, PAIRS_EACH = 3 };

/* The shares of the other gradients' variance that a hub must explain, added up. */
static const double LEAST_SCORE = 0.08;

/* Rows from all over the draws. Every column has mean 0, and those of z and g length 1. */
struct sample {
    struct vr_matrix z, g;
    struct vr_matrix line, left; /* the part of g that is linear in z, and what is unexplained */
};

static void standardise(struct vr_matrix matrix)
{
    for (size_t j = 0; j < matrix.columns; j++) {
        double *x = vr_column(matrix, j), mean = vr_sum(matrix.rows, x) / (double)matrix.rows;

        for (size_t r = 0; r < matrix.rows; r++)
            x[r] -= mean;

        double length = sqrt(vr_dot(matrix.rows, x, x));
        for (size_t r = 0; length > 0 && r < matrix.rows; r++)
            x[r] /= length;
    }
}

static struct vr_matrix new_matrix(size_t rows, size_t columns, struct vr_scope *scope)
{
    return vr_dense(VR_NEW(scope, double, (rows * columns)), rows, columns);
}

static int take_sample(const struct vr_draws *draws, struct sample *sample, struct vr_scope *scope)
{
    const struct vr_table *table = draws->table;
    size_t dim = draws->roles.state.count,
           rows = vr_min(table->rows, (size_t)SAMPLE_RUNS * RUN_ROWS);
    size_t runs = rows < table->rows ? SAMPLE_RUNS : 1, run = rows / runs;

    *sample = (struct sample){new_matrix(rows, dim, scope), new_matrix(rows, dim, scope),
                              new_matrix(rows, dim, scope), new_matrix(rows, dim, scope)};
    for (size_t k = 0; k < runs; k++) {
        struct vr_block z = {.values = sample->z.values + k * run, .rows = run, .stride = rows},
                        g = {.values = sample->g.values + k * run, .rows = run, .stride = rows};
        size_t first = k * table->rows / runs;

        if (vr_check_memory(scope) != 0 ||
            vr_table_read_block(table, draws->roles.state.at, dim, first, &z, scope) != 0 ||
            vr_table_read_block(table, draws->roles.grad, dim, first, &g, scope) != 0)
            return -1;
    }
    standardise(sample->z);
    standardise(sample->g);
    return 0;
}

static int fit_lines(const struct sample *sample, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    size_t dim = sample->z.columns, size = sample->z.rows * dim;
    struct vr_matrix gram = new_matrix(dim, dim, &local), slopes = new_matrix(dim, dim, &local);

    if (vr_check_memory(scope) != 0)
        return -1;
    vr_add_gram(1, sample->z, gram);
    vr_multiply(1, vr_transposed(sample->z), sample->g, 0, slopes);
    if (vr_solve_gram(gram.values, dim, slopes.values, dim, NULL, scope) != 0)
        return -1;
    vr_multiply(1, sample->z, slopes, 0, sample->line);
    memcpy(sample->left.values, sample->g.values, size * sizeof(double));
    vr_add_scaled(size, -1, sample->line.values, sample->left.values);
    return 0;
}

/* For each candidate and gradient, the share that the candidate times `factor` explains. */
static int explain(const struct sample *sample, struct vr_matrix candidates,
                   struct vr_matrix factor, struct vr_matrix shares, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    size_t rows = factor.rows, size = rows * factor.columns;
    struct vr_matrix work = new_matrix(rows, factor.columns, &local),
                     squares = new_matrix(rows, candidates.columns, &local),
                     lengths = new_matrix(shares.rows, shares.columns, &local);

    if (vr_check_memory(scope) != 0)
        return -1;
    vr_multiply_each(size, factor.values, sample->left.values, work.values);
    vr_multiply(1, vr_transposed(work), candidates, 0, shares);
    vr_multiply_each(size, factor.values, factor.values, work.values);
    vr_multiply_each(rows * candidates.columns, candidates.values, candidates.values,
                     squares.values);
    vr_multiply(1, vr_transposed(work), squares, 0, lengths);
    for (size_t i = 0; i < shares.rows * shares.columns; i++)
        shares.values[i] = lengths.values[i] > 0 ? pow(shares.values[i], 2) / lengths.values[i] : 0;
    return 0;
}

struct ranked {
    double score;
    size_t first, second;
};

static int by_score(const void *left, const void *right)
{
    const struct ranked *a = left, *b = right;

    if (a->score != b->score)
        return a->score < b->score ? 1 : -1;
    return a->first != b->first ? (a->first > b->first) - (a->first < b->first)
                                : (a->second > b->second) - (a->second < b->second);
}

static int rank_candidates(const struct sample *sample, struct ranked *ranks, size_t count,
                           struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    size_t rows = sample->z.rows, dim = sample->z.columns;
    struct vr_matrix candidates = new_matrix(rows, count, &local),
                     by_own = new_matrix(dim, count, &local),
                     by_line = new_matrix(dim, count, &local);

    for (size_t c = 0; candidates.values != NULL && c < count; c++)
        memcpy(vr_column(candidates, c), vr_column(sample->z, ranks[c].first),
               rows * sizeof(double));
    if (explain(sample, candidates, sample->z, by_own, scope) != 0 ||
        explain(sample, candidates, sample->line, by_line, scope) != 0)
        return -1;
    for (size_t c = 0; c < count; c++) {
        ranks[c].score = 0;
        for (size_t j = 0; j < dim; j++)
            if (j != ranks[c].first)
                ranks[c].score += fmax(vr_column(by_own, c)[j], vr_column(by_line, c)[j]);
    }
    qsort(ranks, count, sizeof *ranks, by_score);
    return 0;
}

static void remove_along(size_t rows, const double *direction, double *values)
{
    double length = vr_dot(rows, direction, direction);

    if (length > 1e-12 / (double)rows)
        vr_add_scaled(rows, -vr_dot(rows, direction, values) / length, direction, values);
}

/* `room` holds two columns. */
static void remove_explained(const struct sample *sample, size_t hub, double *room)
{
    size_t rows = sample->z.rows;

    for (size_t j = 0; j < sample->z.columns; j++) {
        vr_multiply_each(rows, vr_column(sample->z, hub), vr_column(sample->z, j), room);
        vr_multiply_each(rows, vr_column(sample->z, hub), vr_column(sample->line, j), room + rows);
        remove_along(rows, room, room + rows);
        remove_along(rows, room, vr_column(sample->left, j));
        remove_along(rows, room + rows, vr_column(sample->left, j));
    }
}

static int pick_hubs(const struct sample *sample, struct vr_columns *hubs, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    size_t dim = sample->z.columns, count = dim;
    struct ranked *ranks = VR_NEW(&local, struct ranked, dim);
    double *room = VR_NEW(&local, double, 2 * sample->z.rows), chance = 0;

    if (vr_check_memory(scope) != 0)
        return -1;
    for (size_t j = 0; j < dim; j++)
        ranks[j].first = j;
    while (hubs->count < vr_min(VR_MOST_HUBS, dim / 2)) {
        if (rank_candidates(sample, ranks, count, scope) != 0)
            return -1;
        /* With many gradients, the shares that any coordinate explains by chance add up. */
        if (hubs->count == 0 && dim > CANDIDATES)
            chance = ranks[dim / 2].score;
        if (!(ranks->score > LEAST_SCORE + chance))
            break;
        if (vr_columns_add(hubs, ranks->first, scope) != 0)
            return -1;
        remove_explained(sample, ranks++->first, room);
        count = vr_min(count - 1, CANDIDATES);
    }
    return 0;
}

static int pick_pairs(const struct sample *sample, struct vr_hubs *found, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    size_t dim = sample->g.columns, count = 0;
    struct vr_matrix gram = new_matrix(dim, dim, &local);
    struct ranked *ranks = VR_NEW(&local, struct ranked, (dim * dim / 2));
    bool *is_hub = VR_NEW(&local, bool, dim);

    if (vr_check_memory(scope) != 0)
        return -1;
    for (size_t k = 0; k < found->hubs.count; k++)
        is_hub[found->hubs.at[k]] = true;
    vr_add_gram(1, sample->g, gram);
    for (size_t a = 0; a < dim; a++)
        for (size_t b = a + 1; !is_hub[a] && b < dim; b++)
            if (!is_hub[b])
                ranks[count++] = (struct ranked){fabs(vr_column(gram, a)[b]), a, b};
    qsort(ranks, count, sizeof *ranks, by_score);
    for (size_t i = 0; i < vr_min(count, PAIRS_EACH * dim); i++) {
        vr_columns_add(&found->pairs, ranks[i].first, scope);
        vr_columns_add(&found->pairs, ranks[i].second, scope);
    }
    return vr_check_memory(scope);
}

int vr_hubs_find(struct vr_draws *draws, struct vr_hubs *found, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct sample sample;

    *found = (struct vr_hubs){0};
    if (vr_meta_get(&draws->checked, "hubs") != NULL)
        return vr_hubs_read(found, &draws->checked, draws->roles.state.count, scope);
    if (take_sample(draws, &sample, &local) != 0 || fit_lines(&sample, &local) != 0 ||
        pick_hubs(&sample, &found->hubs, scope) != 0 ||
        (found->hubs.count > 0 && pick_pairs(&sample, found, scope) != 0))
        return -1;
    vr_hubs_record(found, &draws->checked);
    return vr_check_memory(scope);
}

static void record_list(const struct vr_columns *list, const char *key, struct vr_meta *recipe)
{
    VR_LOCAL(local, recipe->scope);
    struct vr_text text = {.scope = &local};

    for (size_t i = 0; i < list->count; i++)
        vr_text_printf(&text, "%s%zu", i > 0 ? "," : "", list->at[i] + 1);
    vr_meta_set(recipe, key, vr_text_string(&text));
}

void vr_hubs_record(const struct vr_hubs *found, struct vr_meta *recipe)
{
    record_list(&found->hubs, "hubs", recipe);
    record_list(&found->pairs, "pairs", recipe);
}

static int read_list(struct vr_columns *list, const char *key, const struct vr_meta *recipe,
                     size_t dim, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct vr_strings items = {.scope = &local};
    const char *text = vr_meta_get(recipe, key);

    vr_strings_split(&items, text != NULL ? text : "", ",");
    for (size_t i = 0, place; i < items.count; i++) {
        if (!vr_parse_count(items.items[i], &place) || place == 0 || place > dim)
            return vr_fail(scope, "its %s should be numbers from 1 to %zu", key, dim);
        vr_columns_add(list, place - 1, scope);
    }
    return vr_check_memory(scope);
}

int vr_hubs_read(struct vr_hubs *found, const struct vr_meta *recipe, size_t dim,
                 struct vr_scope *scope)
{
    *found = (struct vr_hubs){0};
    if (read_list(&found->hubs, "hubs", recipe, dim, scope) != 0 ||
        read_list(&found->pairs, "pairs", recipe, dim, scope) != 0)
        return -1;
    return found->hubs.count <= VR_MOST_HUBS && found->pairs.count % 2 == 0
               ? 0
               : vr_fail(scope, "it has too many hubs, or half a pair");
}
