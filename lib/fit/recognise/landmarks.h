/*
 * A few rows of a chain, kept as numbers. Unlike hashes, they still tell the chain once another
 * program has rounded it. Each test here allows for what chance alone would match.
 */
#ifndef VR_FIT_RECOGNISE_LANDMARKS_H
#define VR_FIT_RECOGNISE_LANDMARKS_H

#include "io/table/roles.h"

enum { VR_LANDMARK_WIDTH = 3 };

/* The first coordinates of a row. Those that it lacks, and those not finite, are 0. */
struct vr_landmark {
    double at[VR_LANDMARK_WIDTH];
};

/* How many to keep of each chain, when there are so many chains. */
size_t vr_landmarks_per_chain(size_t chains);

/* Their places depend only on the length of the stretch, and fewer are a prefix of more. */
int vr_landmarks_take(const struct vr_table *table, const struct vr_columns *columns, size_t first,
                      size_t rows, struct vr_landmark *marks, size_t count, struct vr_scope *scope);

/* Two roundings to six digits move a value by at most this share of itself. */
#define VR_ROUNDING 1e-5

/* How much further each coordinate may move, as when it is the log of a value that was rounded. */
struct vr_landmark vr_landmarks_slack(const struct vr_landmark *marks, size_t count);

/* Whether they vary enough that no other chain would agree with them. */
bool vr_landmarks_are_telling(const struct vr_landmark *marks, size_t count,
                              const struct vr_landmark *slack);

bool vr_landmarks_agree(const struct vr_landmark *marks, const struct vr_landmark *others,
                        size_t count, const struct vr_landmark *slack);

/* The chance, erring high, that two independent rows of `dimension` such values are equal. */
double vr_landmarks_tie_chance(const struct vr_landmark *marks, size_t count, size_t dimension);

/* 1 if more of them turn up anywhere in the table than chance explains, else 0; -1 on failure. */
int vr_landmarks_turn_up(const struct vr_landmark *marks, size_t count,
                         const struct vr_table *table, const struct vr_columns *columns,
                         struct vr_scope *scope);

/* Whether so many coincidences are beyond belief, where `expected` are expected. */
bool vr_is_beyond_chance(size_t found, double expected);

#endif
