/*
 * A smooth function s of the state that matches lp__, and so has the gradient that the chain lacks.
 * It is a sparse polynomial P in some variables, or for long tails s = top - log(1 - link P) /
 * link. fit.h finds one.
 */
#ifndef VR_CONTROL_DENSITY_DENSITY_H
#define VR_CONTROL_DENSITY_DENSITY_H

#include "control/basis/standardise.h"

enum {
    VR_DENSITY_COORDINATES = 100,
    VR_DENSITY_FOLDS = 10,
    VR_DENSITY_PARTS = 3, /* runs of folds, each of which may have terms of its own */
    VR_DENSITY_TERMS = 1000 * VR_DENSITY_PARTS,
};

/*
 * The variables: each of these kinds for each coordinate z of the frame, and then the logarithms. A
 * levelled z stays within a few units of 0, so that its powers do not run wild beyond the draws.
 */
enum vr_variable_kind { VR_PLAIN, VR_PLAIN_SQUARE, VR_LEVELLED, VR_LEVELLED_SQUARE, VR_KINDS };

/* That of the distance from a bound, at which a density is often a power of it. */
struct vr_logarithm {
    size_t coordinate;
    double bound;
};

/* An earlier term times a variable. Term 0 is the constant. */
struct vr_term {
    size_t parent, variable;
};

struct vr_density {
    struct vr_frame frame;
    struct vr_logarithm *logarithms;
    struct vr_term *terms;
    size_t logarithm_count, term_count;
    double top, link;
    size_t folds, span;   /* each fold is `span` cells of the draws */
    double *coefficients; /* of the terms: without each fold, and then with all */

    /* Of the rows that each fit left out. These are not recorded. */
    double rms;  /* of s - lp__ */
    double loss; /* about the share of a mean's variance that controls through s would leave */
};

static inline size_t vr_density_variable_count(const struct vr_density *density)
{
    return VR_KINDS * density->frame.dim + density->logarithm_count;
}

/*
 * Set s, on the scale of lp__, and its gradient by x, at each row x of the state. The fit is one
 * that had no part of this cell; with VR_NONE, it is the whole fit. Nothing may overlap.
 */
void vr_density_evaluate(const struct vr_density *density, size_t cell, struct vr_matrix x,
                         double *s, struct vr_matrix gradient);

/* The variables at each row of x. The first columns are z. */
void vr_density_variables(const struct vr_density *density, struct vr_matrix x,
                          struct vr_matrix variables);

/* s less the top, where the polynomial has this value; and the slope of that. */
double vr_density_link(double link, double polynomial, double *slope);

/* All the keys start with "density-". */
void vr_density_record(const struct vr_density *density, struct vr_meta *recipe);
int vr_density_read(struct vr_density *density, const struct vr_meta *recipe, size_t dim,
                    struct vr_scope *scope);

#endif
