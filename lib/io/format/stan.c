/* Sample and diagnostic files of CmdStan and RStan. */
#include <string.h>

#include "base/hash.h"
#include "io/format/stan_metric.h"
#include "io/read/cautions.h"
#include "io/read/reader.h"
#include "io/table/metadata.h"
#include "io/table/own_names.h"

static bool detect(const struct vr_source *source, const struct vr_input *input)
{
    static const char *const headers[] = {"lp__,accept_stat__,", "lp__,log_p__,", "lp_approx__,",
                                          "log_p__,"};
    const char *header = vr_first_record(source),
               *version = strstr(source->ahead, "stan_version_major");
    size_t length = strcspn(header, "\n");

    (void)input;
    if (version != NULL && version < header)
        return true;
    /* Without its comments it may have been through R or pandas, and hold several chains. */
    for (size_t i = 0; i < VR_LENGTH(headers); i++)
        if (vr_starts_with(header, headers[i]))
            return memmem(header, length, "chain", strlen("chain")) == NULL;
    return false;
}

/* The first of a repeated key is the sampler's own. */
static void add_setting(struct vr_meta *settings, const char *comment)
{
    struct vr_scope *scope = settings->scope;
    size_t key_length = strcspn(comment, "="), length = strlen(comment);
    const char *suffix = strstr(comment, "(Default)");

    if (suffix != NULL)
        length = (size_t)(suffix - comment);
    while (length > 0 && strchr(",;", comment[length - 1]) != NULL) /* a spreadsheet's padding */
        length--;
    if (key_length < length && settings->count < 500 &&
        vr_meta_get(settings, vr_trimmed(scope, comment, key_length)) == NULL)
        vr_meta_add_line(settings, vr_printable(scope, vr_trimmed(scope, comment, length)), '=');
}

/* RStan, and files that have lost their comments, do not state it. */
static const char *infer_method(const struct vr_grid *grid)
{
    static const char *const signs[][2] = {
        {"lp_approx__", "pathfinder"},
        {"log_g__", "variational"},
        {"log_q__", "laplace"},
    };
    const char *title =
        grid->mark_count > 0 && grid->marks[0].text != NULL ? grid->marks[0].text : "";

    for (size_t i = 0; i < VR_LENGTH(signs); i++)
        if (vr_table_find(grid->table, signs[i][0]) != VR_NONE)
            return signs[i][1];
    if (vr_starts_with(title, "Point Estimate"))
        return "optimize";
    return strstr(title, "Variational") != NULL ? "variational" : "sample";
}

static int check_method(const struct vr_grid *grid, const struct vr_meta *settings,
                        const struct vr_input *input, struct vr_origin *origin)
{
    const char *method = vr_meta_get(settings, "method");

    if (method == NULL)
        method = infer_method(grid);
    if (vr_equal(method, "sample") || vr_equal(method, "sampling"))
        return 0;
    if (vr_equal(method, "log_prob") && input->gradients) {
        if (vr_meta_is(settings, "jacobian", "0") || vr_meta_is(settings, "jacobian", "false"))
            vr_meta_set(&origin->meta, "jacobian", "0");
        return 0;
    }
    if (vr_equal(method, "log_prob"))
        return vr_fail(
            settings->scope,
            "%s: this is the output of Stan's log_prob method, not draws; give each such "
            "file after a --gradients of its own, with --stan MODEL.stan",
            grid->source->name);
    return vr_fail(settings->scope,
                   "%s: this is the output of Stan's %s method, not of MCMC; give the output of "
                   "method=sample, or read it as a plain table with vr-cat --from table",
                   grid->source->name, method);
}

/* The rows that the settings promise. Without settings, no warm-up and any number of draws. */
static int promised_rows(const struct vr_meta *settings, size_t *warmup_rows, size_t *draw_rows,
                         struct vr_origin *origin)
{
    struct vr_scope *scope = settings->scope;
    bool rstan = vr_meta_get(settings, "iter") != NULL, saved = rstan;
    size_t warmup = 0, samples = 0, thin = 1, most = (size_t)1 << 40;

