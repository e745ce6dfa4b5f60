#include "fit/statistic/threshold.h"

#include <math.h>
#include <string.h>

#include "base/list.h"
#include "base/number.h"

#define HELPER_START "margin("
#define HELPER_END ")__"

/* The next character at the same depth: past a bracket or a backquoted name. NULL if it is open. */
static const char *step_over(const char *at)
{
    size_t depth = 0;

    do {
        if (*at == '\0' || (*at == '`' && (at = strchr(at + 1, '`')) == NULL))
            return NULL;
        depth += *at == '(' || *at == '[';
        depth -= (*at == ')' || *at == ']') && depth > 0;
        at++;
    } while (depth > 0);
    return at;
}

static const char *without_brackets(const char *text, size_t length, struct vr_scope *scope)
{
    for (text = vr_trimmed(scope, text, length);
         *text == '(' && step_over(text) == text + strlen(text);)
        text = vr_trimmed(scope, text + 1, strlen(text) - 2);
    return text;
}

/* The margin of a formula that is one comparison, as a formula; otherwise NULL. */
static const char *margin_in(const char *formula, double *point, struct vr_scope *scope)
{
    const char *sign = NULL, *end = NULL;

    formula = without_brackets(formula, strlen(formula), scope);
    for (const char *at = formula; at != NULL && *at != '\0'; at = step_over(at)) {
        if (strchr("<>=!&|?", *at) == NULL)
            continue;
        if (sign != NULL || (*at != '<' && *at != '>'))
            return NULL;
        sign = at;
        at += at[1] == '=';
        end = at + 1;
    }
    if (sign == NULL)
        return NULL;

    const char *left = without_brackets(formula, (size_t)(sign - formula), scope);
    const char *right = without_brackets(end, strlen(end), scope);
    if (vr_parse_double(right, point) && isfinite(*point))
        return left;
    if (vr_parse_double(left, point) && isfinite(*point))
        return right;
    *point = 0;
    return vr_format(scope, "(%s)-(%s)", left, right);
}

static size_t find_margin(const struct vr_draws *draws, const char *margin, struct vr_scope *scope)
{
    size_t column = vr_table_find(draws->table, vr_list_unquote(margin, scope));

    for (size_t i = 0; i < draws->integrands.count; i++)
        if (draws->integrands.items[i].column == column ||
            vr_equal(draws->integrands.items[i].formula, margin))
            return i;
    return VR_NONE;
}

size_t vr_margin_of(const struct vr_draws *draws, size_t integrand, double *point)
{
    VR_LOCAL(local, draws->scope);
    const char *formula = draws->integrands.items[integrand].formula;
    const char *margin = formula != NULL ? margin_in(formula, point, &local) : NULL;

    return margin != NULL ? find_margin(draws, margin, &local) : VR_NONE;
}

int vr_add_margins(struct vr_draws *draws)
{
    struct vr_picks *picks = &draws->integrands;
    struct vr_scope *scope = draws->scope;

    /* No other chain can have a field. */
    if ((draws->roles.grad == NULL && draws->roles.lp == VR_NONE) ||
        vr_is_unadjusted(&draws->roles.meta))
        return 0;
    for (size_t i = 0, named = picks->count; i < named; i++) {
        const struct vr_pick pick = picks->items[i];
        const char *margin =
            pick.formula != NULL ? margin_in(pick.formula, &(double){0}, scope) : NULL;

        if (margin == NULL || find_margin(draws, margin, scope) != VR_NONE)
            continue;

        struct vr_pick helper = {.name = vr_format(scope, HELPER_START "%s" HELPER_END, pick.name),
                                 .formula = margin,
                                 .column = vr_derive(draws->table, margin, scope)};
        if (helper.column == VR_NONE || VR_RESERVE(scope, picks->items, picks->count + 1) != 0)
            return -1;
        picks->items[picks->count++] = helper;
    }
    return vr_check_memory(scope);
}

size_t vr_shown_integrands(const struct vr_picks *integrands)
{
    size_t count = integrands->count;

    while (count > 1 && vr_starts_with(integrands->items[count - 1].name, HELPER_START) &&
           vr_ends_with(integrands->items[count - 1].name, HELPER_END))
        count--;
    return count;
}
