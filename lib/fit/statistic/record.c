#include "fit/statistic/record.h"

#include <inttypes.h>
#include <math.h>

#include "base/hash.h"
#include "fit/statistic/controls.h"
#include "fit/statistic/threshold.h"

#define VARIABLE_KEY "statistic-variable"
#define FIT_KEY "statistic-fit"
#define HASH_KEY "statistics-hash"

/* These lines hold parts of the estimates themselves, so no change to one may pass. */
static const char *hash_lines(const struct vr_meta *document, struct vr_scope *scope)
{
    uint64_t hash = 0;

    for (size_t i = 0; i < document->count; i++) {
        VR_LOCAL(local, scope);
        const char *key = document->entries[i].key, *value = document->entries[i].value;

        if (vr_starts_with(key, "statistic") && !vr_equal(key, HASH_KEY))
            hash =
                vr_hash_string(vr_hash_string(hash, key), vr_trimmed(&local, value, strlen(value)));
    }
    return hash != 0 ? vr_format(scope, "%016" PRIx64, hash) : NULL;
}

static void put(struct vr_text *line, double value)
{
    vr_text_put(line, line->length > 0 ? "," : "");
    vr_text_number(line, value);
}

static void put_linear(struct vr_text *line, const struct vr_linear *linear)
{
    put(line, linear->constant);
    put(line, (double)linear->count);
    for (size_t i = 0; i < linear->count; i++) {
        put(line, (double)linear->coordinates[i] + 1);
        put(line, linear->weights[i]);
    }
}

static void put_variable(struct vr_text *line, const struct vr_variable_fit *variable)
{
    put(line, (double)variable->integrand + 1);
    put(line, (double)variable->count);
    put(line, (double)variable->partner_count);
    for (size_t i = 0; i < variable->partner_count; i++)
        put(line, (double)variable->partners[i] + 1);
    put_linear(line, &variable->proxy.shift);
    put_linear(line, &variable->proxy.log_scale);
    put_linear(line, &variable->proxy.scaled);
    put_linear(line, &variable->stretch);
}

static void put_statistic(struct vr_text *line, const struct vr_statistic_fit *statistic,
                          size_t coefficients)
{
    put(line, (double)statistic->subject + 1);
    put(line, statistic->probability);
    put(line, statistic->point);
    put(line, statistic->knot);
    put(line, statistic->reach);
    put(line, statistic->offset);
    put(line, statistic->slope);
    for (size_t j = 0; j < coefficients; j++)
        put(line, statistic->coefficients[j]);
}

int vr_statistic_fits_record(const struct vr_statistic_fits *fits,
                             const struct vr_coefficients *coefficients, struct vr_meta *document)
{
    VR_LOCAL(local, document->scope);
    struct vr_text line = {.scope = &local};

    vr_meta_set(document, "quantiles", fits->quantiles);
    for (size_t v = 0; v < fits->count; v++) {
        const struct vr_variable_fit *variable = &fits->variables[v];

        line.length = 0;
        put_variable(&line, variable);
        vr_meta_add(document, VARIABLE_KEY, "%s", vr_text_string(&line));
        for (size_t s = 0; s < variable->count; s++) {
            const struct vr_statistic_fit *statistic = &variable->statistics[s];

            line.length = 0;
            put_statistic(&line, statistic,
                          vr_stored_fits(&coefficients->folds) *
                              vr_own_count(variable, statistic->kind));
            vr_statistic_record(document, &statistic->outcome);
            vr_meta_add(document, FIT_KEY, "%s", vr_text_string(&line));
        }
    }
    vr_meta_set(document, HASH_KEY, hash_lines(document, &local));
    return vr_check_memory(&local);
}

struct reading {
    const struct vr_draws *draws;
    size_t stored_fits, shown;
    const struct vr_outcome *outcomes;
    struct vr_strings lines; /* of the statistics' numbers */
    size_t done;
    struct vr_text padded;
    const char *at; /* NULL once anything is amiss; all that is then read is 0 */
    struct vr_scope *scope;
};

static void start_line(struct reading *reading, const char *line)
{
    reading->padded.length = 0;
    vr_text_printf(&reading->padded, ",%s", line);
    vr_text_add(&reading->padded, (const char[VR_SCAN_SLACK]){0}, VR_SCAN_SLACK);
    reading->at = vr_check_memory(reading->scope) == 0 ? reading->padded.bytes : NULL;
}

static bool ended_well(const struct reading *reading)
{
    return reading->at != NULL && *reading->at == '\0';
}

static double take(struct reading *reading)
{
    double value = 0;

    if (reading->at != NULL)
        reading->at = *reading->at == ',' ? vr_scan_double(reading->at + 1, &value) : NULL;
    if (!isfinite(value))
        reading->at = NULL;
    return reading->at != NULL ? value : 0;
}

