#include "io/text/headings.h"

#include <string.h>
#include <strings.h>

#include "base/number.h"

enum { COMMENTS_TRIED = 2000 };

/* How well a comment would serve as the header. */
enum fit { NO_FIT, PROSE, NAMES, DELIMITED_NAMES };

static bool is_among(const char *word, size_t length, const char *const *words)
{
    for (; *words != NULL; words++)
        if (strlen(*words) == length && strncasecmp(word, *words, length) == 0)
            return true;
    return false;
}

static bool could_be_name(const char *cell)
{
    static const char *const prose[] = {
        "the",     "of",     "by",      "from",    "for",       "with",  "and",
        "on",      "to",     "is",      "are",     "this",      "my",    "some",
        "made",    "saved",  "written", "created", "generated", "draws", "samples",
        "results", "output", "comment", "mcmc",    NULL};
    size_t plain = strcspn(cell, "=([");

    return vr_cell_is_word(cell) && plain > 0 && cell[plain] != '=' && !vr_ends_with(cell, ":") &&
           cell[strspn(cell, "-_*#.:/0123456789")] != '\0' && !is_among(cell, strlen(cell), prose);
}

static enum fit split_comment(struct vr_grid *grid, const char *comment)
{
    static const char *const labels[] = {"columns",    "names",     "fields", "header",
                                         "parameters", "variables", NULL};
    const char *text = comment + strspn(comment, "# ");
    const char separators[] = {grid->dialect.separator, ',', ' '};
    size_t label = strcspn(text, ":");
    bool labelled = text[label] == ':' && is_among(text, label, labels);

    text += labelled ? label + 1 : 0;
    for (size_t i = 0; i < sizeof separators && strstr(text, ": ") == NULL; i++) {
        if (vr_cells_split(&grid->cells, text, strlen(text), separators[i]) != 0 ||
            vr_cells_filled(&grid->cells) != grid->dialect.width)
            continue;
        for (size_t j = 0; j < grid->dialect.width; j++)
            if (*vr_cell(&grid->cells, j) != '\0' && !could_be_name(vr_cell(&grid->cells, j)))
                return PROSE;
        return labelled || (separators[i] != ' ' && grid->dialect.width > 1) ? DELIMITED_NAMES
                                                                             : NAMES;
    }
    return NO_FIT;
}

/* The comment just above the rows needs only the right count, and wins a tie. */
bool vr_find_comment_header(struct vr_grid *grid)
{
    const struct vr_source *source = grid->source;
    size_t count = grid->mark_count, best = VR_NONE, rival = VR_NONE;
    enum fit best_fit = NO_FIT;

    for (size_t i = 0; grid->names_lead && i < vr_min(count, COMMENTS_TRIED); i++)
        if (grid->marks[i].text[0] != '#' && split_comment(grid, grid->marks[i].text) > PROSE)
            return true;
    if (grid->names_lead)
        return count > 0 && split_comment(grid, grid->marks[0].text) != NO_FIT;
    for (size_t i = count; i-- > count - vr_min(count, COMMENTS_TRIED);) {
        enum fit fit = split_comment(grid, grid->marks[i].text);

        if (fit > best_fit && (fit > PROSE || i + 1 == count)) {
            best_fit = fit;
            best = i;
            rival = VR_NONE;
        } else if (fit == best_fit && fit > PROSE &&
                   !vr_equal(grid->marks[i].text, grid->marks[best].text)) {
            rival = i;
        }
    }
    if (rival != VR_NONE)
        vr_note(source->scope,
                "%s:%zu: this comment is taken for the names of the columns, though line %zu could "
                "be too; if that is wrong, remove it",
                source->name, grid->marks[best].line, grid->marks[rival].line);
    else if (best_fit == NAMES && best + 1 < count)
        vr_note(source->scope, "%s:%zu: this comment is taken for the names of the columns",
                source->name, grid->marks[best].line);
    return best != VR_NONE && split_comment(grid, grid->marks[best].text) != NO_FIT;
}

