#include "fit/solve/solve.h"

#include <math.h>

#include "base/pipeline.h"
#include "fit/solve/tailored.h"

struct solving {
    const struct vr_sums *sums;
    const struct vr_method *method;
    struct vr_solution *solution;
    struct vr_shares shares;
};

struct solver {
    double *total, *matrix, *right, *answers;
    bool *marks; /* of the controls that are spared, or that were dropped */
};

unsigned vr_method_parts(const struct vr_method *method)
{
    return method->criterion != NULL ? method->criterion->parts : VR_PART(VR_TALLY);
}

static int start_solver(struct vr_task *task)
{
    const struct solving *solving = task->job;
    const struct vr_sums *sums = solving->sums;
    size_t m =
        solving->method->criterion != NULL && sums->own == NULL ? solving->shares.most_controls : 0;

    *(struct solver *)task->worker = (struct solver){
        .total = VR_NEW(task->scope, double, sums->size),
        .matrix = VR_NEW(task->scope, double, (m * m)),
        .right = VR_NEW(task->scope, double, m * sums->integrands),
        .answers = VR_NEW(task->scope, double, (solving->solution->levels * m * sums->integrands)),
        .marks = VR_NEW(task->scope, bool, m),
    };
    return 0;
}

static void mark_spared(const struct solving *solving, const struct solver *solver,
                        const struct vr_share *share)
{
    const struct vr_mix *mix = solving->sums->mix;

    for (size_t k = 0, s = 0, first = 0; k < share->count; k++) {
        while (share->controls[k] >= first + mix->sets[s]->count)
            first += mix->sets[s++]->count;

        const size_t *degrees = mix->sets[s]->degrees;
        solver->marks[k] = degrees != NULL && degrees[share->controls[k] - first] <=
                                                  solving->method->path.spared_degree;
    }
}

/*
 * A dropped control is a combination of the others and the constant. If the constant takes part,
 * the intercept is not identified, and the controls' means then fail to obey the same relation.
 */
static int find_confounding(const struct solving *solving, const struct solver *solver,
                            struct vr_system *system, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    size_t count = system->count;
    double *gram = VR_NEW(&local, double, (count * count)), *fit = VR_NEW(&local, double, count);
    const double *total = solver->total;

    if (vr_check_memory(scope) != 0 ||
        solving->method->criterion->build(solving->sums, total, system, scope) != 0)
        return -1;
    vr_symmetrise(system->matrix, count);
    memcpy(gram, system->matrix, count * count * sizeof *gram);
    for (size_t j = 0; j < count; j++)
        fit[j] = total[1 + system->controls[j]] / total[0];
    if (vr_solve_gram(gram, count, fit, 1, NULL, scope) != 0)
        return -1;
    for (size_t j = 0; j < count; j++) {
        double mean = total[1 + system->controls[j]] / total[0];
        double implied = vr_dot(count, system->matrix + j * count, fit);

        solving->solution->confounded |=
            fabs(mean - implied) > 1e-3 * sqrt(fabs(system->matrix[j * (count + 1)]) + mean * mean);
    }
    return 0;
}

static int solve_system(const struct solving *solving, const struct solver *solver,
                        struct vr_system *system, bool last, struct vr_scope *scope)
{
    const struct vr_method *method = solving->method;
    size_t count = system->count, size = count * system->integrands, rank = count;

    if (method->criterion->build(solving->sums, solver->total, system, scope) != 0)
        return -1;
    vr_fill(solving->solution->levels * size, 0, solver->answers);
    if (method->path.penalty != NULL)
        return vr_solve_path(&method->path, system, solver->marks, solver->answers, scope);
    memcpy(solver->answers, system->right, size * sizeof(double));
    if (!method->criterion->symmetric)
        return vr_solve_square(system->matrix, count, solver->answers, system->integrands, scope);
    if (vr_solve_gram(system->matrix, count, solver->answers, system->integrands, solver->marks,
                      scope) != 0)
        return -1;
    if (!last)
        return 0;
    for (size_t j = 0; j < count; j++)
        rank -= solver->marks[j];
    solving->solution->rank = rank;
    return rank < count && method->criterion == &vr_criterion_variance
               ? find_confounding(solving, solver, system, scope)
               : 0;
}

