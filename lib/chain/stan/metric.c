#include "chain/stan/metric.h"

#include <string.h>

#include "chain/bounds.h"
#include "chain/formula.h"
#include "chain/stan/elements.h"
#include "io/table/metadata.h"
#include "stats/series.h"

#define REMEDY "give --stan MODEL.stan in place of --state"

enum { MOST_NAMED = 6 };

/* Misfits are logs of a ratio of variances. One chain's warm-up leaves about NOISE. */
static const double NOISE = 0.2, CLOSE = 0.7, FAR = 1.1;
/* Stan adds 0.005 / (n + 5) to a variance from n draws, and n is at least 15. */
static const double MOST_ADDED = 2.5e-4;

struct metric {
    double *variances; /* averaged over the chains that adapted */
    size_t size, chains;
    double added; /* at most */
};

static double as_it_is(double x)
{
    return x;
}

static double log_of_minus(double x)
{
    return log(-x);
}

static double logit(double x)
{
    return log(x) - log1p(-x);
}

static const struct scale {
    const char *before, *after; /* a name, to make a formula */
    double (*transform)(double);
    bool ordered; /* it is of the step from the element before */
} SCALES[] = {
    {"", "", as_it_is, false},     {"log(", ")", log, false}, {"log(-", ")", log_of_minus, false},
    {"logit(", ")", logit, false}, {"log(", ")", log, true},
};

size_t vr_stan_metric_size(const struct vr_table *table)
{
    size_t size = 0;

    for (size_t c = 0; c < table->chain_count && size == 0; c++)
        size = table->chains[c].origin->metric_size;
    return size;
}

/* One that was never adapted is all ones. */
static bool is_adapted(const struct vr_origin *origin)
{
    bool adapted = false;

    for (size_t k = 0; k < origin->metric_size; k++)
        adapted |= origin->metric[k] != 1;
    return adapted;
}

static int average_metric(const struct vr_table *table, struct metric *metric,
                          struct vr_scope *scope)
{
    size_t size = vr_stan_metric_size(table);

    *metric = (struct metric){
        .variances = VR_NEW(scope, double, size + 1), .size = size, .added = MOST_ADDED};
    if (metric->variances == NULL)
        return -1;
    for (size_t c = 0; c < table->chain_count; c++) {
        const struct vr_origin *origin = table->chains[c].origin;

        if (origin->metric_size != size || !is_adapted(origin))
            continue;
        metric->chains++;
        for (size_t k = 0; k < size; k++)
            metric->variances[k] +=
                (origin->metric[k] - metric->variances[k]) / (double)metric->chains;
    }
    for (size_t k = 0; k < size; k++)
        metric->added = fmin(metric->added, metric->variances[k]);
    return 0;
}

static bool follows_sibling(const struct vr_table *table, size_t column)
{
    const char *name = vr_table_name(table, column);
    size_t stem = vr_stan_stem_length(name);

    return column > 0 && name[stem] != '\0' &&
           strncmp(vr_table_name(table, column - 1), name, stem + 1) == 0;
}

static bool always_rises(const struct vr_table *table, size_t column)
{
    VR_LOCAL(local, table->scope);
    const double *before = vr_table_load(table, column - 1, &local),
                 *after = vr_table_load(table, column, &local);
    bool rises = before != NULL && after != NULL;

    for (size_t r = 0; rises && r < table->rows; r++)
        rises = after[r] > before[r];
    return rises;
}

/* Whether the column is a later element of a vector that is in order at every draw. */
static bool seems_ordered(const struct vr_table *table, size_t column)
{
    bool ordered = follows_sibling(table, column);

    for (size_t k = column; ordered && follows_sibling(table, k); k--)
        ordered = always_rises(table, k);
    for (size_t k = column + 1; ordered && k < table->width && follows_sibling(table, k); k++)
        ordered = always_rises(table, k);
    return ordered;
}

/* How far an element of the metric lies from a column's variance on one scale. NaN if the column
 * has no such scale. */
static double misfit(const struct metric *metric, size_t place, const struct vr_table *table,
                     size_t column, const struct scale *scale)
{
    VR_LOCAL(local, table->scope);

    if (scale->ordered && !seems_ordered(table, column))
        return NAN;

    double *values = vr_table_load(table, column, &local);
    const double *origins = scale->ordered ? vr_table_load(table, column - 1, &local)
                                           : VR_NEW(&local, double, table->rows);
    if (values == NULL || origins == NULL)
        return NAN;
    for (size_t r = 0; r < table->rows; r++)
        values[r] = scale->transform(values[r] - origins[r]);

    double variance = vr_variance(values, NULL, table->rows, vr_mean(values, NULL, table->rows));
    if (!isfinite(variance))
        return NAN;
    if (metric->chains == 0 || place >= metric->size)
        return 0;
    return fmax(0, fmax(log(variance / metric->variances[place]),
                        log(metric->variances[place] / (variance + metric->added))));
}

struct rival {
    const char *formula;
    bool wanted;    /* the metric does not fit the coordinate */
    bool clear;     /* and it does fit this */
    bool plausible; /* it is a usual one, which the metric cannot rule out */
};

