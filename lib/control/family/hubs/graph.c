#include "control/family/hubs/graph.h"

#include <gsl/gsl_sort.h>
#include <math.h>

#include "stats/stepwise.h"

/* One with this many links, and this share of all, is taken to have the faint ones too. */
enum { LEAST_GLOBAL = 8 };
static const double GLOBAL_SHARE = 0.3;

/*
 * Two coordinates that do not meet have gradients with no covariance. That covariance is the line's
 * slope plus that of the residuals, and put so, its noise is only that of the residuals.
 * `strengths` gets its size over the largest that chance gives, or 0 if it is less.
 */
static int measure_links(const struct vr_study *study, struct vr_matrix strengths,
                         struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    size_t rows = study->g.rows, dim = study->g.columns;
    struct vr_matrix left = vr_study_left(study, &local),
                     squares = vr_new_matrix(rows, dim, &local),
                     noises = vr_new_matrix(dim, dim, &local);
    double chance = 4 * log((double)dim) * (double)rows / study->sample.distinct;

    if (vr_check_memory(scope) != 0)
        return -1;
    vr_add_gram(1, left, strengths);
    vr_multiply_each(rows * dim, study->g.values, study->g.values, squares.values);
    vr_multiply_each(rows * dim, left.values, left.values, left.values);
    vr_add_scaled(rows * dim, VR_ROUNDING_SHARE, squares.values, left.values);
    vr_multiply(1, vr_transposed(squares), left, 0, noises);
    for (size_t j = 0; j < dim; j++) {
        for (size_t k = j + 1; k < dim; k++) {
            bool by_own = vr_column(noises, j)[k] < vr_column(noises, k)[j];
            size_t gradient = by_own ? j : k, along = by_own ? k : j;
            double sum = vr_column(strengths, j)[k] -
                         (double)rows * vr_column(study->slopes, gradient)[along];
            double strength = sum * sum / (chance * vr_column(noises, gradient)[along]);

            vr_column(strengths, j)[k] = vr_column(strengths, k)[j] = strength > 1 ? strength : 0;
        }
        vr_column(strengths, j)[j] = 0;
    }
    return 0;
}

struct graph {
    struct vr_matrix strengths;
    size_t *degrees; /* VR_NONE for a coordinate that has been taken out */
};

static void take_out(const struct graph *graph, size_t j)
{
    for (size_t k = 0; k < graph->strengths.rows; k++)
        if (vr_column(graph->strengths, k)[j] > 0) {
            vr_column(graph->strengths, k)[j] = vr_column(graph->strengths, j)[k] = 0;
            graph->degrees[k]--;
        }
    graph->degrees[j] = VR_NONE;
}

static void join(const struct graph *graph, size_t j, size_t k)
{
    if (j == k || graph->degrees[k] == VR_NONE || vr_column(graph->strengths, j)[k] > 0)
        return;
    vr_column(graph->strengths, j)[k] = vr_column(graph->strengths, k)[j] = 1;
    graph->degrees[j]++;
    graph->degrees[k]++;
}

static void complete_globals(const struct graph *graph, size_t *degrees)
{
    size_t dim = graph->strengths.rows;
    double least = fmax(LEAST_GLOBAL, GLOBAL_SHARE * (double)dim);

    memcpy(degrees, graph->degrees, dim * sizeof *degrees);
    for (size_t j = 0; j < dim; j++)
        for (size_t k = 0; degrees[j] != VR_NONE && (double)degrees[j] > least && k < dim; k++)
            join(graph, j, k);
}

/* Take out the one with fewest links. Its parents then depend on one another. */
static void eliminate(const struct graph *graph, struct vr_columns *links, struct vr_scope *scope)
{
    size_t dim = graph->strengths.rows, j = 0, parents[VR_MOST_PARENTS];

    for (size_t k = 1; k < dim; k++)
        j = graph->degrees[k] < graph->degrees[j] ? k : j;

    size_t count = vr_min(graph->degrees[j], VR_MOST_PARENTS);
    gsl_sort_largest_index(parents, count, vr_column(graph->strengths, j), 1, dim);
    take_out(graph, j);
    vr_columns_add(links, j, scope);
    for (size_t a = 0; a < count; a++) {
        vr_columns_add(links, parents[a], scope);
        for (size_t b = 0; b < a; b++)
            join(graph, parents[a], parents[b]);
    }
    vr_columns_add(links, j, scope);
}

int vr_link_coordinates(const struct vr_study *study, const struct vr_columns *hubs,
                        struct vr_columns *links, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    size_t dim = study->z.columns;
    struct graph graph = {vr_new_matrix(dim, dim, &local), VR_NEW(&local, size_t, 2 * dim)};

    if (measure_links(study, graph.strengths, scope) != 0)
        return -1;
    for (size_t i = 0; i < dim * dim; i++)
        graph.degrees[i / dim] += graph.strengths.values[i] > 0;
    for (size_t k = 0; k < hubs->count; k++)
        take_out(&graph, hubs->at[k]);
    complete_globals(&graph, graph.degrees + dim);
    for (size_t taken = hubs->count; taken < dim; taken++)
        eliminate(&graph, links, scope);
    return vr_check_memory(scope);
}

int vr_pair_coordinates(const struct vr_study *study, struct vr_columns *pairs,
                        struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    size_t dim = study->g.columns, *closest = VR_NEW(&local, size_t, dim);
    struct vr_matrix gram = vr_new_matrix(dim, dim, &local),
                     sizes = vr_new_matrix(dim, dim, &local);

    if (vr_check_memory(scope) != 0)
        return -1;
    vr_add_gram(1, study->g, gram);
    for (size_t a = 0; a < dim; a++)
        for (size_t b = a + 1; b < dim; b++)
            if (!vr_places_has(&study->hubs, a) && !vr_places_has(&study->hubs, b))
                vr_column(sizes, a)[b] =
                    pow(vr_column(gram, a)[b], 2) / (vr_column(gram, a)[a] * vr_column(gram, b)[b]);
    gsl_sort_largest_index(closest, dim, sizes.values, 1, dim * dim);
    for (size_t i = 0; i < dim && sizes.values[closest[i]] > 0; i++) {
        vr_columns_add(pairs, closest[i] / dim, scope);
        vr_columns_add(pairs, closest[i] % dim, scope);
    }
    return vr_check_memory(scope);
}
