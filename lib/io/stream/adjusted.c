#include "io/stream/adjusted.h"

#include <math.h>

#include "base/number.h"
#include "io/text/cells.h"

enum { TEXTS = 3, NUMBERS = 7, FEWEST_NUMBERS = 4 };

void vr_outcome_record(struct vr_meta *meta, const struct vr_outcome *outcome)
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
    vr_meta_add(meta, "integrand", "%s", vr_text_string(&line));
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

struct vr_outcome *vr_outcomes_read(const struct vr_meta *meta, size_t *count,
                                    struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct vr_strings lines = vr_meta_all(meta, "integrand", &local);
    struct vr_outcome *outcomes = VR_NEW(scope, struct vr_outcome, lines.count);
    struct vr_cells cells = {.text.scope = &local};

    *count = lines.count;
    if (lines.count == 0) {
        vr_fail(scope, "its '# integrand:' lines are missing; keep every # line of the file");
        return NULL;
    }
    for (size_t i = 0; outcomes != NULL && i < lines.count; i++) {
        if (vr_cells_split(&cells, lines.items[i], strlen(lines.items[i]), ',') != 0)
            return NULL;
        if (!parse_outcome(&cells, &outcomes[i], scope)) {
            vr_fail(scope, "the line '# integrand: %.80s' is damaged; run vr-fit again",
                    lines.items[i]);
            return NULL;
        }
    }
    return outcomes;
}
