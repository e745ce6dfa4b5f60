#include "io/text/ending.h"

#include <math.h>

#include "base/number.h"

#define DIGITS "0123456789"

enum { FEWEST_LINES = 3, ENOUGH_LINES = 8 };

static bool is_edge(char c, const struct vr_dialect *dialect)
{
    return c == dialect->separator || c == ' ' || c == '\t' || c == '"';
}

/* With "1" for `more`, a number that was cut within its sign or exponent becomes one again. */
static struct vr_ending ending_of(const char *line, const char *end, const char *more,
                                  const struct vr_dialect *dialect)
{
    struct vr_ending ending = {0};
    char cell[VR_NUMBER_ROOM];

    for (; end > line && (is_edge(end[-1], dialect) || end[-1] == '\r'); end--)
        ending.closed |= end[-1] != '\r';

    const char *start = end;
    while (start > line && !is_edge(start[-1], dialect))
        start--;
    if (start == end || (size_t)(end - start) + strlen(more) >= sizeof cell)
        return ending;
    memcpy(mempcpy(cell, start, (size_t)(end - start)), more, strlen(more) + 1);

    const char *point = strchr(cell, dialect->decimal_mark), *e = strpbrk(cell, "eED");
    ending.number = vr_cell_value(cell, dialect->decimal_mark, &ending.value) &&
                    isfinite(ending.value) && strpbrk(cell, DIGITS) != NULL;
    ending.length = strlen(cell) - (*cell == '-' || *cell == '+');
    ending.decimals = point != NULL ? strspn(point + 1, DIGITS) : 0;
    ending.padded = ending.decimals > 1 && point[ending.decimals] == '0';
    ending.exponent = e != NULL ? strlen(e + strcspn(e, DIGITS)) : 0;
    return ending;
}

void vr_endings_add(struct vr_endings *endings, const char *text, size_t length,
                    const struct vr_dialect *dialect)
{
    for (size_t i = 0; i < VR_ENDINGS_KEPT && length > 0; i++) {
        const char *above = memrchr(text, '\n', length - 1),
                   *line = above != NULL ? above + 1 : text;
        struct vr_ending ending = ending_of(line, text + length - 1, "", dialect);

        if (ending.length > 0 && vr_comment_text(line) == NULL)
            endings->lines[endings->count++ % VR_ENDINGS_KEPT] = ending;
        length = (size_t)(line - text);
    }
}

/* What the numbers that end the earlier lines have in common. */
struct habit {
    size_t numbers, exponents, shortest, longest, decimals, least_exponent;
    double lowest, highest;
    bool fixed, padded; /* fixed: all have the same decimals */
};

static struct habit habit_of(const struct vr_endings *endings)
{
    struct habit habit = {.shortest = SIZE_MAX,
                          .least_exponent = SIZE_MAX,
                          .lowest = INFINITY,
                          .highest = -INFINITY,
                          .fixed = true};

    for (size_t i = 0; i < vr_min(endings->count, VR_ENDINGS_KEPT); i++) {
        const struct vr_ending *ending = &endings->lines[i];

        if (!ending->number)
            continue;
        habit.fixed &= habit.numbers++ == 0 || ending->decimals == habit.decimals;
        habit.decimals = ending->decimals;
        habit.padded |= ending->padded;
        habit.shortest = vr_min(habit.shortest, ending->length);
        habit.longest = vr_max(habit.longest, ending->length);
        habit.lowest = fmin(habit.lowest, ending->value);
        habit.highest = fmax(habit.highest, ending->value);
        habit.exponents += ending->exponent > 0;
        if (ending->exponent > 0)
            habit.least_exponent = vr_min(habit.least_exponent, ending->exponent);
    }
    return habit;
}

/* Many whole files lack their last line end, so a row is left out only on good evidence. */
static enum vr_verdict judge_number(const struct vr_ending *last, const struct habit *habit)
{
    double range = habit->highest - habit->lowest;
    bool far = last->value < habit->lowest - range || last->value > habit->highest + range;
    bool shorter = last->length < habit->shortest, halved = 2 * last->length <= habit->shortest;
    bool lost_exponent = habit->exponents > 0 && last->exponent < habit->least_exponent;
    bool off_format =
        habit->fixed && habit->padded &&
        (last->decimals < habit->decimals || (lost_exponent && habit->exponents == habit->numbers));

    if (habit->numbers == 0)
        return VR_WHOLE;
    if (habit->numbers >= ENOUGH_LINES ? off_format || halved || (far && (shorter || lost_exponent))
                                       : habit->numbers >= FEWEST_LINES && far && halved)
        return VR_CUT;
    return shorter || lost_exponent || (last->decimals == 0 && last->length < habit->longest)
               ? VR_PERHAPS_CUT
               : VR_WHOLE;
}

static bool any_closed(const struct vr_endings *endings)
{
    for (size_t i = 0; i < vr_min(endings->count, VR_ENDINGS_KEPT); i++)
        if (endings->lines[i].closed)
            return true;
    return false;
}

enum vr_verdict vr_endings_judge(const struct vr_endings *endings, const char *line, size_t length,
                                 size_t width, const struct vr_dialect *dialect,
                                 struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct vr_cells cells = {.text.scope = &local};
    const struct vr_ending last = ending_of(line, line + length, "", dialect);
    const struct habit habit = habit_of(endings);

    if (endings->count == 0 || strpbrk(line, DIGITS "-") == NULL || line[length - 1] == '\r' ||
        line[length - 1] == '\x1A' || vr_cells_split(&cells, line, length, dialect->separator) != 0)
        return VR_WHOLE;
    if (cells.count < width || (cells.open_quote && habit.numbers > 0))
        return VR_CUT;
    if (vr_cells_filled(&cells) < width) /* the last value may only be missing */
        return endings->count >= ENOUGH_LINES && !any_closed(endings) ? VR_CUT : VR_PERHAPS_CUT;
    if (last.closed)
        return VR_WHOLE;
    if (last.number)
        return judge_number(&last, &habit);
    return habit.numbers > 0 && ending_of(line, line + length, "1", dialect).number ? VR_CUT
                                                                                    : VR_WHOLE;
}
