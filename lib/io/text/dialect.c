#include "io/text/dialect.h"

#include <math.h>

#include "base/number.h"
#include "io/table/table.h"
#include "io/text/excerpt.h"

enum { LEAST_LINES = 4 };

/* Where it has no names, pandas numbers the columns from 0, and R or a spreadsheet from 1. */
static bool numbers_the_columns(const struct vr_excerpt *sample, size_t index)
{
    const struct vr_cells *cells = &sample->records[index].cells;
    size_t first = *vr_cell(cells, 0) == '\0', start = 0, number;

    if (sample->separator == ' ' || cells->count < 2 || index + 1 == sample->count ||
        !sample->records[index + 1].fractions || !vr_parse_count(vr_cell(cells, first), &start) ||
        start > (first == 1 || cells->count > 2))
        return false;
    for (size_t j = first; j < cells->count; j++)
        if (strpbrk(vr_cell(cells, j), ".,eE") != NULL ||
            !vr_parse_count(vr_cell(cells, j), &number) || number != start + j - first)
            return false;
    return true;
}

/* The first row of data, or sample->count. Titles and headers have words where rows have none. */
static size_t first_row(const struct vr_excerpt *sample)
{
    size_t usual_words = SIZE_MAX;

    for (size_t i = 0; i < sample->count; i++)
        if (sample->records[i].numbers > 0 && sample->records[i].cells.count == sample->width &&
            2 * i + 1 >= sample->count)
            usual_words = vr_min(usual_words, sample->records[i].words);
    for (size_t i = 0; i < sample->count; i++) {
        const struct vr_record *record = &sample->records[i];
        bool whole = record->cells.count == sample->width;
        bool wordy = record->words > usual_words && (!record->fractions || !whole);

        if (record->words == 0 ? !numbers_the_columns(sample, i) : record->numbers > 0 && !wordy)
            return i;
    }
    return sample->count;
}

static bool names_every_column(const struct vr_excerpt *sample, const struct vr_record *record)
{
    size_t count = record->cells.count;

    return count == sample->width && record->words + (count > 2) >= count && record->numbers == 0;
}

/*
 * The line above the rows, unless one further up in the same paragraph names every column: then
 * what lies between, such as a damaged row, must be refused and not taken for the header.
 */
static const struct vr_record *find_header(const struct vr_excerpt *sample, size_t first)
{
    const struct vr_record *header = first > 0 ? &sample->records[first - 1] : NULL;

    for (size_t i = first; i-- > 1;) {
        const struct vr_record *above = &sample->records[i - 1];

        if (above->line + above->line_count < sample->records[i].line && header->numbers == 0)
            break;
        if (names_every_column(sample, above))
            header = above;
    }
    return header;
}

/* Whether the line above the rows of a table that has no header is a title. */
static bool is_title(const struct vr_excerpt *sample, const struct vr_record *record)
{
    const char *start = vr_cell(&record->cells, 0);

    if (record + 1 == sample->records + sample->count)
        return false;
    return vr_starts_with(start, "```") || vr_starts_with(start, "sep=") ||
           (record->line + record->line_count < record[1].line &&
            vr_cells_filled(&record->cells) + (sample->separator != ' ' && sample->width > 2) <
                vr_cells_filled(&record[1].cells));
}

/* 1,234 may be a thousand or so, or one and a bit. */
static bool may_be_thousands(const char *cell)
{
    cell += *cell == '-';
    size_t lead = strspn(cell, "0123456789");

    return lead >= 1 && lead <= 3 && *cell != '0' && strlen(cell) == lead + 4 &&
           strspn(cell + lead + 1, "0123456789") == 3;
}

/* What the numbers of a sample show about a point, or about a comma. */
struct evidence {
    bool decimal;       /* some number has it where it cannot group thousands */
    const char *unsure; /* the first number in which it may */
    size_t line;
};

static struct evidence weigh_mark(const struct vr_excerpt *sample, size_t first, char mark)
{
    struct evidence evidence = {0};

    for (size_t i = first; i < sample->count && !evidence.decimal; i++)
        for (size_t j = 0; j < sample->records[i].cells.count; j++) {
            const char *cell = vr_cell(&sample->records[i].cells, j);
            double value;

            if (strchr(cell, mark) == NULL || !vr_cell_is_number(cell, &value))
                continue;
            if (!may_be_thousands(cell)) {
                evidence.decimal = true;
            } else if (evidence.unsure == NULL) {
                evidence.unsure = cell;
                evidence.line = sample->records[i].line + 1;
            }
        }
    return evidence;
}