/* The best other scale for the column that a coordinate was made from. */
static struct rival find_rival(const struct metric *metric, size_t place,
                               const struct vr_table *table, size_t column, size_t source,
                               struct vr_scope *scope)
{
    double own = misfit(metric, place, table, column, &SCALES[0]), best = INFINITY;
    double noise = NOISE / sqrt((double)vr_max(metric->chains, 1));
    struct rival rival = {0};
    bool usual = false;

    for (size_t s = column == source; s < VR_LENGTH(SCALES); s++) {
        double found = misfit(metric, place, table, source, &SCALES[s]);

        if (found < best) {
            best = found;
            usual = SCALES[s].transform != log_of_minus;
            rival.formula = vr_format(scope, "%s%s%s%s%s", SCALES[s].before,
                                      vr_table_name(table, source), SCALES[s].ordered ? "-" : "",
                                      SCALES[s].ordered ? vr_table_name(table, source - 1) : "",
                                      SCALES[s].after);
        }
    }
    rival.wanted = own > FAR;
    rival.clear = rival.wanted && best < CLOSE;
    rival.plausible = usual && best < fmin(CLOSE, fmax(own, 4 * noise));
    return rival;
}

static void remark(const struct vr_table *table, const char *kind, const char *text)
{
    VR_LOCAL(local, table->scope);

    vr_table_add_meta(table, kind, vr_printable(&local, text));
}

static void reject(const struct vr_table *table, const char *finding, const char *remedy)
{
    VR_LOCAL(local, table->scope);

    vr_table_set_meta(table, VR_WRONG_STATE, vr_printable(&local, finding));
    remark(table, "warning",
           vr_format(&local, "%s, so estimates that rest on lp__ may be far out; %s", finding,
                     remedy));
}

static const char *show_names(struct vr_strings names, struct vr_scope *scope)
{
    size_t count = names.count;

    names.count = vr_min(count, MOST_NAMED);
    return vr_format(scope, "%s%s", vr_strings_join(&names, ", ", scope),
                     count > names.count ? vr_format(scope, " and %zu more", count - names.count)
                                         : "");
}

int vr_stan_check_program(const struct vr_table *table, const struct vr_stan_state *state,
                          const char *program, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct vr_strings rivals = {.scope = &local};
    struct metric metric;

    if (average_metric(table, &metric, &local) != 0)
        return -1;
    if (metric.size > 0 && metric.size != state->columns.count)
        return vr_fail(scope,
                       "%s: Stan sampled %zu coordinates, and %s finds %zu in these columns; give "
                       "the program of this run, and every column of its parameters",
                       vr_table_source(table), metric.size, program, state->columns.count);
    for (size_t j = 0; j < metric.size; j++) {
        struct rival rival =
            find_rival(&metric, j, table, state->columns.at[j], state->sources.at[j], &local);

        if (rival.clear)
            vr_strings_add(&rivals, rival.formula);
    }
    if (rivals.count > 0)
        remark(table, "warning",
               vr_format(&local,
                         "Stan's adapted metric suggests that it sampled %s, which is not what %s "
                         "declares; make sure that this is the program of the run",
                         show_names(rivals, &local), program));
    return vr_check_memory(scope);
}

/* A state as it was typed, beside the variables of Stan's file, of which the parameters are first.
 */
struct typed {
    const struct vr_table *table, *read;
    struct vr_roles roles;
    struct vr_columns variables; /* of `read` */
    size_t *sources; /* of each coordinate: a column of `table`, or VR_NONE if it has several */
    bool *used;      /* for each column of `table` */
    struct metric metric;
    struct vr_scope *scope;
};

static void trace_sources(struct typed *typed)
{
    for (size_t j = 0; j < typed->roles.state.count; j++) {
        VR_LOCAL(local, typed->scope);
        size_t column = typed->roles.state.at[j];
        const char *name = vr_table_name(typed->table, column);
        bool derived = vr_table_find(typed->read, name) == VR_NONE;
        const struct vr_formula *formula =
            derived && vr_starts_with(name, "unc_")
                ? vr_formula_parse(name + strlen("unc_"), &typed->table->names, &local)
                : NULL;

        typed->used[column] = true;
        typed->sources[j] = derived ? VR_NONE : column;
        for (size_t k = 0; formula != NULL && k < formula->input_count; k++)
            typed->used[formula->inputs[k]] = true;
        if (formula != NULL && formula->input_count == 1)
            typed->sources[j] = formula->inputs[0];
    }
}

/* Whether the state is made of the leading variables, as it is without such types as a simplex. If
 * it is made of others, warn. */
static bool check_leading(const struct typed *typed)
{
    struct vr_strings missed = {.scope = typed->scope};
    size_t used = 0;

    for (size_t k = 0; k < typed->variables.count; k++) {
        const char *name = vr_table_name(typed->read, typed->variables.at[k]);
        size_t column = vr_table_find(typed->table, name);

        if (column != VR_NONE && typed->used[column])
            used++;
        else if (k < typed->metric.size)
            vr_strings_add(&missed, name);
    }
    if (used > typed->roles.state.count)
        return false;
    if (missed.count > 0)
        remark(typed->table, "warning",
               vr_format(typed->scope,
                         "Stan sampled %s, and --state has something else in that place; unless "
                         "that is a linear function of the parameters, estimates that rest on lp__ "
                         "may be far out; " REMEDY,
                         show_names(missed, typed->scope)));
    return missed.count == 0;
}

