#include "io/read/gradient_names.h"

#include "io/table/metadata.h"
#include "io/table/own_names.h"

enum { MOST_EXAMINED = 100, LEAST_ROWS = 50, MOST_ROWS = 20000 };

/* Bounds and slow mixing move both identities, so only a wide miss rules a gradient out. */
static const double LOOSELY = 5, CLOSELY = 2;

/*
 * A gradient has mean 0, and covariance -1 with its coordinate. Returns 1 if both hold within a
 * factor of `slack`, 0 if not, or -1.
 */
static int resembles_gradient(const struct vr_table *table, size_t column, size_t gradient,
                              double slack)
{
    VR_LOCAL(local, table->scope);
    size_t rows = vr_min(table->rows, MOST_ROWS), first = table->rows - rows;
    double *x = VR_NEW(&local, double, rows), *g = VR_NEW(&local, double, rows);
    double n = (double)rows, x_mean = 0, g_mean = 0, covariance = 0, variance = 0;

    if (vr_check_memory(&local) != 0 || vr_table_read(table, column, first, rows, x, &local) != 0 ||
        vr_table_read(table, gradient, first, rows, g, &local) != 0)
        return -1;
    for (size_t r = 0; r < rows; r++) {
        x_mean += x[r] / n;
        g_mean += g[r] / n;
    }
    for (size_t r = 0; r < rows; r++) {
        covariance += (x[r] - x_mean) * (g[r] - g_mean) / n;
        variance += (g[r] - g_mean) * (g[r] - g_mean) / n;
    }

    double sds = slack / LOOSELY;
    return covariance < -1 / slack && covariance > -slack && g_mean * g_mean < sds * sds * variance;
}

int vr_check_gradient_names(const struct vr_table *table)
{
    for (size_t j = 0, examined = 0; j < table->width && examined < MOST_EXAMINED; j++) {
        size_t gradient = vr_find_record(table, "grad", vr_table_name(table, j));
        int resembles = gradient != VR_NONE ? resembles_gradient(table, j, gradient, LOOSELY) : 1;

        examined += gradient != VR_NONE;
        if (resembles == 0)
            vr_table_remark(table, "note",
                            "'%s' is taken for the gradient of the log density; if it is a "
                            "variable, give vr-cat --set variables=NAME,...",
                            vr_table_name(table, gradient));
        if (resembles != 1)
            return resembles;
    }
    return 0;
}

int vr_find_written_gradients(const struct vr_table *table)
{
    size_t examined = 0;

    if (!table->chains[0].origin->variables_assumed)
        return 0;
    for (size_t j = 0; j < table->width && examined < MOST_EXAMINED; j++) {
        const char *name = vr_table_name(table, j);
        size_t column = vr_starts_with(name, "grad_") && vr_is_own_name(table, name)
                            ? vr_table_find(table, name + sizeof "grad")
                            : VR_NONE;
        if (column == VR_NONE)
            continue;

        bool possible = table->rows >= LEAST_ROWS &&
                        vr_find_record(table, "grad", vr_table_name(table, column)) == VR_NONE;
        int resembles = possible ? resembles_gradient(table, column, j, CLOSELY) : 0;
        if (resembles == 0)
            vr_table_remark(table, "note",
                            "'%s' is taken for a variable, not the gradient of the log density, "
                            "unless vr-cat is given --has grad",
                            name);
        if (resembles != 1)
            return resembles;
        examined++;
    }
    if (examined > 0)
        vr_declare_own_names(table, "grad", false);
    return 0;
}
