#include "control/density/regression.h"

#include <math.h>

static const double WILDEST = 10; /* excess of s over lp__ that the loss tells from a greater */

int vr_regression_start(struct vr_regression *regression, const struct vr_density_sample *sample,
                        const struct vr_density *form, size_t most_terms, struct vr_scope *scope)
{
    size_t rows = sample->x.rows, count = vr_density_variable_count(form);
    struct vr_density *density = &regression->density;

    *regression = (struct vr_regression){
        .sample = sample,
        .density = *form,
        .most_terms = most_terms,
        .judged = {0, sample->folds},
        .variables = vr_dense(VR_NEW(scope, double, (rows * count)), rows, count),
        .design = vr_dense(VR_NEW(scope, double, (rows * most_terms)), rows, 1),
        .response = VR_NEW(scope, double, rows),
        .residuals = VR_NEW(scope, double, rows),
        .gram = vr_view(VR_NEW(scope, double, (most_terms * most_terms)), 0, 0, most_terms),
    };
    density->terms = VR_NEW(scope, struct vr_term, most_terms);
    density->coefficients = VR_NEW(scope, double, (sample->folds + 1) * most_terms);
    density->term_count = 1;
    density->folds = sample->folds;
    density->span = sample->span;
    density->top = -INFINITY;
    if (vr_check_memory(scope) != 0)
        return -1;
    vr_density_variables(density, sample->x, regression->variables);
    for (size_t r = 0; r < rows; r++)
        density->top = fmax(density->top, sample->lp[r]);
    for (size_t r = 0; r < rows; r++) {
        double drop = sample->lp[r] - density->top, link = density->link;

        regression->design.values[r] = exp(link * drop);
        regression->response[r] = link > 0 ? expm1(link * drop) / link : drop;
    }
    return 0;
}

void vr_regression_column(const struct vr_regression *regression, struct vr_term term,
                          double *column)
{
    vr_multiply_each(regression->design.rows, vr_column(regression->design, term.parent),
                     vr_column(regression->variables, term.variable), column);
}

size_t vr_regression_add(struct vr_regression *regression, struct vr_term term)
{
    size_t index = regression->density.term_count++;

    regression->density.terms[index] = term;
    vr_regression_column(regression, term, vr_column(regression->design, index));
    regression->design.columns++;
    return index;
}

static void extend_gram(struct vr_regression *regression)
{
    struct vr_matrix *gram = &regression->gram, design = regression->design;
    size_t old = gram->rows, added = design.columns - old;
    struct vr_matrix columns = vr_columns_of(design, old, added);

    if (old > 0 && added > 0)
        vr_multiply(1, vr_transposed(columns), vr_columns_of(design, 0, old), 0,
                    vr_view(gram->values + old, added, old, gram->stride));
    vr_add_gram(1, columns, vr_view(vr_column(*gram, old) + old, added, added, gram->stride));
    gram->rows = gram->columns = design.columns;
}

static struct vr_matrix rows_of(struct vr_matrix matrix, size_t first, size_t end)
{
    return vr_view(matrix.values + first, end - first, matrix.columns, matrix.stride);
}

/* With the Gram matrix of all the rows but these. */
static int divide_without(const struct vr_regression *regression, struct vr_matrix left_out,
                          struct vr_matrix right, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    size_t terms = regression->gram.rows;
    struct vr_matrix gram = vr_dense(VR_NEW(&local, double, (terms * terms)), terms, terms);

    if (gram.values == NULL)
        return -1;
    for (size_t t = 0; t < terms; t++)
        memcpy(vr_column(gram, t), vr_column(regression->gram, t), terms * sizeof(double));
    if (left_out.rows > 0)
        vr_add_gram(-1, left_out, gram);
    return vr_solve_gram(gram.values, terms, right.values, right.columns, NULL, scope);
}

int vr_regression_divide(const struct vr_regression *regression, struct vr_matrix right,
                         struct vr_scope *scope)
{
    return divide_without(regression, rows_of(regression->design, 0, 0), right, scope);
}

/* A row far from the centre counts for more, since it holds more of the variance of a mean. */
static void judge(struct vr_regression *regression, const double *held_out)
{
    const struct vr_density_sample *sample = regression->sample;
    struct vr_density *density = &regression->density;
    double squares = 0, shares = 0, loss = 0, typical = 0, total = 0, slope;

    for (size_t r = sample->firsts[regression->judged.first];
         r < sample->firsts[regression->judged.end]; r++) {
        double polynomial = held_out[r] / regression->design.values[r], weight = 0;
        double error =
            vr_density_link(density->link, polynomial, &slope) - (sample->lp[r] - density->top);
        double left = pow(expm1(fmin(error, WILDEST)), 2);

        for (size_t j = 0; j < sample->x.columns; j++)
            weight += sample->shares[r] * pow(vr_column(regression->variables, j)[r], 2);
        squares += sample->shares[r] * error * error;
        shares += sample->shares[r];
        loss += weight * left;
        typical += weight * fmin(left, 1);
        total += weight;
    }
    density->rms = sqrt(squares / shares);
    density->loss = loss / total;
    regression->typical_loss = typical / total;
}

int vr_regression_solve(struct vr_regression *regression, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    const struct vr_density_sample *sample = regression->sample;
    struct vr_matrix design = regression->design,
                     response = vr_dense(regression->response, design.rows, 1);
    size_t terms = design.columns;
    double *coefficients = regression->density.coefficients;
    struct vr_matrix whole = vr_dense(coefficients + sample->folds * terms, terms, 1),
                     held_out = vr_dense(VR_NEW(&local, double, design.rows), design.rows, 1);

    if (held_out.values == NULL)
        return -1;
    extend_gram(regression);
    vr_multiply(1, vr_transposed(design), response, 0, whole);
    for (size_t k = regression->judged.first; k < regression->judged.end; k++) {
        size_t first = sample->firsts[k], end = sample->firsts[k + 1];
        struct vr_matrix fold = rows_of(design, first, end),
                         fit = vr_dense(coefficients + k * terms, terms, 1);

        memcpy(fit.values, whole.values, terms * sizeof(double));
        vr_multiply(-1, vr_transposed(fold), rows_of(response, first, end), 1, fit);
        if (divide_without(regression, fold, fit, scope) != 0)
            return -1;
        vr_multiply(1, fold, fit, 0, rows_of(held_out, first, end));
    }
    if (vr_regression_divide(regression, whole, scope) != 0)
        return -1;
    memcpy(regression->residuals, regression->response, design.rows * sizeof(double));
    vr_multiply(-1, design, whole, 1, vr_dense(regression->residuals, design.rows, 1));
    judge(regression, held_out.values);
    return 0;
}
