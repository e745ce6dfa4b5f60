/* What both families start from: a sample in the operator's coordinates, and its hubs. */
#ifndef VR_CONTROL_FAMILY_HUBS_STUDY_H
#define VR_CONTROL_FAMILY_HUBS_STUDY_H

#include "control/data/subsample.h"
#include "control/family.h"
#include "control/stein/operator.h"

enum { VR_MOST_HUBS = 8 };

/* Coordinates are known by their places in z. */
struct vr_study {
    struct vr_stein stein;
    struct vr_subsample sample;
    struct vr_matrix z, g;
    struct vr_matrix slopes; /* of each gradient, by column, on z and then a constant */
    struct vr_matrix line;   /* the part of g that they give */
    struct vr_columns hubs;  /* the strongest first */
};

/* Unsuited, in the name of `method`, unless the gradients are sound and show some hub. */
int vr_study_make(struct vr_study *study, struct vr_draws *draws, const char *method, bool force,
                  struct vr_scope *scope);

/* Have later studies of these draws start from this one's hubs. */
void vr_study_remember(const struct vr_study *study, struct vr_draws *draws);

/* A new matrix of g less the line. */
struct vr_matrix vr_study_left(const struct vr_study *study, struct vr_scope *scope);

/* The operator and the hubs. */
void vr_study_record(const struct vr_study *study, const struct vr_draws *draws,
                     struct vr_meta *recipe);

/* Read them back, and give the set its operator and its finding. */
int vr_study_open(struct vr_set *set, struct vr_draws *draws, struct vr_stein *stein,
                  struct vr_columns *hubs, struct vr_scope *scope);

/* The check of either family. */
int vr_study_check(const struct vr_set *set, struct vr_draws *draws, struct vr_scope *scope);

/* A list of numbers below `limit`, which a recipe counts from 1. */
void vr_places_record(const struct vr_columns *list, const char *key, struct vr_meta *recipe);
int vr_places_read(struct vr_columns *list, const char *key, const struct vr_meta *recipe,
                   size_t limit, struct vr_scope *scope);

bool vr_places_has(const struct vr_columns *list, size_t item);

#endif