    if (vr_meta_count(settings, rstan ? "warmup" : "num_warmup", 0, most, &warmup, scope) != 0 ||
        vr_meta_count(settings, rstan ? "iter" : "num_samples", 0, most, &samples, scope) != 0 ||
        vr_meta_count(settings, "thin", 1, most, &thin, scope) != 0 ||
        vr_meta_flag(settings, "save_warmup", &saved, scope) != 0)
        return vr_fail(scope, "%s", scope->context->message);
    bool fixed = vr_meta_is(settings, "algorithm", "fixed_param") ||
                 vr_meta_is(settings, "sampler_t", "Fixed_param");
    *warmup_rows = saved && !fixed ? vr_divide_up(warmup, thin) : 0;
    *draw_rows = vr_divide_up(samples - (rstan ? vr_min(warmup, samples) : 0), thin);
    vr_record_thinning(origin, (double)thin);
    return 0;
}

/* One run within a file, which holds several if files were joined. */
struct run {
    struct vr_meta settings;
    size_t first, end;
    size_t adapted; /* the row at which a comment says that adaptation ended, or VR_NONE */
    size_t adapted_mark;
};

static int add_draws(struct vr_table *draws, const struct vr_grid *grid, const struct run *run,
                     const struct vr_input *input)
{
    const char *name = grid->source->name;
    struct vr_origin *origin = vr_origin_new(name, draws->scope);
    size_t warmup, promised, rows = run->end - run->first;

    if (origin == NULL || check_method(grid, &run->settings, input, origin) != 0 ||
        (run->adapted != VR_NONE &&
         vr_read_stan_metric(grid, run->adapted_mark, origin, draws->scope) != 0))
        return -1;
    if (promised_rows(&run->settings, &warmup, &promised, origin) != 0)
        return vr_blame(draws->scope, name);
    /* A model without parameters has no warm-up, whatever its settings say. */
    if (vr_table_find(grid->table, "stepsize__") == VR_NONE && rows == promised)
        warmup = 0;
    if (run->adapted != VR_NONE)
        warmup = run->adapted - run->first;
    if (rows <= warmup)
        return vr_fail(draws->scope,
                       "%s: there are no draws%s; let Stan run on, or leave this file out", name,
                       rows > 0 ? ": the file ends within warm-up" : "");
    rows -= warmup;
    if (rows != promised && promised > 0)
        vr_meta_add(&origin->meta, rows < promised ? "note" : "warning",
                    "%s has %zu draws, where its settings promise %zu; %s",
                    vr_printable(draws->scope, name), rows, promised,
                    rows < promised ? "the run may be unfinished"
                                    : "some may be warm-up, or of another run");
    vr_meta_set(&origin->meta, "sampler", "stan");
    if (vr_table_take(draws, grid->table, run->first + warmup, rows) != 0)
        return -1;
    return vr_table_add_chain(draws, rows, origin);
}

static struct vr_table *drop_warmup(const struct vr_grid *grid, const struct vr_input *input,
                                    struct vr_scope *scope)
{
    struct vr_table *draws = vr_table_with_columns_of(grid->table, scope);
    const struct run empty = {.settings.scope = grid->source->scope, .adapted = VR_NONE};
    struct run run = empty, next = empty;

    for (size_t i = 0; draws != NULL && i < grid->mark_count; i++) {
        const struct vr_mark *mark = &grid->marks[i];

        if (mark->text == NULL) {
            run.end = next.first = mark->rows_before;
            if (add_draws(draws, grid, &run, input) != 0)
                return NULL;
            run = next;
            next = empty;
        } else if (vr_starts_with(mark->text, "Adaptation terminated")) {
            run.adapted = mark->rows_before;
            run.adapted_mark = i;
        } else {
            add_setting(i < grid->leading_marks ? &run.settings : &next.settings, mark->text);
        }
    }
    run.end = grid->table->rows;
    return draws == NULL || add_draws(draws, grid, &run, input) != 0 ? NULL : draws;
}

