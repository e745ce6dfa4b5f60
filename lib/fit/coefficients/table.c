#include "fit/coefficients/table.h"

#include <math.h>

#include "base/number.h"
#include "io/stream/stream.h"
#include "io/text/cells.h"

/* Up to this many numbers the full table is written, which any reader of CSV takes. */
static const double SMALL_TABLE = 5e6;

bool vr_coefficient_table_is_wasteful(const struct vr_coefficients *coefficients)
{
    double full = (double)coefficients->integrands * (double)coefficients->mix.count, own = 0;

    for (size_t i = 0; i < coefficients->integrands; i++)
        own += (double)coefficients->adjustments[i].controls.places;
    return full * (double)vr_stored_fits(&coefficients->folds) > SMALL_TABLE && 2 * own < full;
}

static void record_header(const struct vr_mix *mix, struct vr_meta *document)
{
    VR_LOCAL(local, document->scope);
    struct vr_text row = {.scope = &local}, name = {.scope = &local};

    vr_text_put(&row, "integrand,fold");
    for (size_t s = 0; s < mix->set_count; s++)
        for (size_t j = 0; j < mix->sets[s]->count; j++) {
            name.length = 0;
            vr_text_printf(&name, "set%zu.", s + 1);
            mix->sets[s]->name(mix->sets[s], j, &name);
            vr_text_put(&row, ",");
            vr_text_cell(&row, vr_text_string(&name));
        }
    vr_meta_add(document, "row", "%s", vr_text_string(&row));
}

/* "NAME,FOLD"; or, for a fit of VR_NONE, the start of the row that lists the controls. */
static void start_row(const struct vr_coefficients *coefficients, size_t integrand, size_t fit,
                      struct vr_text *row)
{
    row->length = 0;
    vr_text_cell(row, coefficients->outcomes[integrand].name);
    if (fit == VR_NONE)
        vr_text_put(row, ",controls,");
    else if (fit + 1 < vr_stored_fits(&coefficients->folds))
        vr_text_printf(row, ",%zu", fit + 1);
    else
        vr_text_put(row, ",all");
}

static void add_numbers(struct vr_text *row, const double *values, size_t count)
{
    for (size_t j = 0; j < count; j++) {
        vr_text_add(row, ",", 1);
        vr_text_number(row, values[j]);
    }
}

static void spread(const struct vr_spans *controls, const double *own, size_t count, double *all)
{
    vr_fill(count, 0, all);
    for (size_t s = 0; s < controls->count; own += controls->items[s++].count)
        memcpy(all + controls->items[s].first, own, controls->items[s].count * sizeof *all);
}

int vr_coefficient_table_record(const struct vr_coefficients *coefficients,
                                struct vr_meta *document)
{
    VR_LOCAL(local, document->scope);
    bool compact = vr_meta_is(document, "vr", VR_COMPACT_COEFFICIENTS);
    size_t m = coefficients->mix.count, fits = vr_stored_fits(&coefficients->folds);
    struct vr_text row = {.scope = &local};
    double *all = VR_NEW(&local, double, m);

    record_header(&coefficients->mix, document);
    for (size_t i = 0; all != NULL && i < coefficients->integrands; i++) {
        const struct vr_adjustment *adjustment = &coefficients->adjustments[i];
        size_t count = adjustment->controls.places;

        if (compact) {
            start_row(coefficients, i, VR_NONE, &row);
            vr_spans_format(&adjustment->controls, &row);
            vr_meta_add(document, "row", "%s", vr_text_string(&row));
        }
        for (size_t fit = 0; fit < fits && (count > 0 || !compact); fit++) {
            const double *own = adjustment->values != NULL ? adjustment->values + fit * count : all;

            if (!compact)
                spread(&adjustment->controls, own, m, all);
            start_row(coefficients, i, fit, &row);
            add_numbers(&row, compact ? own : all, compact ? count : m);
            vr_meta_add(document, "row", "%s", vr_text_string(&row));
        }
    }
    return vr_check_memory(&local);
}

struct reading {
    struct vr_coefficients *coefficients;
    struct vr_strings rows;
    size_t next;
    struct vr_text start, padded;
    struct vr_scope *scope;
};

