/* From the sums of all the shards to the coefficients that one fit of their rows would give. */
#include "base/list.h"
#include "fit/shard/plan.h"
#include "io/stream/stream.h"

struct merging {
    const struct vr_origin *shards;
    size_t count;
    struct vr_fit_request request;
    struct vr_planned planned;
    struct vr_fingerprint print;
    struct vr_sums sums;
    const size_t *aims;      /* the bounds that one fit's folds would have */
    size_t fold, cells_left; /* the one being filled, and the shards' cells still to come */
    struct vr_scope *scope;
};

/* The controls are opened on a table, so make one with a shard's columns and a row of ones. */
static struct vr_table *make_specimen(const struct vr_origin *shard, struct vr_spool *spool,
                                      struct vr_scope *scope)
{
    struct vr_table *table = vr_table_new(spool, scope);
    struct vr_origin *origin = vr_origin_new(shard->name, scope);
    struct vr_strings names = {.scope = scope};
    const char *columns = vr_meta_get(&shard->meta, "columns");

    vr_list_split(&names, columns != NULL ? columns : "");
    double *ones = VR_NEW(scope, double, names.count);
    if (vr_check_memory(scope) != 0)
        return NULL;
    vr_fill(names.count, 1, ones);
    origin->meta = vr_meta_nested(&shard->meta, "chain.", scope);
    for (size_t j = 0; j < names.count; j++)
        if (vr_table_add_column(table, vr_list_unquote(names.items[j], scope)) != 0)
            return NULL;
    if (vr_table_append(table, &(struct vr_block){.values = ones, .rows = 1, .stride = 1}) != 0 ||
        vr_table_add_chain(table, 1, origin) != 0)
        return NULL;
    return table;
}

static int read_request(struct merging *merging)
{
    const struct vr_meta *meta = &merging->shards[0].meta;
    struct vr_fit_request *request = &merging->request;

    *request = (struct vr_fit_request){.criterion = vr_meta_get(meta, VR_JOB "criterion"),
                                       .penalty = vr_meta_get(meta, VR_JOB "penalty"),
                                       .settings.scope = merging->scope};
    vr_meta_set(&request->settings, "lambda", vr_meta_get(meta, VR_JOB "lambda"));
    /* The jackknife serves independent rows too, and needs nothing but the sums. */
    vr_meta_set(&request->settings, "independent", "0");
    return vr_meta_count(meta, VR_JOB "folds", 1, VR_MOST_FOLDS, &request->folds, merging->scope);
}

static int join_fingerprints(struct merging *merging)
{
    for (size_t s = 0; s < merging->count; s++) {
        VR_LOCAL(local, merging->scope);
        struct vr_fingerprint print;

        if (vr_fingerprint_read(&print, &merging->shards[s].meta, &local) != 0 ||
            vr_fingerprint_join(&merging->print, &print, s + 1, merging->scope) != 0)
            return -1;
    }
    return 0;
}

/* Find the folds of the shards laid end to end. The merged ones start empty, and aim at those. */
static int aim_folds(struct merging *merging)
{
    const struct vr_fingerprint *print = &merging->print;
    struct vr_table shape = {.chains = VR_NEW(merging->scope, struct vr_chain, print->chain_count),
                             .chain_count = print->chain_count};
    struct vr_draws whole = {.table = &shape, .scope = merging->scope};

    for (size_t c = 0; shape.chains != NULL && c < shape.chain_count; c++) {
        shape.chains[c] = (struct vr_chain){.first = shape.rows, .rows = print->chains[c].rows};
        shape.rows += print->chains[c].rows;
    }
    if (shape.chains == NULL || vr_draws_fold(&whole, vr_requested_folds(&merging->request)) != 0)
        return -1;
    merging->aims = whole.folds.bounds;
    merging->cells_left = merging->count * vr_cells_in_shard(merging->count, whole.folds.cells);
    whole.folds.bounds = VR_NEW(merging->scope, size_t, whole.folds.cells + 1);
    merging->planned.draws->folds = whole.folds;
    return vr_check_memory(merging->scope);
}

static int start_merge(struct merging *merging, struct vr_spool *spool)
{
    const struct vr_origin *first = &merging->shards[0];
    struct vr_planned *planned = &merging->planned;
    struct vr_scope *scope = merging->scope;
    struct vr_origin plan = {.name = "its plan",
                             .meta = vr_meta_nested(&first->meta, "plan.", scope)};
    const struct vr_table *specimen = make_specimen(first, spool, scope);

    if (specimen == NULL || read_request(merging) != 0 ||
        vr_planned_open(planned, specimen, &plan, &merging->request, scope) != 0 ||
        join_fingerprints(merging) != 0 || aim_folds(merging) != 0 ||
        vr_planned_start(planned, &merging->request) != 0 || vr_planned_check_adds_up(planned) != 0)
        return vr_shard_damaged(first, scope);
    planned->fitting.centres =
        vr_meta_numbers(&first->meta, "centres", planned->draws->integrands.count, scope);
    if (planned->fitting.centres == NULL)
        return vr_shard_damaged(first, scope);
    merging->sums = vr_sums_for(&planned->fitting, &planned->mix, &planned->method, 1);
    return vr_sums_lay_out(&merging->sums, scope);
}

