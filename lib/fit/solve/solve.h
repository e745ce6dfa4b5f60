/* Coefficients without each cell in turn, and with all of them. */
#ifndef VR_FIT_SOLVE_SOLVE_H
#define VR_FIT_SOLVE_SOLVE_H

#include "fit/solve/penalty.h"

struct vr_method {
    const struct vr_criterion *criterion; /* NULL for the family's own fit */
    struct vr_path path;                  /* with a NULL penalty and one level for none */
    bool whole_only;                      /* leave out no cell */
};

/* Fit k leaves out cell k; the last leaves out none. */
struct vr_solution {
    size_t levels, fits, integrands;
    size_t controls; /* of each integrand: see vr_mix_width() */
    double *coefficients;
    double *intercepts; /* each fit's estimate from its own rows, less the integrand's centre */
    size_t rank;        /* of the last fit */
    bool confounded;    /* the constant lay in the span of the controls, so some were left out */
};

static inline size_t vr_solution_place(const struct vr_solution *solution, size_t level, size_t fit,
                                       size_t integrand)
{
    return (level * solution->fits + fit) * solution->integrands + integrand;
}

static inline double *vr_coefficients_of(const struct vr_solution *solution, size_t level,
                                         size_t fit, size_t integrand)
{
    return solution->coefficients +
           vr_solution_place(solution, level, fit, integrand) * solution->controls;
}

unsigned vr_method_parts(const struct vr_method *method);

int vr_solve(const struct vr_sums *sums, const struct vr_method *method,
             struct vr_solution *solution, struct vr_scope *scope);

#endif