/* Semicolons are the sign of a locale in which commas mark decimals and points thousands. */
static int choose_decimal_mark(const struct vr_excerpt *sample, size_t first,
                               const struct vr_source *source, struct vr_dialect *dialect)
{
    struct evidence point = weigh_mark(sample, first, '.'), comma = weigh_mark(sample, first, ',');
    bool continental = sample->separator == ';' && !point.decimal;

    dialect->decimal_mark = comma.decimal || (continental && point.unsure == NULL) ? ',' : '.';
    if (dialect->decimal_mark == ',')
        return 0;
    if (comma.unsure != NULL)
        return vr_fail(source->scope,
                       "%s:%zu: the comma in '%s' may mark decimals or thousands; save numbers "
                       "with decimal points and no grouping",
                       source->name, source->line + comma.line, comma.unsure);
    if (continental)
        return vr_fail(source->scope,
                       "%s:%zu: the point in '%s' may mark decimals or thousands; separate the "
                       "columns by commas, with no grouping of digits",
                       source->name, source->line + point.line, point.unsure);
    return 0;
}

/* As 01.02.2020 and 1.2.3 are. Points that group digits have three after each. */
static bool is_dotted_label(const char *cell)
{
    size_t points = 0;
    bool grouped = true;

    for (const char *at = cell; (at = strchr(at, '.')) != NULL; points++)
        grouped &= strspn(++at, "0123456789") == 3;
    return points > 1 && !grouped;
}

/* "12%" and "1 234,5" are numbers that cannot be read, and must not be passed over as text. */
static bool is_dressed_number(const char *cell)
{
    size_t digits = 0, others = 0;

    for (const char *at = cell; *at != '\0'; at++) {
        digits += *at >= '0' && *at <= '9';
        others += (unsigned char)*at < 0x80 && strchr("0123456789.,%$'() +", *at) == NULL &&
                  !(*at == '-' && at <= cell + 1);
    }
    return digits > 0 && others == 0 && !is_dotted_label(cell) && strstr(cell, ", ") == NULL;
}

static void find_text_columns(const struct vr_excerpt *sample, size_t first,
                              struct vr_dialect *dialect)
{
    for (size_t j = dialect->row_pairs; j < dialect->width; j++) {
        size_t words = 0, numbers = 0;

        for (size_t i = first; i < sample->count; i++) {
            const struct vr_cells *cells = &sample->records[i].cells;
            const char *cell = j < cells->count ? vr_cell(cells, j) : "";
            double value;

            if (vr_cell_is_number(cell, &value) || is_dressed_number(cell))
                numbers++;
            else
                words += vr_cell_is_word(cell);
        }
        /* Among names, a few such as 1E5 may pass for numbers. */
        dialect->is_text[j] =
            words > 0 && (numbers == 0 || (dialect->header_lines > 0 && words >= 9 * numbers));
    }
}

/* Have a few whole lines ahead, however long they are, and return their end. */
static const char *peek_lines(struct vr_source *source)
{
    for (size_t size = 64 << 10;; size *= 4) {
        if (vr_source_peek(source, size) != 0)
            return NULL;

        const char *end = source->ahead, *next;
        size_t lines = 0;
        for (; lines < 4 * VR_EXCERPT_RECORDS && (next = strchr(end, '\n')) != NULL; lines++)
            end = next + 1;
        size_t length = strlen(source->ahead);
        if (lines < 4 * VR_EXCERPT_RECORDS && (source->ended || length < source->available))
            return source->ahead + length;
        if (lines >= LEAST_LINES || (lines > 0 && size >= VR_LONGEST_LINE))
            return end;
        if (size >= VR_LONGEST_LINE) {
            vr_source_overlong(source, source->scope);
            return NULL;
        }
    }
}

/* A separator at the end of every line makes no column. */
static size_t filled_width(const struct vr_excerpt *sample, size_t first)
{
    size_t width = 0;

    for (size_t i = first; i < sample->count; i++)
        width = vr_max(width, vr_min(vr_cells_filled(&sample->records[i].cells), sample->width));
    return width;
}

/* R's write.table() gives row names no heading. Any other extra cell is more likely a fault. */
static bool has_row_names(const struct vr_excerpt *sample, size_t first,
                          const struct vr_source *source)
{
    VR_LOCAL(local, source->scope);
    bool counting = first + 2 < sample->count;

    for (size_t i = first; i < sample->count; i++)
        counting &= vr_equal(vr_cell(&sample->records[i].cells, 0),
                             vr_format(&local, "%zu", i - first + 1));
    return counting ||
           (first < sample->count &&
            strstr(source->ahead, vr_format(&local, "\n\"%s\"",
                                            vr_cell(&sample->records[first].cells, 0))) != NULL);
}

