/*
 * Controls that are products, over the coordinates, of functions with mean zero under a known law
 * (Portier and Segers). A family of them is a basis in one variable.
 */
#ifndef VR_CONTROL_FAMILY_KNOWN_LAW_TENSOR_H
#define VR_CONTROL_FAMILY_KNOWN_LAW_TENSOR_H

#include "control/family/known_law/law.h"

struct vr_basis {
    char letter; /* in the names of its controls */
    enum vr_law_kind law;
    size_t default_order; /* lowered while there are more controls than the root of the rows */
    size_t per_order;     /* functions of each degree; 0 if they have no degree */
    size_t extra;         /* functions beyond those */
    /* The functions at one standardised point, `stride` apart. */
    void (*fill)(double x, size_t order, double *values, size_t stride);
};

int vr_tensor_plan(const struct vr_basis *basis, const char *name, struct vr_draws *draws,
                   const struct vr_choice *choice, struct vr_meta *recipe, struct vr_scope *scope);
int vr_tensor_open(const struct vr_basis *basis, struct vr_set *set, struct vr_scope *scope);

/* Define the family `symbol` from a basis, with its ladders or NULL. */
#define VR_TENSOR_FAMILY(symbol, title, basis, rungs)                                       \
    static int plan(struct vr_draws *draws, const struct vr_choice *choice,                 \
                    struct vr_meta *recipe, struct vr_scope *scope)                         \
    {                                                                                       \
        return vr_tensor_plan(&(basis), title, draws, choice, recipe, scope);               \
    }                                                                                       \
    static int open_set(struct vr_set *set, struct vr_draws *draws, struct vr_scope *scope) \
    {                                                                                       \
        (void)draws;                                                                        \
        return vr_tensor_open(&(basis), set, scope);                                        \
    }                                                                                       \
    const struct vr_family symbol = {.name = (title),                                       \
                                     .settings = "law tensor",                              \
                                     .integrates = true,                                    \
                                     .ladders = (rungs),                                    \
                                     .plan = plan,                                          \
                                     .open = open_set,                                      \
                                     .check = vr_check_law}

#endif
