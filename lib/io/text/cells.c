#include "io/text/cells.h"

#include <csv.h>
#include <ctype.h>
#include <stdio.h>
#include <strings.h>

#include "base/number.h"

/* The bytes of the blank at `text`, which may be a no-break space; or 0. */
static size_t blank_length(const char *text, size_t length)
{
    if (length > 1 && text[0] == '\xC2' && text[1] == '\xA0')
        return 2;
    return length > 0 && (*text == ' ' || *text == '\t' || *text == '\r');
}

/* Move `text` past its leading blanks, and return its length without those at either end. */
static size_t trim(const char **text, size_t length)
{
    for (size_t blank = 1; blank > 0; length -= blank)
        blank = length > 1 && blank_length(*text + length - 2, 2) == 2 ? 2
                : length > 0 ? blank_length(*text + length - 1, 1)
                             : 0;
    for (size_t blank; (blank = blank_length(*text, length)) > 0; length -= blank)
        *text += blank;
    return length;
}

/* Latin-1's no-break space is seen to be a blank only once it is decoded. */
const char *vr_cell_name(const char *cell, struct vr_scope *scope)
{
    const char *name = vr_printable(scope, cell);
    size_t length = trim(&name, strlen(name));

    return vr_trimmed(scope, name, length);
}

static void add_cell(void *bytes, size_t length, void *object)
{
    struct vr_cells *cells = object;
    const char *text = bytes;

    length = trim(&text, length);
    if (VR_RESERVE(cells->text.scope, cells->starts, cells->count + 1) != 0)
        return;
    cells->starts[cells->count++] = cells->text.length;
    vr_text_add(&cells->text, text, length);
    vr_text_add(&cells->text, "", 1);
}

static void split_at_blanks(struct vr_cells *cells, const char *at, const char *end)
{
    while (at < end) {
        const char *close = *at == '"' ? memchr(at + 1, '"', (size_t)(end - at - 1)) : NULL;
        const char *start = close != NULL ? at + 1 : at;

        for (at = close != NULL ? close : at; close == NULL && at < end; at++)
            if (blank_length(at, (size_t)(end - at)) > 0)
                break;
        if (at > start || close != NULL)
            add_cell((char *)start, (size_t)(at - start), cells);
        at += at < end ? vr_max(blank_length(at, (size_t)(end - at)), 1) : 0;
    }
}

static int is_space(unsigned char c)
{
    return c == ' ' || c == '\r';
}

static int ends_record(unsigned char c)
{
    return c == '\n';
}

static void note_closed(int terminator, void *object)
{
    (void)terminator;
    ((struct vr_cells *)object)->open_quote = false;
}

/* Whether the rest of a cell is an index, and then `end`. */
static bool is_index(const char *rest, const char *end)
{
    size_t digits = strspn(rest, "0123456789");

    return digits > 0 && vr_equal(rest + digits, end);
}

/* Not every writer puts quotes around a name such as b[1,2]. */
static void join_indices(struct vr_cells *cells)
{
    size_t count = 0;

    for (size_t j = 0, last; j < cells->count; j = last + 1) {
        const char *cell = vr_cell(cells, j), *open = strrchr(cell, '[');

        last = j;
        if (open != NULL && open > cell && is_index(open + 1, "")) {
            while (++last < cells->count && is_index(vr_cell(cells, last), ""))
                continue;
            last = last < cells->count && is_index(vr_cell(cells, last), "]") ? last : j;
        }
        for (size_t k = j + 1; k <= last; k++)
            cells->text.bytes[cells->starts[k] - 1] = ',';
        cells->starts[count++] = cells->starts[j];
    }
    cells->count = count;
}

int vr_cells_split(struct vr_cells *cells, const char *record, size_t length, char separator)
{
    struct csv_parser parser;

    cells->count = cells->text.length = 0;
    cells->open_quote = false;
    if (separator == ' ') {
        split_at_blanks(cells, record, record + length);
        return vr_check_memory(cells->text.scope);
    }
    csv_init(&parser, CSV_REPALL_NL);
    csv_set_delim(&parser, (unsigned char)separator);
    csv_set_space_func(&parser, is_space);
    csv_set_term_func(&parser, ends_record);
    csv_set_blk_size(&parser, length + 16);

    /* A newline ends the record unless a quote is still open. */
    csv_parse(&parser, record, length, add_cell, NULL, cells);
    cells->open_quote = true;
    csv_parse(&parser, "\n", 1, add_cell, note_closed, cells);
    if (csv_error(&parser) != CSV_SUCCESS)
        cells->text.scope->context->exhausted = true;
    csv_free(&parser);
    if (vr_check_memory(cells->text.scope) != 0)
        return -1;
    if (separator == ',' && memchr(record, '[', length) != NULL)
        join_indices(cells);
    return 0;
}

