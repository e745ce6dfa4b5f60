/*
 * The field of each kind of Stein set, against the definition: the control of any field W is
 * div W + W . g, and here the divergence comes from differences. That holds whatever g is.
 */
#include "control/stein/field.h"

#include <gsl/gsl_randist.h>

#include "check.h"
#include "control/data/column_stats.h"

enum { DIM = 3, ROWS = 200, MOST_CONTROLS = 80 };

static const char *const names[2 * DIM] = {"a", "b", "c", "grad_a", "grad_b", "grad_c"};

/* Correlated, on unlike scales, with b positive and c between 0 and 2. */
static struct vr_draws *make_draws(const char *bounds, gsl_rng *rng)
{
    struct vr_table *table = vr_table_new(vr_spool_new(&test_scope), &test_scope);
    struct vr_origin *origin = vr_origin_new("draws", &test_scope);
    double values[2 * DIM][ROWS];

    for (size_t r = 0; r < ROWS; r++) {
        values[1][r] = gsl_ran_gamma(rng, 2, 0.5);
        values[2][r] = 2 * gsl_ran_beta(rng, 2, 1 + values[1][r]);
        values[0][r] = 10 + 3 * values[1][r] - values[2][r] + gsl_ran_gaussian(rng, 2);
        for (size_t j = DIM; j < VR_LENGTH(names); j++)
            values[j][r] = gsl_ran_gaussian(rng, 0.2);
        /* Enough of the true gradients for a model to link a with c. */
        values[DIM][r] -= (values[0][r] - 10 - 3 * values[1][r] + values[2][r]) / 4;
        values[DIM + 2][r] += values[DIM][r] + 3 * (1 - values[2][r]);
    }
    for (size_t j = 0; j < VR_LENGTH(names); j++)
        vr_table_add_column(table, names[j]);
    vr_meta_set(&origin->meta, "bounds", bounds);
    vr_table_append(table, &(struct vr_block){.values = values[0], .rows = ROWS, .stride = ROWS});
    vr_table_add_chain(table, ROWS, origin);

    struct vr_draws *draws = vr_draws_new(table, &test_scope);
    return draws != NULL && vr_draws_fold(draws, 2) == 0 && vr_draws_survey(draws) == 0 ? draws
                                                                                        : NULL;
}

/* The function u is a / 4 - c, and phi is its sine. */
static const struct vr_direction grad_u = {2, (const size_t[]){0, 2}, (const double[]){0.25, -1}};

struct probe {
    struct vr_field field;
    double x[DIM][ROWS], g[DIM][ROWS], h[MOST_CONTROLS][ROWS];
};

static double u_at(const struct probe *probe, size_t r)
{
    return probe->x[0][r] / 4 - probe->x[2][r];
}

/* Move the rows along a coordinate, and evaluate the set there. */
static void move(struct probe *probe, size_t k, double step)
{
    const struct vr_set *set = probe->field.set;
    const struct vr_rows *rows = probe->field.rows;

    for (size_t r = 0; r < rows->count; r++)
        probe->x[k][r] += step;
    for (size_t j = 0; j < set->stein->coordinates.count; j++)
        memcpy(vr_input(rows, j), probe->x[set->stein->coordinates.at[j]],
               rows->count * sizeof(double));
    set->evaluate(set, rows, vr_view(probe->h[0], rows->count, set->count, ROWS));
}

/* Add to the controls of V and of phi(u) V what comes of their components along one coordinate. */
static void add_by_differences(struct probe *probe, size_t k, double *plain, double *product)
{
    const double step = 1e-5;

    for (int side = -1; side <= 1; side += 2) {
        double component[ROWS] = {0};

        move(probe, k, side * step);
        vr_field_add(&probe->field, &(struct vr_direction){1, &k, &(double){1}}, component);
        for (size_t r = 0; r < probe->field.rows->count; r++) {
            double term = component[r] * (side / step + probe->g[k][r]) / 2;

            plain[r] += term;
            product[r] += term * sin(u_at(probe, r));
        }
        move(probe, k, -side * step);
    }
}

