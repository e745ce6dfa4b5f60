#include "io/read/side_by_side.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "io/table/metadata.h"

#define DIGITS "0123456789"
#define JOINS "._: "

/* What a spelling makes of a column's name. */
struct part {
    size_t chain;
    const char *variable; /* NULL if the name is not spelt that way */
};

/* Read the number at `at`; returns its end, or NULL. */
static const char *scan_chain(const char *at, struct part *part)
{
    size_t length = strspn(at, DIGITS);

    part->chain = strtoul(at, NULL, 10);
    return length > 0 && length < 7 ? at + length : NULL;
}

static struct part number_first(const char *at)
{
    struct part part = {0};

    if ((at = scan_chain(at, &part)) != NULL && strspn(at, JOINS) > 0 &&
        strspn(at + 1, DIGITS) == 0 && at[1] != '\0')
        part.variable = at + 1;
    return part;
}

/* chain1.mu, chain:1.mu, mu.chain.1, mu[chain 1], or just chain1; and walkers likewise. */
static struct part with_word(const struct vr_table *table, const char *name, struct vr_scope *scope)
{
    const char *kind = strcasestr(name, "chain") != NULL ? "chain" : "walker",
               *word = strcasestr(name, kind), *end = word != NULL ? word + strlen(kind) : NULL;
    struct part part = {0};

    (void)table;
    if (end == NULL || (end = scan_chain(end + strspn(end, JOINS), &part)) == NULL)
        return part;
    if (word == name)
        part.variable = *end == '\0'                               ? "x1"
                        : strspn(end, JOINS) > 0 && end[1] != '\0' ? end + 1
                                                                   : NULL;
    else if (end[strspn(end, ")]")] == '\0' && word > name + 1 &&
             strchr(JOINS "([", word[-1]) != NULL)
        part.variable = vr_trimmed(scope, name, (size_t)(word - name - 1));
    return part;
}

/* 1.mu, or X1.mu once R has made that a name. */
static struct part with_number(const struct vr_table *table, const char *name,
                               struct vr_scope *scope)
{
    (void)table, (void)scope;
    return number_first(name + (*name == 'X'));
}

/* mu.1, tau.1, mu.2, as R writes coda's array. Stan's own arrays are spelt so too. */
static struct part with_last_number(const struct vr_table *table, const char *name,
                                    struct vr_scope *scope)
{
    const char *point = strrchr(name, '.'), *end;
    struct part part = {0};

    (void)table;
    if (point != NULL && point > name && (end = scan_chain(point + 1, &part)) != NULL &&
        *end == '\0')
        part.variable = vr_trimmed(scope, name, (size_t)(point - name));
    return part;
}

/* mu, mu.1, mu.2, as R and pandas tell equal names apart. */
static struct part with_suffix(const struct vr_table *table, const char *name,
                               struct vr_scope *scope)
{
    struct part part = with_last_number(table, name, scope);

    return part.variable != NULL && vr_table_find(table, part.variable) != VR_NONE
               ? part
               : (struct part){.variable = name};
}

struct layout {
    struct vr_names variables;
    size_t chains;
    size_t *columns; /* of each variable in the first chain, then in the second, ... */
};

/* Whether the spelling gives every variable once in each of several chains. */
static bool find_layout(const struct vr_table *table, size_t width,
                        struct part (*spelling)(const struct vr_table *, const char *,
                                                struct vr_scope *),
                        struct layout *layout, struct vr_scope *scope)
{
    struct part *parts = VR_NEW(scope, struct part, width);
    size_t least = VR_NONE;

    *layout =
        (struct layout){.variables.list.scope = scope, .columns = VR_NEW(scope, size_t, width)};
    if (parts == NULL || layout->columns == NULL)
        return false;
    for (size_t j = 0; j < width; j++) {
        parts[j] = spelling(table, vr_table_name(table, j), scope);
        if (parts[j].variable == NULL ||
            (vr_names_find(&layout->variables, parts[j].variable) == VR_NONE &&
             vr_names_add(&layout->variables, parts[j].variable) != 0))
            return false;
        least = vr_min(least, parts[j].chain);
        layout->columns[j] = VR_NONE;
    }

    size_t count = layout->variables.list.count;
    if (count == 0 || count == width || width % count != 0 || least > 1)
        return false;
    for (size_t j = 0; j < width; j++) {
        size_t place =
            (parts[j].chain - least) * count + vr_names_find(&layout->variables, parts[j].variable);

        if (place >= width || layout->columns[place] != VR_NONE)
            return false;
        layout->columns[place] = j;
        layout->chains = vr_max(layout->chains, place / count + 1);
    }
    return true;
}