/* Adding `shift` to an integrand's column adds that many times the column of ones to its sums. */
static void shift_integrand(const struct vr_sums *sums, size_t integrand, double shift,
                            double *cell)
{
    size_t left = 1 + sums->controls, column = left + integrand;
    double *products = cell + sums->offsets[VR_PRODUCTS],
           *instruments = cell + sums->offsets[VR_INSTRUMENTS];

    cell[column] += shift * cell[0];
    for (size_t j = 0; (sums->parts & VR_PART(VR_PRODUCTS)) && j < left - sums->reserve; j++)
        products[j * sums->columns + column] += shift * products[j];
    for (size_t a = 0; sums->own != NULL && a < sums->own[integrand].count; a++)
        vr_column(vr_own_products(sums, cell, integrand), a)[sums->own[integrand].count] +=
            shift * cell[1 + sums->own[integrand].at[a]];
    if (sums->parts & VR_PART(VR_INSTRUMENTS))
        vr_add_scaled(left, shift, instruments, instruments + column * left);
}

/* A cell goes to the fold that should hold its middle row, provided that no fold is left empty. */
static void add_cell(struct merging *merging, const double *cell, size_t rows)
{
    const struct vr_folds *folds = &merging->planned.draws->folds;
    size_t end = folds->bounds[merging->fold + 1], folds_left = folds->cells - merging->fold - 1;

    if (end > 0 && folds_left > 0 &&
        (end + rows / 2 >= merging->aims[merging->fold + 1] || merging->cells_left == folds_left))
        merging->fold++;
    folds->bounds[merging->fold + 1] = end + rows;
    merging->cells_left--;
    vr_add_scaled(merging->sums.size, 1, cell,
                  merging->sums.cells + merging->fold * merging->sums.size);
}

static int add_cells(struct merging *merging, const struct vr_meta *shard, const double *centres)
{
    const struct vr_sums *sums = &merging->sums;

    for (size_t k = 0; k < vr_cells_in_shard(merging->count, sums->cell_count); k++) {
        VR_LOCAL(local, merging->scope);
        const char *rows_key = vr_format(&local, "cell%zu.rows", k + 1);
        double *cell =
            vr_meta_numbers(shard, vr_format(&local, "cell%zu.sums", k + 1), sums->size, &local);
        size_t rows = 0;

        if (cell == NULL || vr_meta_count(shard, rows_key, 1, VR_NONE / 2, &rows, &local) != 0)
            return -1;
        if (rows == 0)
            return vr_fail(&local, "it has no line '# %s:'", rows_key);
        for (size_t i = 0; i < sums->integrands; i++)
            shift_integrand(sums, i, centres[i] - sums->centres[i], cell);
        add_cell(merging, cell, rows);
    }
    return 0;
}

/* An integrand can be adjusted if it is finite in every shard, and varies in or between them. */
static int add_shard(struct merging *merging, const struct vr_meta *shard, bool *spoilt)
{
    VR_LOCAL(local, merging->scope);
    struct vr_fitting *fitting = &merging->planned.fitting;
    size_t q = merging->sums.integrands;
    const double *centres = vr_meta_numbers(shard, "centres", q, &local),
                 *finite = vr_meta_numbers(shard, "finite", q, &local),
                 *varies = vr_meta_numbers(shard, "varies", q, &local),
                 *unseen = vr_meta_vector(shard, "unseen", q, 0, &local);

    if (centres == NULL || finite == NULL || varies == NULL || unseen == NULL)
        return -1;
    for (size_t i = 0; i < q; i++) {
        fitting->draws->integrand_survey[i].unseen += unseen[i] / (double)merging->count;
        spoilt[i] |= finite[i] == 0;
        fitting->barred[i] = spoilt[i] || (fitting->barred[i] && varies[i] == 0 &&
                                           centres[i] == fitting->centres[i]);
    }
    for (size_t i = 0; i < shard->count; i++)
        if (vr_among(shard->entries[i].key, (const char *const[]){"warning", "note", NULL}))
            vr_remark(fitting->draws, shard->entries[i].key, "%s", shard->entries[i].value);
    return add_cells(merging, shard, centres);
}

static int add_shards(struct merging *merging)
{
    const struct vr_folds *folds = &merging->planned.draws->folds;
    bool *spoilt = VR_NEW(merging->scope, bool, merging->sums.integrands);

    if (spoilt == NULL)
        return -1;
    for (size_t i = 0; i < merging->sums.integrands; i++)
        merging->planned.fitting.barred[i] = true;
    for (size_t s = 0, chain = 0, rows = 0; s < merging->count; s++) {
        for (; chain < merging->print.chain_count && merging->print.chains[chain].shard == s + 1;
             chain++)
            rows += merging->print.chains[chain].rows;
        if (add_shard(merging, &merging->shards[s].meta, spoilt) != 0 ||
            (folds->bounds[merging->fold + 1] != rows &&
             vr_fail(merging->scope, "its cells do not cover its chains") != 0))
            return vr_shard_damaged(&merging->shards[s], merging->scope);
    }
    return 0;
}

int vr_fit_merge(const struct vr_input *input, struct vr_spool *spool, struct vr_meta *document)
{
    VR_LOCAL(local, document->scope);
    struct merging merging = {.scope = &local};
    struct vr_planned *planned = &merging.planned;
    struct vr_coefficients coefficients;

    merging.shards = vr_shards_read(input, VR_SUMS, &merging.count, &local);
    if (merging.shards == NULL || start_merge(&merging, spool) != 0 || add_shards(&merging) != 0 ||
        vr_planned_check_rows(planned) != 0 ||
        vr_try_method(&planned->fitting, &merging.sums, &planned->method) < 0 ||
        vr_coefficients_collect(&planned->fitting, &coefficients) != 0)
        return -1;
    coefficients.print = merging.print;
    return vr_coefficients_record(&coefficients, planned->draws, document);
}