static size_t sampler_columns(const struct vr_table *table)
{
    size_t count = 0;

    while (count < table->width && vr_ends_with(vr_table_name(table, count), "__"))
        count++;
    return count;
}

/* By position, since a model may have variables of its own named p_x and g_x. */
static bool is_diagnostic(const struct vr_table *table)
{
    size_t first = sampler_columns(table), count = (table->width - first) / 3;

    if (count == 0 || first + 3 * count != table->width)
        return false;
    for (size_t j = first; j < first + count; j++) {
        const char *name = vr_table_name(table, j), *momentum = vr_table_name(table, j + count),
                   *gradient = vr_table_name(table, j + 2 * count);

        if (!vr_starts_with(momentum, "p_") || !vr_equal(momentum + 2, name) ||
            !vr_starts_with(gradient, "g_") || !vr_equal(gradient + 2, name))
            return false;
    }
    return true;
}

/* Positions become unc_NAME. Stan's g_NAME is the gradient of minus the log density. */
static struct vr_table *as_state(const struct vr_table *table, struct vr_scope *scope)
{
    struct vr_table *state = vr_table_with_rows_of(table, scope);
    size_t first = sampler_columns(table), count = (table->width - first) / 3;

    for (size_t j = 0; state != NULL && j < first + count; j++)
        if (vr_table_link(
                state, vr_format(scope, "%s%s", j < first ? "" : "unc_", vr_table_name(table, j)),
                table, j) != 0)
            return NULL;
    for (size_t j = first; state != NULL && j < first + count; j++)
        if (vr_table_link_scaled(state, vr_format(scope, "grad_unc_%s", vr_table_name(table, j)),
                                 table, j + 2 * count, -1) != 0)
            return NULL;
    vr_table_set_meta(table, "has", "unc,grad");
    return state;
}

static int read_stan(struct vr_source *source, struct vr_loading *loading)
{
    struct vr_grid grid = {.whole_lines_only = true, .numbers_only = true};

    if (vr_grid_open(&grid, source, loading->spool, loading->scope) != 0 ||
        (grid.table->width > 0 && vr_grid_read_rows(&grid) != 0))
        return -1;
    if (grid.dropped_last_line)
        vr_note(loading->scope, "%s:%zu: " VR_CUT_ROW, source->name, source->line + 1);

    struct vr_table *draws = drop_warmup(&grid, loading->input, loading->scope);
    if (draws != NULL && is_diagnostic(draws))
        draws = as_state(draws, loading->scope);
    else if (draws != NULL)
        vr_declare_all_variables(draws);
    for (size_t c = 0; draws != NULL && c < draws->chain_count; c++)
        if (vr_loading_add(loading, vr_table_of_chains(draws, c, 1, loading->scope)) != 0 ||
            vr_check_hamiltonian(loading->tables[loading->count - 1]) != 0)
            return -1;
    return draws == NULL ? -1 : 0;
}

/* Whether read_stan() made this table, from a diagnostic file or else from a sample file. */
static bool came_from(const struct vr_table *table, bool diagnostic)
{
    const struct vr_meta *meta =
        table != NULL && table->rows > 0 ? &table->chains[0].origin->meta : NULL;

    return meta != NULL && vr_meta_is(meta, "sampler", "stan") && vr_meta_get(meta, "vr") == NULL &&
           (vr_meta_get(meta, "has") != NULL) == diagnostic;
}

/* The two files of a chain have the same sampler columns. Their other names cannot be trusted. */
static int fingerprint(const struct vr_table *table, size_t rows, uint64_t *hash)
{
    VR_LOCAL(local, table->scope);

    *hash = 0;
    for (size_t j = 0; j < vr_min(sampler_columns(table), 2); j++) {
        const double *values = vr_table_load(table, j, &local);

        if (values == NULL)
            return -1;
        for (size_t r = 0; r < rows; r++)
            *hash = vr_hash_double(*hash, values[r]);
    }
    return 0;
}