size_t vr_cells_filled(const struct vr_cells *cells)
{
    size_t count = cells->count;

    while (count > 0 && *vr_cell(cells, count - 1) == '\0')
        count--;
    return count;
}

void vr_cells_close_gaps(struct vr_cells *cells)
{
    size_t count = 0;

    for (size_t j = 0; j < cells->count; j++)
        if (*vr_cell(cells, j) != '\0')
            cells->starts[count++] = cells->starts[j];
    cells->count = count;
}

/* Fortran leaves out the E of an exponent that has three digits. */
static bool starts_bare_exponent(const char *cell, const char *at)
{
    return (*at == '+' || *at == '-') && at - cell > 4 && isdigit((unsigned char)at[-1]) &&
           strcspn(cell, ".") <= 2 && strlen(at) == 4;
}

/* With a decimal comma, Fortran's D for the exponent, or a typographer's minus. */
static bool parse_respelt(const char *cell, char decimal_mark, double *value)
{
    char text[2 * VR_NUMBER_ROOM];
    size_t length = 0;

    for (const char *at = cell; *at != '\0'; at++) {
        char c = *at;

        if (length + 2 >= sizeof text || (c == '.' && decimal_mark != '.'))
            return false;
        if (c == '\xE2' && vr_starts_with(at, "\xE2\x88\x92")) {
            c = '-';
            at += 2;
        } else if (c == 'D' && (at[1] == '+' || at[1] == '-')) {
            c = 'e';
        } else if (c == decimal_mark) {
            c = '.';
        } else if (starts_bare_exponent(cell, at)) {
            text[length++] = 'e';
        }
        text[length++] = c;
    }
    text[length] = '\0';
    return vr_parse_double(text, value);
}

bool vr_cell_value(const char *cell, char decimal_mark, double *value)
{
    static const char *const missing[] = {"",     "NA",      "N/A",  "n/a",  "#N/A",
                                          "<NA>", "missing", "null", "NULL", NULL};

    if ((decimal_mark == '.' && vr_parse_double(cell, value)) ||
        parse_respelt(cell, decimal_mark, value))
        return true;
    if (vr_among(cell, missing))
        *value = vr_missing();
    else if (strcasecmp(cell, "true") == 0 || strcasecmp(cell, "false") == 0)
        *value = strcasecmp(cell, "true") == 0;
    else
        return false;
    return true;
}

bool vr_cell_is_number(const char *cell, double *value)
{
    return (vr_cell_value(cell, '.', value) || vr_cell_value(cell, ',', value)) &&
           !vr_is_missing(*value);
}

bool vr_cell_is_word(const char *cell)
{
    double value;

    return !vr_cell_value(cell, '.', &value) && !vr_cell_value(cell, ',', &value);
}

bool vr_cell_pair(const char *cell, size_t pair[2])
{
    char digits[2][10];
    int end = 0;

    if (sscanf(cell, "(%9[0-9], %9[0-9])%n", digits[0], digits[1], &end) != 2)
        sscanf(cell, "(np.int%*[0-9](%9[0-9]), np.int%*[0-9](%9[0-9]))%n", digits[0], digits[1],
               &end);
    return end > 0 && cell[end] == '\0' && vr_parse_count(digits[0], &pair[0]) &&
           vr_parse_count(digits[1], &pair[1]);
}

const char *vr_comment_text(const char *line)
{
    /* A row may start with one of these, and must not be passed over. */
    static const char *const spreadsheet_errors[] = {"#N/A",  "#DIV/0!", "#VALUE!", "#NUM!",
                                                     "#REF!", "#NAME?",  "#NULL!"};

    line += strspn(line, " \t");
    for (size_t i = 0; *line == '#' && i < VR_LENGTH(spreadsheet_errors); i++)
        if (vr_starts_with(line, spreadsheet_errors[i]))
            return NULL;
    if (vr_starts_with(line, "[ID: ") || vr_starts_with(line, "[Param: ")) /* from MrBayes */
        return line;
    return *line == '#' ? line + 1 : NULL;
}

void vr_text_cell(struct vr_text *record, const char *text)
{
    if (strpbrk(text, ",\"#;' \t") != NULL || strspn(text, "=+-@0123456789") > 0)
        vr_text_quote(record, text, '"');
    else
        vr_text_put(record, text);
}
