/* Smooth, bounded functions of the hubs, the most useful first. Number 0 is the constant. */
#ifndef VR_CONTROL_FAMILY_HUBS_BASIS_H
#define VR_CONTROL_FAMILY_HUBS_BASIS_H

#include "control/family/hubs/study.h"

enum { VR_MOST_HUB_FUNCTIONS = 64 };

/* An earlier function times one axis. */
struct vr_hub_function {
    size_t lower, axis;
    double degree;
};

struct vr_hub_basis {
    struct vr_columns hubs;
    /* Each axis is a combination of the hubs, and levels off. */
    double axes[VR_MOST_HUBS * VR_MOST_HUBS], levels[VR_MOST_HUBS];
    double costs[VR_MOST_HUBS]; /* what a power of each counts towards the degree: 1 or more */
    struct vr_hub_function functions[VR_MOST_HUB_FUNCTIONS];
    size_t count;
};

/* Each of these needs `hubs` to be set. */
int vr_hub_basis_fit(struct vr_hub_basis *basis, const struct vr_study *study,
                     struct vr_scope *scope);
int vr_hub_basis_read(struct vr_hub_basis *basis, const struct vr_meta *recipe,
                      struct vr_scope *scope);
void vr_hub_basis_record(const struct vr_hub_basis *basis, struct vr_meta *recipe);

/* The columns of a block: the functions, their slopes along each hub in turn, and some room. */
size_t vr_hub_basis_columns(const struct vr_hub_basis *basis);
void vr_hub_basis_evaluate(const struct vr_hub_basis *basis, struct vr_matrix z,
                           struct vr_matrix block);

/* The first `count` functions of a block; or with a hub, their slopes along it. */
static inline struct vr_matrix vr_hub_values(const struct vr_hub_basis *basis,
                                             struct vr_matrix block, size_t hub, size_t count)
{
    return vr_columns_of(block, hub == VR_NONE ? 0 : (1 + hub) * basis->count, count);
}

/* Add "t1*t2*t2", or "1". */
void vr_hub_function_name(const struct vr_hub_basis *basis, size_t function, struct vr_text *name);

#endif