/* What as_state() made, named anew in case a variable of the model has one of those names. */
static int add_state(struct vr_table *sample, const struct vr_table *diagnostic)
{
    size_t first = sampler_columns(diagnostic), count = (diagnostic->width - first) / 2,
           state = sample->width;

    for (size_t j = 0; j < count; j++) {
        const char *name = vr_table_name(diagnostic, first + j) + strlen("unc_");

        if (vr_table_link(sample, vr_record_name(sample, "unc", name, sample->scope), diagnostic,
                          first + j) != 0)
            return -1;
    }
    for (size_t j = 0; j < count; j++) {
        const char *name = vr_table_name(sample, state + j);

        if (vr_table_link(sample, vr_record_name(sample, "grad", name, sample->scope), diagnostic,
                          first + count + j) != 0)
            return -1;
    }
    return 0;
}

/* Returns 1 if the diagnostic file is this sample file's, and then adds its state and gradients. */
static int pair(struct vr_table *sample, const struct vr_table *diagnostic)
{
    size_t rows = vr_min(sample->rows, diagnostic->rows);
    uint64_t ours, theirs;

    if (fingerprint(sample, rows, &ours) != 0 || fingerprint(diagnostic, rows, &theirs) != 0)
        return -1;
    if (ours != theirs)
        return 0;
    if (sample->rows != diagnostic->rows)
        return vr_fail(sample->scope,
                       "%s: it has %zu draws and its diagnostic file %s has %zu; let the run "
                       "finish, or cut both to the same length",
                       vr_table_source(sample), sample->rows, vr_table_source(diagnostic),
                       diagnostic->rows);
    if (add_state(sample, diagnostic) != 0)
        return vr_blame(sample->scope, vr_table_source(sample));
    vr_table_set_meta(sample, "has", "unc,grad");
    return 1;
}

static int pair_files(struct vr_loading *loading)
{
    struct vr_table **tables = loading->tables;
    size_t samples = 0, count = 0;
    VR_LOCAL(local, loading->scope);
    size_t *diagnostics = VR_NEW(&local, size_t, loading->count);

    if (diagnostics == NULL)
        return -1;
    for (size_t i = 0; i < loading->count; i++) {
        samples += came_from(tables[i], false);
        if (came_from(tables[i], true))
            diagnostics[count++] = i;
    }
    for (size_t k = 0; k < count && samples == 0; k++)
        vr_table_remark(
            tables[diagnostics[k]], "note",
            "a diagnostic file holds the parameters on Stan's unconstrained scale, and misorders "
            "the names of arrays with two or more dimensions; give the sample files too");
    for (size_t k = 0; k < count && samples > 0; k++) {
        const struct vr_table *diagnostic = tables[diagnostics[k]];
        int paired = 0;

        for (size_t i = 0; i < loading->count && paired == 0; i++)
            paired = came_from(tables[i], false) ? pair(tables[i], diagnostic) : 0;
        if (paired <= 0)
            return paired < 0 ? -1
                              : vr_fail(&local,
                                        "%s: no sample file has the lp__ of this diagnostic file; "
                                        "give both files of each chain, from one run",
                                        vr_table_source(diagnostic));
        tables[diagnostics[k]] = NULL;
    }
    for (size_t i = 0; i < loading->count && count > 0; i++)
        if (came_from(tables[i], false))
            return vr_fail(&local,
                           "%s: this chain has no diagnostic file and others have; give both files "
                           "of each chain",
                           vr_table_source(tables[i]));
    return 0;
}

const struct vr_reader vr_reader_stan = {
    .name = "stan",
    .detect = detect,
    .read = read_stan,
    .finish = pair_files,
};