/* Stan writes one array after another, so these are no arrays if several take turns. */
static bool takes_turns(const struct layout *layout)
{
    const struct vr_strings *names = &layout->variables.list;
    size_t stem = strcspn(names->items[0], ".");
    bool several = false;

    for (size_t i = 0; i < names->count; i++)
        several |= strncmp(names->items[i], names->items[0], stem + 1) != 0;
    for (size_t place = 0; place < names->count * layout->chains; place++)
        if (layout->columns[place] != place)
            return false;
    return several;
}

/* A shorter chain is padded with missing values. Returns VR_NONE on failure. */
static size_t filled_rows(const struct vr_table *chain, size_t variables)
{
    size_t most = 0;

    for (size_t j = 0; j < variables && most < chain->rows; j++) {
        VR_LOCAL(local, chain->scope);
        const double *values = vr_table_load(chain, j, &local);
        size_t rows = chain->rows;

        if (values == NULL)
            return VR_NONE;
        while (rows > most && isnan(values[rows - 1]))
            rows--;
        most = rows;
    }
    return most;
}

static struct vr_table *stack(const struct vr_table *table, size_t counter,
                              const struct layout *layout, struct vr_scope *scope)
{
    const struct vr_strings *names = &layout->variables.list;
    struct vr_table *stacked = vr_table_new(table->spool, scope);

    for (size_t i = 0; stacked != NULL && i < names->count; i++)
        if (vr_table_add_column(stacked, vr_format(scope, "%s", names->items[i])) != 0)
            return NULL;
    if (stacked == NULL || (counter != VR_NONE && vr_table_add_column(stacked, ".iteration") != 0))
        return NULL;
    for (size_t c = 0; c < layout->chains; c++) {
        VR_LOCAL(local, scope);
        struct vr_table *chain = vr_table_with_rows_of(table, &local);

        for (size_t i = 0; chain != NULL && i < stacked->width; i++)
            if (vr_table_link(chain, vr_table_name(stacked, i), table,
                              i < names->count ? layout->columns[c * names->count + i] : counter) !=
                0)
                return NULL;

        size_t rows = chain != NULL ? filled_rows(chain, names->count) : VR_NONE;
        if (rows == VR_NONE || vr_table_take(stacked, chain, 0, rows) != 0 ||
            vr_table_add_chain(stacked, rows, table->chains[0].origin) != 0)
            return NULL;
    }
    return stacked->rows > 0 ? stacked : vr_table_copy(table, scope);
}

/* Among other columns, or with some chains left out. */
static void warn_of_strays(const struct vr_table *table, struct vr_scope *scope)
{
    struct vr_names variables = {.list.scope = scope};

    for (size_t j = 0; j < table->width; j++) {
        const char *variable = with_word(table, vr_table_name(table, j), scope).variable;

        if (variable != NULL && vr_names_find(&variables, variable) != VR_NONE) {
            vr_table_remark(table, "warning",
                            "%s: '%s' is taken for a variable of its own; if chains lie side by "
                            "side, save them one below another, with a column named chain",
                            vr_table_source(table), vr_table_name(table, j));
            return;
        }
        if (variable != NULL)
            vr_names_add(&variables, variable);
    }
}

struct vr_table *vr_stack_chains(struct vr_table *table, bool confirmed, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    size_t counter = vr_table_find(table, ".iteration"),
           width = table->width - (counter != VR_NONE);
    const char *first = vr_table_name(table, 0);
    struct layout layout;

    if (table->chain_count > 1)
        return table;

    bool sure = find_layout(table, width, with_word, &layout, &local);
    if (!sure && !find_layout(table, width, with_number, &layout, &local) &&
        !find_layout(table, width, with_suffix, &layout, &local) &&
        !(find_layout(table, width, with_last_number, &layout, &local) &&
          (confirmed || takes_turns(&layout) ||
           vr_names_find(&layout.variables, "lp__") != VR_NONE))) {
        warn_of_strays(table, &local);
        return vr_check_memory(scope) != 0 ? NULL : table;
    }
    if (sure || confirmed || strspn(first, DIGITS) > 0 ||
        vr_names_find(&layout.variables, "lp__") != VR_NONE) {
        vr_table_remark(table, "note", "%s: its columns are read as %zu chains side by side",
                        vr_table_source(table), layout.chains);
        return stack(table, counter, &layout, scope);
    }
    vr_table_remark(
        table, "warning",
        "%s: '%s' and '%s' are taken for two variables; if they are chains side by side, "
        "give vr-cat --layout draw,chain,variable, or save posterior::as_draws_df(draws)",
        vr_table_source(table), vr_table_name(table, layout.columns[0]),
        vr_table_name(table, layout.columns[layout.variables.list.count]));
    return table;
}
