#include "io/text/excerpt.h"

#include <math.h>

#include "base/number.h"

static void count_kinds(struct vr_record *record)
{
    for (size_t j = 0; j < record->cells.count; j++) {
        double value;

        if (vr_cell_is_number(vr_cell(&record->cells, j), &value)) {
            record->numbers++;
            record->fractions |= isfinite(value) && value != floor(value);
        } else {
            record->words += vr_cell_is_word(vr_cell(&record->cells, j));
        }
    }
}

/* The commonest number of cells; the later line wins a tie, since titles come first. */
static size_t usual_width(const struct vr_excerpt *sample)
{
    size_t width = 0, most = 0;

    for (size_t i = 0; i < sample->count; i++) {
        size_t alike = 0;

        for (size_t k = 0; k < sample->count; k++)
            alike += sample->records[k].cells.count == sample->records[i].cells.count;
        if (alike >= most) {
            most = alike;
            width = sample->records[i].cells.count;
        }
    }
    return width;
}

/* Whether a record heads a further table, as after cat a.csv b.csv. Its rows may be of any width.
 */
static bool heads_next_table(const struct vr_excerpt *sample, const struct vr_record *record)
{
    const struct vr_record *above = record;

    if (record->numbers > 0 || record->words == 0 || sample->count < 2 || record[-1].numbers == 0)
        return false;
    while (above > sample->records && (--above)->numbers > 0)
        continue;
    for (size_t i = 0; above->numbers == 0 && i < vr_min(above->cells.count, 2); i++)
        for (size_t j = 0; j < vr_min(record->cells.count, 2); j++)
            if (vr_cell_is_word(vr_cell(&record->cells, j)) &&
                vr_equal(vr_cell(&above->cells, i), vr_cell(&record->cells, j)))
                return above->cells.count != record->cells.count || i != j;
    return false;
}

static struct vr_excerpt *split_records(const char *text, const char *end, char separator,
                                        struct vr_scope *scope)
{
    struct vr_excerpt *sample = VR_NEW(scope, struct vr_excerpt, 1);

    if (sample == NULL)
        return NULL;
    sample->separator = separator;
    for (size_t line = 0; text < end && sample->count < VR_EXCERPT_RECORDS;) {
        struct vr_record *record = &sample->records[sample->count];
        const char *start = text;
        bool comment = vr_comment_text(text) != NULL;

        *record = (struct vr_record){.cells.text.scope = scope, .line = line};
        do {
            const char *stop = strchrnul(text, '\n');

            if (!comment &&
                vr_cells_split(&record->cells, start, (size_t)(stop - start), separator) != 0)
                return NULL;
            text = stop + 1;
            line++;
        } while (++record->line_count < VR_EXCERPT_RECORDS && record->cells.open_quote &&
                 text < end);
        count_kinds(record);
        if (heads_next_table(sample, record))
            break;
        sample->numbers += record->numbers;
        sample->count += vr_cells_filled(&record->cells) > 0;
    }
    sample->width = usual_width(sample);
    return sample;
}

/* The share of numbers among the cells. Decimal commas split at commas still leave words. */
static double score_of(const struct vr_excerpt *sample)
{
    double numbers = 0, cells = 1e-3;

    for (size_t i = 0; i < sample->count; i++) {
        const struct vr_record *record = &sample->records[i];

        numbers += record->cells.count == sample->width ? (double)record->numbers : 0;
        cells += record->numbers > 0 ? (double)(record->numbers + record->words) : 0;
    }
    return numbers / cells * (sample->width > 1 ? 1 : 0.5) +
           (sample->numbers == 0 ? 1e-9 * (double)sample->width : 0);
}

/* A cell with another separator at its edge shows that this one is only padding. */
static bool is_clean(const struct vr_cells *cells)
{
    for (size_t j = 0; j < cells->count; j++) {
        const char *cell = vr_cell(cells, j);

        if (*cell != '\0' &&
            (strchr(",;|", *cell) != NULL || strchr(",;|", cell[strlen(cell) - 1]) != NULL))
            return false;
    }
    return true;
}

/* Whether the rows of numbers, and a header above them, all have one width. */
static bool is_headed_rectangle(const struct vr_excerpt *sample)
{
    size_t first = 0;

    while (first < sample->count && sample->records[first].numbers == 0)
        first++;
    if (first == 0 || first == sample->count || sample->width < 2)
        return false;
    for (size_t i = first - 1; i < sample->count; i++)
        if (sample->records[i].cells.count != sample->width || !is_clean(&sample->records[i].cells))
            return false;
    return true;
}

/* Dates and names hold commas, blanks and numbers, so a shape that fits comes before the score. */
struct vr_excerpt *vr_excerpt_take(const char *text, const char *end, struct vr_scope *scope)
{
    struct vr_excerpt *best = NULL;
    double best_score = -1;
    bool best_fits = false;

    for (const char *separator = ",;\t| "; *separator != '\0'; separator++) {
        if (best != NULL && memchr(text, *separator, (size_t)(end - text)) == NULL &&
            !(*separator == ' ' && best->separator == '\t'))
            continue;

        struct vr_excerpt *sample = split_records(text, end, *separator, scope);
        if (sample == NULL)
            return NULL;

        double score = score_of(sample);
        bool fits = is_headed_rectangle(sample);
        if (fits != best_fits ? fits : score > best_score * 1.001) {
            best_score = score;
            best_fits = fits;
            best = sample;
        }
    }
    return best;
}
