/* What a family tells -m auto: when to try it, at which orders, and what that costs. */
#ifndef VR_CONTROL_LADDER_H
#define VR_CONTROL_LADDER_H

#include <stddef.h>

/* What must hold of the chain, and of the search so far. */
enum vr_condition {
    VR_IF_GRADIENTS = 1,
    VR_IF_NO_GRADIENTS = 2,
    VR_IF_UNADJUSTED = 4, /* the sampler's step biases the chain */
    VR_IF_EXACT_TARGET = 8,
    VR_IF_ROOM_TO_GAIN = 16,
    VR_IF_STUNTED = 32, /* nothing of order 2 has been tried */
    VR_IF_LITTLE_GAINED = 64,
};

/* A family with one setting, climbed an order at a time. A list of them ends with an empty one. */
struct vr_ladder {
    unsigned turn; /* those of all the families are tried from the lowest turn up */
    unsigned conditions;
    const char *setting; /* as for -p, or NULL */
    size_t first, last;  /* orders */

    /* Optional. */
    const char *beside;  /* a family that is fitted with it */
    size_t beside_order; /* 0 for the very set that the ladder before this one made */
    double flops_a_row;  /* to evaluate it, where that is dear */
    double allowance;    /* flops that it may spend beyond the usual budget */
    size_t least_coordinates;
    size_t most_coordinates; /* 0 for any number */
    const char *beyond;      /* the remedy for more coordinates, if the limit is worth naming */
    size_t wild_order;       /* from which much of what it leaves lies in unseen tails */
    double least_gain;       /* in variance, below which it may not win */
};

/* A gain in variance at which only rounding error is left. */
#define VR_EXACT_GAIN 1e20

#endif
