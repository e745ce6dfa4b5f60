#include "io/stream/adjusted.h"

#include <math.h>

#include "base/number.h"
#include "base/values.h"
#include "io/text/cells.h"

enum { TEXTS = 3, NUMBERS = 7, FEWEST_NUMBERS = 4, MOST_QUANTILES = 99 };

static void record(struct vr_meta *meta, const char *key, const struct vr_outcome *outcome)
{
    VR_LOCAL(local, meta->scope);
    struct vr_text line = {.scope = &local};
    const char *texts[TEXTS] = {outcome->name, outcome->formula, outcome->method};
    const struct vr_allowance *allowance = &outcome->allowance;
    double numbers[NUMBERS] = {allowance->jackknife,    allowance->factor,
                               allowance->freedom,      allowance->most_freedom,
                               allowance->unseen_tails, allowance->unseen_draws,
                               allowance->optional};

    for (size_t i = 0; i < TEXTS + NUMBERS; i++) {
        vr_text_put(&line, i > 0 ? "," : "");
        if (i < TEXTS)
            vr_text_cell(&line, texts[i]);
        else
            vr_text_number(&line, numbers[i - TEXTS]);
    }
    vr_meta_add(meta, key, "%s", vr_text_string(&line));
}

void vr_outcome_record(struct vr_meta *meta, const struct vr_outcome *outcome)
{
    record(meta, "integrand", outcome);
}

void vr_statistic_record(struct vr_meta *meta, const struct vr_outcome *outcome)
{
    record(meta, "statistic", outcome);
}

static bool parse_outcome(const struct vr_cells *cells, struct vr_outcome *outcome,
                          struct vr_scope *scope)
{
    const char **texts[TEXTS] = {&outcome->name, &outcome->formula, &outcome->method};
    double numbers[NUMBERS] = {0};

    if (cells->count < TEXTS + FEWEST_NUMBERS)
        return false;
    for (size_t i = 0; i < TEXTS; i++)
        *texts[i] = vr_format(scope, "%s", vr_cell(cells, i));
    for (size_t i = 0; i < vr_min(NUMBERS, cells->count - TEXTS); i++)
        if (!vr_parse_double(vr_cell(cells, TEXTS + i), &numbers[i]) || !isfinite(numbers[i]) ||
            numbers[i] < 0)
            return false;
    outcome->allowance = (struct vr_allowance){.jackknife = numbers[0],
                                               .factor = numbers[1],
                                               .freedom = numbers[2],
                                               .most_freedom = numbers[3],
                                               .unseen_tails = numbers[4],
                                               .unseen_draws = numbers[5],
                                               .optional = numbers[6] > 0};
    return outcome->allowance.factor >= 1;
}

static struct vr_outcome *read_all(const struct vr_meta *meta, const char *key, size_t *count,
                                   struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct vr_strings lines = vr_meta_all(meta, key, &local);
    struct vr_outcome *outcomes = VR_NEW(scope, struct vr_outcome, lines.count);
    struct vr_cells cells = {.text.scope = &local};

    *count = lines.count;
    for (size_t i = 0; outcomes != NULL && i < lines.count; i++) {
        if (vr_cells_split(&cells, lines.items[i], strlen(lines.items[i]), ',') != 0)
            return NULL;
        if (!parse_outcome(&cells, &outcomes[i], scope)) {
            vr_fail(scope, "the line '# %s: %.80s' is damaged; run vr-fit again", key,
                    lines.items[i]);
            return NULL;
        }
    }
    return outcomes;
}

struct vr_outcome *vr_outcomes_read(const struct vr_meta *meta, size_t *count,
                                    struct vr_scope *scope)
{
    struct vr_outcome *outcomes = read_all(meta, "integrand", count, scope);

    if (*count > 0)
        return outcomes;
    vr_fail(scope, "its '# integrand:' lines are missing; keep every # line of the file");
    return NULL;
}

struct vr_outcome *vr_statistics_read(const struct vr_meta *meta, size_t *count,
                                      struct vr_scope *scope)
{
    return read_all(meta, "statistic", count, scope);
}

const char *vr_plain_column(const struct vr_names *integrands, const char *name,
                            struct vr_scope *scope)
{
    const char *column = vr_format(scope, VR_PLAIN_PREFIX "%s", name);

    return vr_names_find(integrands, column) != VR_NONE ? vr_format(scope, "%s__", column) : column;
}

const char *vr_statistic_column(const char *statistic, const char *name, struct vr_scope *scope)
{
    return vr_format(scope, "%s(%s)", statistic, name);
}

const char *vr_quantile_name(double probability, struct vr_scope *scope)
{
    /* Twelve digits hide the rounding of the product. A point is written whatever the locale. */
    struct vr_text name = {.scope = scope};

    vr_text_put(&name, "q");
    vr_text_number(&name, round(probability * 1e12) / 1e10);
    return vr_text_string(&name);
}

double *vr_quantiles_parse(const char *list, size_t *count, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct vr_strings items = {.scope = &local};

    vr_strings_split(&items, list, ", ");
    if (items.count == 0 || items.count > MOST_QUANTILES) {
        vr_misuse(scope, "give from 1 to %d quantiles, as in " VR_USUAL_QUANTILES, MOST_QUANTILES);
        return NULL;
    }

    double *rising = VR_NEW(scope, double, items.count);
    *count = 0;
    for (size_t i = 0; rising != NULL && i < items.count; i++) {
        double probability;
        size_t at = 0;

        if (!vr_parse_share(items.items[i], &probability, scope) ||
            !(probability > 0 && probability < 1)) {
            vr_misuse(scope, "give quantiles between 0 and 1, such as 0.05 or 5%%, not '%s'",
                      items.items[i]);
            return NULL;
        }
        while (at < *count && rising[at] < probability - 1e-12)
            at++;
        if (at < *count && rising[at] <= probability + 1e-12)
            continue;
        memmove(rising + at + 1, rising + at, ((*count)++ - at) * sizeof *rising);
        rising[at] = probability;
    }
    return rising;
}

int vr_take_quantiles(const char *text, void *target, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    const char *list = text != NULL ? text : VR_USUAL_QUANTILES;
    size_t count;

    return vr_quantiles_parse(list, &count, &local) == NULL ? -1
                                                            : vr_take_string(list, target, scope);
}