/* One of `choices` whole numbers from `first`, less that. */
static size_t take_place(struct reading *reading, size_t first, size_t choices)
{
    double value = take(reading) - (double)first;

    if (value < 0 || value >= (double)choices || value != floor(value))
        reading->at = NULL;
    return reading->at != NULL ? (size_t)value : 0;
}

static void take_linear(struct reading *reading, struct vr_linear *linear)
{
    linear->constant = take(reading);
    linear->count = take_place(reading, 0, VR_MOST_TERMS + 1);
    linear->coordinates = VR_NEW(reading->scope, size_t, linear->count);
    linear->weights = VR_NEW(reading->scope, double, linear->count);
    for (size_t i = 0; vr_check_memory(reading->scope) == 0 && i < linear->count; i++) {
        linear->coordinates[i] = take_place(reading, 1, reading->draws->roles.state.count);
        linear->weights[i] = take(reading);
    }
}

static bool read_statistic(struct reading *reading, const struct vr_variable_fit *variable,
                           struct vr_statistic_fit *statistic)
{
    const char *title = reading->outcomes[reading->done].formula;

    statistic->outcome = reading->outcomes[reading->done];
    statistic->kind = vr_equal(title, VR_SD)          ? VR_OF_SPREAD
                      : vr_equal(title, VR_THRESHOLD) ? VR_OF_THRESHOLD
                                                      : VR_OF_QUANTILE;
    start_line(reading, reading->lines.items[reading->done++]);
    statistic->subject = take_place(reading, 1, reading->draws->integrands.count);
    statistic->probability = take(reading);
    statistic->point = take(reading);
    statistic->knot = take(reading);
    statistic->reach = take(reading);
    statistic->offset = take(reading);
    statistic->slope = take(reading);

    size_t count = reading->stored_fits * vr_own_count(variable, statistic->kind);
    statistic->coefficients = VR_NEW(reading->scope, double, count);
    for (size_t j = 0; statistic->coefficients != NULL && j < count; j++)
        statistic->coefficients[j] = take(reading);
    return ended_well(reading) && statistic->subject < reading->shown &&
           (statistic->kind == VR_OF_THRESHOLD || statistic->subject == variable->integrand);
}

static bool read_variable(struct reading *reading, const char *line,
                          struct vr_variable_fit *variable)
{
    size_t q = reading->draws->integrands.count;

    start_line(reading, line);
    variable->integrand = take_place(reading, 1, q);
    variable->count = take_place(reading, 0, reading->lines.count - reading->done + 1);
    variable->partner_count = take_place(reading, 0, VR_MOST_PARTNERS + 1);
    for (size_t i = 0; i < variable->partner_count; i++)
        variable->partners[i] = take_place(reading, 1, q);
    take_linear(reading, &variable->proxy.shift);
    take_linear(reading, &variable->proxy.log_scale);
    take_linear(reading, &variable->proxy.scaled);
    take_linear(reading, &variable->stretch);
    variable->statistics = VR_NEW(reading->scope, struct vr_statistic_fit, variable->count);

    bool sound = ended_well(reading) && vr_check_memory(reading->scope) == 0;
    for (size_t s = 0; sound && s < variable->count; s++)
        sound = read_statistic(reading, variable, &variable->statistics[s]);
    return sound;
}

int vr_statistic_fits_read(struct vr_statistic_fits *fits, const struct vr_origin *document,
                           const struct vr_coefficients *coefficients, struct vr_draws *draws)
{
    VR_LOCAL(local, draws->scope);
    const struct vr_meta *meta = &document->meta;
    struct vr_strings variables = vr_meta_all(meta, VARIABLE_KEY, &local);
    const char *hash = hash_lines(meta, &local);
    size_t outcomes = 0;
    struct reading reading = {.draws = draws,
                              .stored_fits = vr_stored_fits(&coefficients->folds),
                              .shown = vr_shown_integrands(&draws->integrands),
                              .outcomes = vr_statistics_read(meta, &outcomes, draws->scope),
                              .lines = vr_meta_all(meta, FIT_KEY, &local),
                              .padded.scope = &local,
                              .scope = draws->scope};
    bool sound = reading.outcomes != NULL && outcomes == reading.lines.count &&
                 (hash == NULL || vr_meta_is(meta, HASH_KEY, hash));

    *fits = (struct vr_statistic_fits){
        .quantiles = vr_meta_get(meta, "quantiles"),
        .variables = VR_NEW(draws->scope, struct vr_variable_fit, variables.count),
        .count = variables.count};
    for (size_t v = 0; sound && fits->variables != NULL && v < fits->count; v++)
        sound = read_variable(&reading, variables.items[v], &fits->variables[v]) &&
                (v == 0 || fits->variables[v - 1].integrand < fits->variables[v].integrand);
    if (vr_check_memory(&local) != 0)
        return -1;
    return sound ? 0
                 : vr_fail(&local,
                           "%s: the coefficients are damaged: their '# statistic' lines have been "
                           "changed; run vr-fit again",
                           document->name);
}