static int solve_by_criterion(const struct solving *solving, const struct solver *solver,
                              size_t fit, struct vr_scope *scope)
{
    const struct vr_solution *solution = solving->solution;

    for (size_t i = 0; i < solving->shares.count; i++) {
        const struct vr_share *share = &solving->shares.items[i];
        size_t first = share->first, together = share->integrands;
        struct vr_system system = {
            .controls = share->controls,
            .count = share->count,
            .first_integrand = first,
            .integrands = together,
            .matrix = solver->matrix,
            .right = solver->right,
        };

        mark_spared(solving, solver, share);
        if (system.count > 0 &&
            solve_system(solving, solver, &system, fit + 1 == solution->fits, scope) != 0)
            return -1;
        for (size_t s = 0; s < solution->levels * together; s++) {
            double *to = vr_coefficients_of(solution, s / together, fit, first + s % together);

            for (size_t j = 0; j < system.count; j++)
                to[system.controls[j]] = solver->answers[s * system.count + j];
        }
    }
    return 0;
}

static int find_coefficients(const struct solving *solving, const struct solver *solver, size_t fit,
                             struct vr_scope *scope)
{
    const struct vr_sums *sums = solving->sums;
    double *coefficients = vr_coefficients_of(solving->solution, 0, fit, 0);

    if (sums->own != NULL)
        return vr_solve_tailored(sums, solver->total, coefficients, scope);
    if (solving->method->criterion != NULL)
        return solve_by_criterion(solving, solver, fit, scope);
    return sums->mix->sets[0]->own_fit->solve(
        sums->mix->sets[0], solver->total + sums->offsets[VR_TALLY], coefficients, scope);
}

static int solve_fit(struct vr_task *task)
{
    const struct solving *solving = task->job;
    const struct solver *solver = task->worker;
    const struct vr_sums *sums = solving->sums;
    const struct vr_solution *solution = solving->solution;
    const double *total = solver->total;
    size_t fit = solving->method->whole_only ? sums->cell_count : task->index, m = sums->controls;
    size_t common = m - sums->reserve;

    vr_sum_without(sums->cells, sums->cell_count, sums->size, fit, solver->total);
    if (!(total[0] > 0))
        return vr_unsuited(task->scope, "all the weight lies in about 1/%zu of the rows; draw more",
                           sums->cell_count);
    if (find_coefficients(solving, solver, fit, task->scope) != 0)
        return -1;
    for (size_t s = 0; s < solution->levels * solution->integrands; s++) {
        size_t level = s / solution->integrands, i = s % solution->integrands;
        double *coefficients = vr_coefficients_of(solution, level, fit, i);

        /* An integrand that is not finite spoils only its own coefficients. */
        if (!isfinite(vr_sum(solution->controls, coefficients)))
            vr_fill(solution->controls, 0, coefficients);

        double adjusted = total[1 + m + i] - vr_dot(common, coefficients, total + 1);
        for (size_t a = 0; sums->own != NULL && a < sums->own[i].count; a++)
            adjusted -= coefficients[common + a] * total[1 + sums->own[i].at[a]];
        solution->intercepts[vr_solution_place(solution, level, fit, i)] = adjusted / total[0];
    }
    return 0;
}

int vr_solve(const struct vr_sums *sums, const struct vr_method *method,
             struct vr_solution *solution, struct vr_scope *scope)
{
    static const struct vr_pipeline pipeline = {.title = "solving",
                                                .worker_size = sizeof(struct solver),
                                                .start = start_solver,
                                                .work = solve_fit};
    VR_LOCAL(local, scope);
    struct solving solving = {.sums = sums, .method = method, .solution = solution};
    size_t count = method->path.levels * (sums->cell_count + 1) * sums->integrands;

    *solution = (struct vr_solution){
        .levels = method->path.levels,
        .fits = sums->cell_count + 1,
        .integrands = sums->integrands,
        .controls = vr_mix_width(sums->mix),
        .coefficients = VR_NEW(scope, double, count *vr_mix_width(sums->mix)),
        .intercepts = VR_NEW(scope, double, count),
        .rank = vr_mix_width(sums->mix),
    };
    if (vr_mix_share(sums->mix, sums->integrands, &solving.shares, &local) != 0)
        return -1;
    return vr_pipeline_run(&pipeline, &solving, method->whole_only ? 1 : solution->fits, scope);
}