/* Whether every row has a value for each name, and as many empty cells between them as the last. */
static bool has_gaps(const struct vr_excerpt *sample, size_t first, size_t named)
{
    for (size_t i = first; i < sample->count; i++) {
        const struct vr_cells *cells = &sample->records[i].cells;
        size_t values = 0;

        for (size_t j = 0; j < cells->count; j++)
            values += *vr_cell(cells, j) != '\0';
        if (values != named || vr_cells_filled(cells) == named || cells->count != sample->width)
            return false;
    }
    return first + 1 < sample->count;
}

/* As from numpy.savetxt, which puts blanks between the values whatever header it is given. */
static bool has_commas_alone(const struct vr_record *header, const struct vr_dialect *dialect)
{
    size_t names = 1;

    for (const char *at = vr_cell(&header->cells, 0); (at = strchr(at, ',')) != NULL; at++)
        names++;
    return header->cells.count == 1 && dialect->separator != ',' && names > 1 &&
           names == dialect->width;
}

/* Splitting a line takes memory for each cell, so hopeless ones are turned away first. */
static int check_widths(const struct vr_source *source, const char *end)
{
    size_t commas = 0, words = 0, line = source->line + 1;

    for (const char *at = source->ahead; at < end; at++) {
        bool within = at > source->ahead && (unsigned char)at[-1] > ' ';

        commas += *at == ',' || *at == ';' || *at == '\t' || *at == '|';
        words += *at == ' ' && within;
        if (vr_max(commas, words) > 3 * VR_MOST_COLUMNS) /* names may hold some */
            return vr_fail(source->scope, "%s:%zu: more than %d columns; save fewer variables",
                           source->name, line, VR_MOST_COLUMNS);
        if (*at == '\n') {
            commas = words = 0;
            line++;
        }
    }
    return 0;
}

int vr_dialect_detect(struct vr_source *source, struct vr_dialect *dialect, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    const char *end = peek_lines(source);
    struct vr_excerpt *sample = end != NULL && check_widths(source, end) == 0
                                    ? vr_excerpt_take(source->ahead, end, &local)
                                    : NULL;

    *dialect = (struct vr_dialect){.headed = dialect->headed};
    if (sample == NULL)
        return -1;
    if (sample->count == 0)
        return 0;

    size_t first = dialect->headed && vr_cells_filled(&sample->records[0].cells) == sample->width
                       ? 1
                       : first_row(sample);
    const struct vr_record *header = find_header(sample, first == sample->count ? 1 : first);
    first = header != NULL ? (size_t)(header - sample->records) + 1 : 0;
    dialect->separator = dialect->header_separator = sample->separator;
    dialect->width = filled_width(sample, first);
    if (header != NULL && !dialect->headed && is_title(sample, header)) {
        dialect->title_lines = header->line + header->line_count;
    } else if (header != NULL) {
        size_t named =
            vr_max(vr_cells_filled(&header->cells), vr_min(header->cells.count, dialect->width));

        if (has_commas_alone(header, dialect)) {
            dialect->header_separator = ',';
            named = dialect->width;
        }
        dialect->title_lines = header->line;
        dialect->header_lines = header->line_count;
        if (header->words == 0 && *vr_cell(&header->cells, 0) != '\0' && !dialect->headed)
            vr_note(scope, "%s:%zu: this line counts the columns, and is taken for their names",
                    source->name, source->line + header->line + 1);
        dialect->gaps = has_gaps(sample, first, named);
        dialect->row_pairs =
            *vr_cell(&header->cells, 0) == '\0' && first < sample->count &&
            vr_cell_pair(vr_cell(&sample->records[first].cells, 0), (size_t[2]){0});
        dialect->row_names = !dialect->gaps && named + 1 == dialect->width &&
                             header->cells.count == named && !dialect->headed &&
                             has_row_names(sample, first, source);
        dialect->width = named + dialect->row_names;
    }
    dialect->is_text = VR_NEW(scope, bool, dialect->width);
    if (dialect->is_text == NULL)
        return -1;
    for (size_t i = first; dialect->gaps && i < sample->count; i++)
        vr_cells_close_gaps(&sample->records[i].cells);
    find_text_columns(sample, first, dialect);
    return choose_decimal_mark(sample, first, source, dialect);
}
