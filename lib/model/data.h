/* The small tables that models read: data sets and matrices. */
#ifndef VR_MODEL_DATA_H
#define VR_MODEL_DATA_H

#include "base/names.h"

struct vr_data_column {
    const char *name;
    double *values;
    const struct vr_names *levels; /* for text, what the values number; otherwise NULL */
};

/* Without any column of row labels. */
struct vr_data {
    const char *path;
    struct vr_data_column *columns;
    size_t width, rows;
    bool named;
};

struct vr_data *vr_data_read(const char *path, struct vr_scope *scope);

/* NULL, as a failure that suggests the nearest name, if there is none. */
const struct vr_data_column *vr_data_column(const struct vr_data *data, const char *name,
                                            struct vr_scope *scope);

/* Fail unless the column holds finite numbers throughout. */
int vr_data_check(const struct vr_data *data, const struct vr_data_column *column,
                  struct vr_scope *scope);

/* The Cholesky factor of the covariance matrix in a file. Sets *dim if it is 0. */
double *vr_read_covariance_factor(const char *path, size_t *dim, struct vr_scope *scope);

/* Replace a covariance matrix by its Cholesky factor, or fail if it is none. */
int vr_factor_covariance(double *matrix, size_t dim, const char *place, struct vr_scope *scope);

#endif