static void check_set(const struct vr_set *set, gsl_rng *rng)
{
    static struct probe probe;
    struct vr_rows rows;
    double coefficients[MOST_CONTROLS], plain[ROWS] = {0}, product[ROWS] = {0}, along[ROWS] = {0};
    double h[ROWS], phi[ROWS], slope[ROWS], found[ROWS];

    vr_rows_start(&rows, set->draws, &set->needs, ROWS, &test_scope);
    vr_rows_load(&rows, 0, ROWS, &test_scope);
    vr_field_start(&probe.field, set, &rows, &test_scope);
    for (size_t a = 0; a < set->count; a++)
        coefficients[a] = gsl_ran_gaussian(rng, 1);
    probe.field.coefficients = coefficients;
    for (size_t k = 0; k < DIM; k++) {
        vr_table_read(set->draws->table, k, 0, ROWS, probe.x[k], &test_scope);
        vr_table_read(set->draws->table, DIM + k, 0, ROWS, probe.g[k], &test_scope);
    }
    for (size_t k = 0; k < DIM; k++)
        add_by_differences(&probe, k, plain, product);

    vr_field_combine(vr_view(probe.h[0], rows.count, set->count, ROWS), coefficients, h);
    vr_field_add(&probe.field, &grad_u, along);
    for (size_t r = 0; r < rows.count; r++) {
        phi[r] = sin(u_at(&probe, r));
        slope[r] = cos(u_at(&probe, r));
    }
    vr_field_product(rows.count, phi, slope, h, along, found);
    for (size_t r = 0; r < rows.count; r++) {
        CHECK_NEAR(h[r], plain[r], 1e-6 * (1 + fabs(plain[r])));
        CHECK_NEAR(found[r], product[r], 1e-6 * (1 + fabs(plain[r])));
    }
}

static const struct example {
    const char *family, *setting, *bounds;
    size_t walls;
} examples[] = {
    {"stein", "field=gradient", "none", 0},
    {"stein", "field=full", "none", 0},
    {"stein", "metric=identity", "none", 0},
    {"stein", "terms=diagonal", "b:0:Inf", 1},
    {"stein", "subset=c,b", "c:0:2", 1},
    {"stein", "field=gradient", "b:0:Inf", 1},
    {"stein", "field=full", "b:0:Inf,c:0:2", 2},
    {"kernel", "centres=7", "none", 0},
    {"kernel", "centres=7", "b:0:Inf,c:0:2", 2},
    {"hubs", "level=1", "none", 0},
    {"hubs", "level=0", "b:0:Inf,c:0:2", 2},
    {"tailored", "", "none", 0},
    {"tailored", "", "b:0:Inf", 1},
    {"tailored", "", "b:0:Inf,c:0:2", 2},
};

int main(void)
{
    gsl_rng *rng = gsl_rng_alloc(gsl_rng_mt19937);

    vr_numerics_start();
    for (size_t i = 0; i < VR_LENGTH(examples); i++) {
        const struct vr_family *family = vr_family_find(examples[i].family, &test_scope);
        struct vr_draws *draws = make_draws(examples[i].bounds, rng);
        struct vr_meta settings = {.scope = &test_scope}, recipe = {.scope = &test_scope};
        struct vr_choice choice = {.order = 3, .settings = &settings, .force = true};
        const struct vr_set *set = NULL;

        vr_meta_add_line(&settings, examples[i].setting, '=');
        if (draws != NULL) /* b is the hub, and a wall puts it first */
            vr_meta_set(&draws->checked, "hubs", examples[i].walls > 0 ? "1" : "2");
        if (draws != NULL && family->plan(draws, &choice, &recipe, &test_scope) == 0)
            set = vr_set_open(family, &recipe, draws, &test_scope);
        CHECK(set != NULL, "example %zu: %s", i, test_context.message);
        if (set == NULL)
            continue;
        CHECK(set->stein->walled == examples[i].walls, "example %zu has other walls", i);
        check_set(set, rng);
    }
    gsl_rng_free(rng);
    return finish();
}