/* With two indices or more, the metric's order may not be that of the columns. */
static size_t place_in_metric(const struct typed *typed, size_t source)
{
    const char *name = vr_table_name(typed->table, source);
    size_t column = vr_table_find(typed->read, name);

    return strchr(name, '.') == strrchr(name, '.') && column != VR_NONE
               ? column - typed->variables.at[0]
               : VR_NONE;
}

static void check_scales(const struct typed *typed, bool placed)
{
    struct vr_scope *scope = typed->scope;
    struct vr_strings clear = {.scope = scope}, plausible = {.scope = scope},
                      unlike = {.scope = scope};
    bool unbounded = vr_meta_is(&typed->roles.meta, "bounds", VR_NO_BOUNDS);

    for (size_t j = 0; j < typed->roles.state.count; j++) {
        size_t column = typed->roles.state.at[j], source = typed->sources[j];

        if (source == VR_NONE)
            continue;

        struct rival rival =
            find_rival(&typed->metric, placed ? place_in_metric(typed, source) : VR_NONE,
                       typed->table, column, source, scope);
        if (rival.clear)
            vr_strings_add(&clear, rival.formula);
        else if (rival.wanted)
            vr_strings_add(&unlike, vr_table_name(typed->table, source));
        else if (rival.plausible && column == source && !unbounded)
            vr_strings_add(&plausible, rival.formula);
    }
    if (clear.count > 0)
        reject(typed->table,
               vr_format(scope,
                         "by its adapted metric Stan sampled %s, which --state does not have",
                         show_names(clear, scope)),
               REMEDY);
    if (unlike.count > 0)
        remark(typed->table, "warning",
               vr_format(scope,
                         "Stan's adapted metric suggests that it sampled %s on another scale than "
                         "--state gives; the evidence is then wrong, and so is all that rests on "
                         "lp__ unless the scales are linearly related; " REMEDY,
                         show_names(unlike, scope)));
    if (plausible.count > 0)
        remark(
            typed->table, "warning",
            vr_format(scope,
                      "Stan may have sampled %s, as it does for a parameter that is declared "
                      "bounded or ordered, and then estimates that rest on lp__ are biased; " REMEDY
                      ", or say --bounds none",
                      show_names(plausible, scope)));
}

static void note_scales(const struct typed *typed)
{
    struct vr_scope *scope = typed->scope;
    struct vr_strings plain = {.scope = scope}, formulas = {.scope = scope},
                      parts = {.scope = scope};

    for (size_t j = 0; j < typed->roles.state.count; j++) {
        const char *name = vr_table_name(typed->table, typed->roles.state.at[j]);

        if (vr_starts_with(name, "unc_") && typed->sources[j] != typed->roles.state.at[j])
            vr_strings_add(&formulas, name + strlen("unc_"));
        else
            vr_strings_add(&plain, name);
    }
    if (formulas.count > 0)
        vr_strings_add(&parts, show_names(formulas, scope));
    if (plain.count > 0)
        vr_strings_add(&parts,
                       vr_format(scope, "%s on %s own scale, with no bounds",
                                 show_names(plain, scope), plain.count > 1 ? "their" : "its"));
    remark(typed->table, "note",
           vr_format(scope,
                     "Stan is assumed to have sampled %s; --stan MODEL.stan takes the scales from "
                     "the program instead",
                     vr_strings_join(&parts, ", and ", scope)));
}

int vr_stan_check_typed(const struct vr_table *table, const struct vr_table *read,
                        struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct typed typed = {.table = table, .read = read, .scope = &local};

    if (vr_roles_find(table, &typed.roles, &local) != 0)
        return -1;
    /* Gradients are checked for themselves, and serve for any part of the state. */
    if (!vr_meta_is(&typed.roles.meta, "sampler", "stan") || typed.roles.lp == VR_NONE ||
        typed.roles.grad != NULL)
        return 0;

    size_t count = typed.roles.state.count;
    typed.sources = VR_NEW(&local, size_t, count);
    typed.used = VR_NEW(&local, bool, table->width);
    if (vr_check_memory(scope) != 0 || average_metric(table, &typed.metric, &local) != 0 ||
        vr_columns_matching(read, NULL, "*", &typed.variables, &local) != 0)
        return -1;
    trace_sources(&typed);
    note_scales(&typed);
    if (typed.metric.size > 0 && typed.metric.size != count)
        reject(table,
               vr_format(&local, "Stan sampled %zu coordinates, and --state gives %zu",
                         typed.metric.size, count),
               "list every parameter once and nothing derived, or " REMEDY);
    else
        check_scales(&typed, typed.variables.count > 0 && check_leading(&typed));
    return vr_check_memory(scope);
}
