#include "model/data.h"

#include <math.h>

#include "base/nearest.h"
#include "base/number.h"
#include "io/text/totals.h"
#include "stats/linalg.h"

struct vr_data *vr_data_read(const char *path, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct vr_source *source = vr_source_open(path, &local);
    struct vr_data *data = VR_NEW(scope, struct vr_data, 1);
    struct vr_grid grid = {.keeps_last_line = true};
    const char *warning;

    if (source == NULL || data == NULL ||
        vr_grid_open(&grid, source, vr_spool_new(&local), scope) != 0 ||
        (grid.table->width > 0 && vr_grid_read_rows(&grid) != 0) ||
        vr_check_totals(&grid, &warning, &local) != 0)
        return NULL;
    if (warning != NULL)
        vr_note(scope, "warning: %s", warning);
    *data = (struct vr_data){
        .path = source->name,
        .columns = VR_NEW(scope, struct vr_data_column, grid.table->width),
        .rows = grid.table->rows,
        .named = grid.named,
    };
    for (size_t j = grid.indexed; data->columns != NULL && j < grid.table->width; j++) {
        data->columns[data->width] = (struct vr_data_column){
            .name = vr_table_name(grid.table, j),
            .values = vr_table_load(grid.table, j, scope),
            .levels = grid.levels[j],
        };
        if (data->columns[data->width++].values == NULL)
            return NULL;
    }
    if (data->rows == 0 || data->width == 0) {
        vr_fail(scope, "%s: there are no rows of numbers; give a table with a row for each case",
                data->path);
        return NULL;
    }
    return data;
}

const struct vr_data_column *vr_data_column(const struct vr_data *data, const char *name,
                                            struct vr_scope *scope)
{
    struct vr_strings names = {.scope = scope};

    for (size_t j = 0; j < data->width; j++) {
        if (vr_equal(data->columns[j].name, name))
            return &data->columns[j];
        vr_strings_add(&names, data->columns[j].name);
    }
    vr_fail(scope, "%s: no column is named '%s'; %s", data->path, name,
            vr_suggest(name, &names, scope));
    return NULL;
}

int vr_data_check(const struct vr_data *data, const struct vr_data_column *column,
                  struct vr_scope *scope)
{
    if (column->levels != NULL)
        return vr_fail(scope, "%s: column '%s' holds text; give it as numbers", data->path,
                       column->name);
    for (size_t r = 0; r < data->rows; r++)
        if (!isfinite(column->values[r]))
            return vr_fail(scope, "%s: row %zu has %s in column '%s'; fill it in or remove the row",
                           data->path, r + 1,
                           vr_is_missing(column->values[r]) ? "no value" : "NaN or Inf",
                           column->name);
    return 0;
}

int vr_factor_covariance(double *matrix, size_t dim, const char *place, struct vr_scope *scope)
{
    for (size_t j = 0; j < dim; j++)
        for (size_t i = 0; i < j; i++)
            if (fabs(matrix[j * dim + i] - matrix[i * dim + j]) >
                1e-5 * sqrt(fabs(matrix[i * dim + i] * matrix[j * dim + j])))
                return vr_fail(scope,
                               "%s: the matrix is not symmetric at row %zu, column %zu; give the "
                               "covariance itself, not a factor of it",
                               place, i + 1, j + 1);
    if (!vr_cholesky(matrix, dim))
        return vr_fail(scope,
                       "%s: the matrix is not positive definite; give a covariance matrix, with "
                       "all its digits",
                       place);
    return 0;
}

double *vr_read_covariance_factor(const char *path, size_t *dim, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    const struct vr_data *data = vr_data_read(path, &local);

    if (data == NULL)
        return NULL;
    *dim = *dim == 0 ? data->width : *dim;
    if (data->rows != *dim || data->width != *dim) {
        vr_fail(scope, "%s: it has %zu rows and %zu columns; give a %zu x %zu covariance matrix",
                path, data->rows, data->width, *dim, *dim);
        return NULL;
    }

    double *matrix = VR_NEW(scope, double, (*dim) * (*dim));
    for (size_t j = 0; matrix != NULL && j < *dim; j++) {
        if (vr_data_check(data, &data->columns[j], scope) != 0)
            return NULL;
        memcpy(matrix + j * *dim, data->columns[j].values, *dim * sizeof *matrix);
    }
    return matrix == NULL || vr_factor_covariance(matrix, *dim, path, scope) != 0 ? NULL : matrix;
}