/* What follows the start of the next row. */
static const char *take_row(struct reading *reading, size_t integrand, size_t fit)
{
    start_row(reading->coefficients, integrand, fit, &reading->start);
    if (reading->next < reading->rows.count &&
        vr_starts_with(reading->rows.items[reading->next], vr_text_string(&reading->start)))
        return reading->rows.items[reading->next++] + reading->start.length;
    vr_fail(reading->scope, "its table should have a row '%s' after %zu others",
            vr_text_string(&reading->start), reading->next);
    return NULL;
}

/* The rows of one integrand. Room is taken row by row, so that a short file cannot claim much. */
static double *read_fits(struct reading *reading, size_t integrand, size_t count,
                         struct vr_scope *scope)
{
    struct vr_text *padded = &reading->padded;
    double *values = NULL;

    for (size_t fit = 0; fit < vr_stored_fits(&reading->coefficients->folds); fit++) {
        const char *at = take_row(reading, integrand, fit);

        if (at == NULL || VR_RESERVE(scope, values, (fit + 1) * count) != 0)
            return NULL;
        padded->length = 0;
        vr_text_put(padded, at);
        vr_text_add(padded, (const char[VR_SCAN_SLACK]){0}, VR_SCAN_SLACK);
        if (vr_check_memory(scope) != 0)
            return NULL;
        at = padded->bytes;
        for (size_t j = 0; j < count && at != NULL; j++)
            at = *at == ',' ? vr_scan_double(at + 1, &values[fit * count + j]) : NULL;
        if (at == NULL || *at != '\0' || !isfinite(vr_sum(count, values + fit * count))) {
            vr_fail(scope, "the row '%s' should have %zu numbers", vr_text_string(&reading->start),
                    count);
            return NULL;
        }
    }
    return values;
}

static int read_full(struct reading *reading, size_t integrand)
{
    VR_LOCAL(local, reading->scope);
    struct vr_coefficients *coefficients = reading->coefficients;
    const double *values = read_fits(reading, integrand, coefficients->mix.count, &local);

    if (values == NULL)
        return -1;
    return vr_adjustment_keep(&coefficients->adjustments[integrand], &coefficients->mix,
                              (struct vr_columns){0}, values, vr_stored_fits(&coefficients->folds),
                              &coefficients->mix, reading->scope);
}

static int read_compact(struct reading *reading, size_t integrand)
{
    const struct vr_mix *mix = &reading->coefficients->mix;
    struct vr_adjustment *adjustment = &reading->coefficients->adjustments[integrand];
    const char *list = take_row(reading, integrand, VR_NONE);

    if (list == NULL ||
        vr_spans_parse(&adjustment->controls, list, mix->count, reading->scope) != 0)
        return -1;
    if (adjustment->controls.places == 0)
        return 0;
    if (vr_mix_sparse(mix) != NULL &&
        (adjustment->controls.count > 1 || adjustment->controls.places != mix->count))
        return vr_fail(reading->scope, "%s cannot be used in part", mix->sets[0]->label);
    adjustment->values = read_fits(reading, integrand, adjustment->controls.places, reading->scope);
    return adjustment->values == NULL ? -1 : 0;
}

int vr_coefficient_table_read(const struct vr_meta *document, struct vr_coefficients *coefficients,
                              struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    bool compact = vr_meta_is(document, "vr", VR_COMPACT_COEFFICIENTS);
    struct reading reading = {.coefficients = coefficients,
                              .rows = vr_meta_all(document, "row", &local),
                              .next = 1,
                              .start.scope = &local,
                              .padded.scope = &local,
                              .scope = scope};

    coefficients->adjustments = VR_NEW(scope, struct vr_adjustment, coefficients->integrands);
    if (vr_check_memory(scope) != 0)
        return -1;
    for (size_t i = 0; i < coefficients->integrands; i++)
        if ((compact ? read_compact : read_full)(&reading, i) != 0)
            return -1;
    return reading.next == reading.rows.count
               ? 0
               : vr_fail(scope, "its table should have %zu rows, with the header", reading.next);
}
