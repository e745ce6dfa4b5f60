/* Walking over an array of any rank. */
#ifndef VR_IO_HDF5_TILES_H
#define VR_IO_HDF5_TILES_H

#include "base/scope.h"

/*
 * Move `at` to the next tile of an array, with the last axis fastest; NULL is a tile of one cell.
 * After the last, it returns false and `at` is zeros again.
 */
static inline bool vr_next_tile(size_t *at, const size_t *tile, const size_t *shape, size_t rank)
{
    while (rank-- > 0) {
        if ((at[rank] += tile != NULL ? tile[rank] : 1) < shape[rank])
            return true;
        at[rank] = 0;
    }
    return false;
}

#endif
