/* Arithmetic on named values, by muparser. vr(7) gives the syntax. */
#ifndef VR_CHAIN_FORMULA_H
#define VR_CHAIN_FORMULA_H

#include "base/names.h"

/* One thread at a time may use a formula. */
struct vr_formula {
    size_t *inputs; /* the place among the names of each that it uses */
    size_t input_count;
    double *values; /* of the inputs */
    bool rough;     /* it may have a kink or a jump */
    void *parser;
};

/* A fault gives its position in `text`. */
struct vr_formula *vr_formula_parse(const char *text, const struct vr_names *names,
                                    struct vr_scope *scope);

/* Its value for formula->values. If one of them is NaN or missing, so is the result. */
double vr_formula_value(const struct vr_formula *formula);

/* Its value where name i stands for point[i]. */
double vr_formula_at(const struct vr_formula *formula, const double *point);

/* The names of the functions that a formula may call. */
struct vr_strings vr_formula_functions(struct vr_scope *scope);

#endif