static const char *name_at(const struct vr_grid *grid, size_t place, struct vr_scope *scope)
{
    const char *name = vr_cell_name(vr_cell(&grid->cells, place), scope);

    return place == 0 && *name == '\0' ? "index__" : name;
}

bool vr_is_new_header(const struct vr_grid *grid)
{
    size_t count = vr_cells_filled(&grid->cells);
    bool known = false;

    for (size_t j = 0; j < count; j++) {
        const char *cell = vr_cell(&grid->cells, j);

        if (!vr_cell_is_word(cell) && (j > 0 || *cell != '\0'))
            return false;
        known |= vr_table_find(grid->table, cell) != VR_NONE;
    }
    return known && grid->header != NULL;
}

bool vr_is_new_comment_header(struct vr_grid *grid, const char *comment)
{
    if (!grid->named || grid->header != NULL || vr_builder_rows(&grid->builder) == 0 ||
        split_comment(grid, comment) == NO_FIT)
        return false;
    for (size_t j = 0; j < grid->dialect.width; j++)
        if (vr_table_find(grid->table, vr_cell(&grid->cells, j)) == VR_NONE)
            return false;
    return true;
}

static bool numbers_chains(const char *name)
{
    return strcasecmp(name + (*name == '.'), "chain") == 0;
}

/* Such a column is only used if every row has it. */
static bool numbers_rows(const char *name)
{
    return vr_among(name, (const char *[]){".iteration", ".draw", "index__", NULL});
}

/* The rows so far are of chain 1. */
static int add_chain_column(struct vr_grid *grid, const char *name)
{
    struct vr_table *table = grid->table;
    VR_LOCAL(local, table->scope);
    size_t rows = vr_builder_rows(&grid->builder);
    double *ones = VR_NEW(&local, double, rows);

    for (size_t r = 0; ones != NULL && r < rows; r++)
        ones[r] = 1;
    if (ones == NULL || vr_builder_flush(&grid->builder) != 0 ||
        vr_table_add_column(table, vr_format(table->scope, "%s", name)) != 0 ||
        (rows > 0 && vr_table_fill(table, table->width - 1, ones, rows) != 0))
        return -1;
    return vr_builder_start(&grid->builder, table, grid->source->scope);
}

static int refuse_header(const struct vr_grid *grid, const char *name)
{
    return vr_fail(grid->source->scope,
                   "%s:%zu: this second header differs from the first in the column '%.60s'; give "
                   "the tables as separate files",
                   grid->source->name, grid->source->line, name);
}

int vr_follow_header(struct vr_grid *grid)
{
    const struct vr_table *table = grid->table;
    VR_LOCAL(local, table->scope);
    size_t count = vr_cells_filled(&grid->cells);
    bool *found = VR_NEW(&local, bool, table->width + 1), moved = count != grid->dialect.width;

    if (found == NULL || VR_RESERVE(grid->source->scope, grid->places, count) != 0)
        return -1;
    for (size_t j = 0; j < count; j++) {
        const char *name = name_at(grid, j, &local);

        if (vr_table_find(table, name) == VR_NONE && numbers_chains(name) &&
            table->width == grid->dialect.width && add_chain_column(grid, name) != 0)
            return -1;
        grid->places[j] = vr_table_find(table, name);
        moved |= grid->places[j] != j;
        if (grid->places[j] == VR_NONE && numbers_rows(name))
            continue;
        if (grid->places[j] == VR_NONE || found[grid->places[j]])
            return refuse_header(grid, name);
        found[grid->places[j]] = true;
    }
    for (size_t j = 0; j < table->width; j++) {
        const char *name = vr_table_name(table, j);

        if (!found[j] && !numbers_chains(name) && !numbers_rows(name))
            return refuse_header(grid, name);
        grid->row[j] = numbers_chains(name) ? 1 : vr_missing();
    }
    grid->rearranged = moved || count != table->width;
    grid->row_width = count;
    return 0;
}
