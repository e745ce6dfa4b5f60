#include "model/design.h"

#include <math.h>
#include <strings.h>

#include "base/number.h"
#include "model/data.h"
#include "stats/series.h"

struct recipe {
    const char *response, *success;
    bool standardise, intercept;
    const struct vr_data *training;
};

/* 1 or 0 for the usual words, otherwise NaN. */
static double meaning(const char *word)
{
    static const char *const pairs[][2] = {
        {"no", "yes"},
        {"n", "y"},
        {"f", "t"},
        {"neg", "pos"},
        {"negative", "positive"},
        {"failure", "success"},
        {"absent", "present"},
    };

    for (size_t i = 0; i < VR_LENGTH(pairs); i++)
        for (size_t k = 0; k < 2; k++)
            if (strcasecmp(word, pairs[i][k]) == 0)
                return (double)k;
    return NAN;
}

/* The last column, passing over text that has too many values to be a response. */
static const struct vr_data_column *last_column(const struct vr_data *data)
{
    const struct vr_data_column *column = &data->columns[data->width - 1];

    while (column > data->columns && column->levels != NULL && column->levels->list.count != 2 &&
           (column->levels->list.count == 0 || isnan(meaning(column->levels->list.items[0]))))
        column--;
    return column;
}

static int code_words(const struct vr_data *data, const struct vr_data_column *response,
                      const char *success, double *outcomes, struct vr_scope *scope)
{
    const struct vr_strings *words = &response->levels->list;

    if (success != NULL && vr_names_find(response->levels, success) == VR_NONE)
        return vr_fail(scope, "%s: the response '%s' is never '%s'; correct -p success", data->path,
                       response->name, success);
    for (size_t r = 0; r < data->rows; r++) {
        const char *word =
            isnan(response->values[r]) ? "" : words->items[(size_t)response->values[r]];

        outcomes[r] = success != NULL && *word != '\0' ? vr_equal(word, success) : meaning(word);
        if (isnan(outcomes[r]))
            return vr_fail(scope,
                           "%s: in row %zu the response '%s' is '%s', which is neither yes nor no; "
                           "give -p success=VALUE, or -p response=NAME for another column",
                           data->path, r + 1, response->name, word);
    }
    return 0;
}

/* 0/1, -1/1 and 1/2 are the codings in use. */
static int code_numbers(const struct vr_data *data, const struct vr_data_column *response,
                        const struct recipe *recipe, double *outcomes, struct vr_scope *scope)
{
    const struct vr_data_column *trained =
        vr_data_column(recipe->training, recipe->response, scope);
    double yes = 1, no = 0;

    if (vr_data_check(data, response, scope) != 0)
        return -1;
    for (size_t r = 0; r < recipe->training->rows && trained->levels == NULL; r++) {
        yes = trained->values[r] == 2 ? 2 : yes;
        no = trained->values[r] == -1 ? -1 : no;
    }
    no = yes == 2 ? 1 : no;
    if (recipe->success != NULL && !vr_parse_double(recipe->success, &yes))
        return vr_misuse(scope, "the response '%s' holds numbers, so -p success must be one",
                         response->name);
    for (size_t r = 0; r < data->rows; r++) {
        outcomes[r] = response->values[r] == yes;
        if (recipe->success == NULL && response->values[r] != yes && response->values[r] != no)
            return vr_fail(scope,
                           "%s: in row %zu the response '%s' is %g, where it should be %g or %g; "
                           "name the right column with -p response=NAME",
                           data->path, r + 1, response->name, response->values[r], no, yes);
    }
    return 0;
}

static int fill_covariate(const struct vr_data *data, const char *name, const struct recipe *recipe,
                          const double *outcomes, double *values, struct vr_scope *scope)
{
    const struct vr_data *training = recipe->training;
    const struct vr_data_column *column = vr_data_column(data, name, scope);
    const double *trained = vr_data_column(training, name, scope)->values;
    double mean = 0, sd = 1;

    if (column == NULL || vr_data_check(data, column, scope) != 0)
        return -1;
    if (vr_is_constant(trained, training->rows) && (recipe->standardise || recipe->intercept))
        return vr_fail(scope,
                       "%s: the covariate '%s' is constant; remove it, or give -p intercept=0 -p "
                       "standardise=0",
                       training->path, name);
    if (recipe->standardise) {
        mean = vr_mean(trained, NULL, training->rows);
        sd = sqrt(vr_variance(trained, NULL, training->rows, mean));
    }
    for (size_t r = 0; r < data->rows; r++)
        values[r] = (2 * outcomes[r] - 1) * (column->values[r] - mean) / sd;
    return 0;
}

static int make_cases(const struct vr_data *data, const struct recipe *recipe,
                      const struct vr_strings *names, struct vr_cases *cases,
                      struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    const struct vr_data_column *response = vr_data_column(data, recipe->response, scope);
    double *outcomes = VR_NEW(&local, double, data->rows);

    *cases = (struct vr_cases){.values = VR_NEW(scope, double, data->rows * names->count),
                               .rows = data->rows};
    if (response == NULL || vr_check_memory(scope) != 0 ||
        (response->levels != NULL ? code_words(data, response, recipe->success, outcomes, scope)
                                  : code_numbers(data, response, recipe, outcomes, scope)) != 0)
        return -1;
    for (size_t r = 0; recipe->intercept && r < data->rows; r++)
        cases->values[r] = 2 * outcomes[r] - 1;
    for (size_t j = recipe->intercept; j < names->count; j++)
        if (fill_covariate(data, names->items[j], recipe, outcomes, cases->values + j * data->rows,
                           scope) != 0)
            return -1;
    return 0;
}

static bool counts_rows(const double *values, size_t rows)
{
    for (size_t r = 1; r < rows; r++)
        if (values[r] != values[r - 1] + 1)
            return false;
    return rows >= 10 && (values[0] == 0 || values[0] == 1);
}

static void list_coefficients(const struct recipe *recipe, struct vr_strings *names)
{
    const struct vr_data *data = recipe->training;

    if (recipe->intercept)
        vr_strings_add(names, "intercept");
    for (size_t j = 0; j < data->width; j++) {
        const struct vr_data_column *column = &data->columns[j];

        if (vr_equal(column->name, recipe->response))
            continue;
        if (column->levels == NULL && counts_rows(column->values, data->rows))
            vr_note(names->scope,
                    "%s: column '%s' counts the rows, and is taken for a covariate; remove it if "
                    "it is a label",
                    data->path, column->name);
        if (column->levels == NULL)
            vr_strings_add(names, vr_format(names->scope, "%s", column->name));
        else
            vr_note(names->scope,
                    "%s: column '%s' holds text and is left out; code it as numbers to use it",
                    data->path, column->name);
    }
}

int vr_design_read(const struct vr_target_request *request, struct vr_design *design,
                   struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    const struct vr_meta *settings = &request->settings;
    const char *test_path = vr_meta_get(settings, "test");
    struct recipe recipe = {
        .response = vr_meta_get(settings, "response"),
        .success = vr_meta_get(settings, "success"),
        .standardise = true,
        .intercept = true,
    };

    *design = (struct vr_design){.names.scope = scope};
    if (request->data == NULL)
        return vr_misuse(scope, "the %s target needs data; give -D FILE", request->name);
    if (vr_meta_flag(settings, "standardise", &recipe.standardise, scope) != 0 ||
        vr_meta_flag(settings, "intercept", &recipe.intercept, scope) != 0 ||
        (recipe.training = vr_data_read(request->data, &local)) == NULL)
        return -1;
    if (recipe.response == NULL)
        recipe.response = last_column(recipe.training)->name;
    list_coefficients(&recipe, &design->names);
    if (design->names.count == 0)
        return vr_fail(scope, "%s: there is no covariate and no intercept; give one",
                       request->data);
    if (make_cases(recipe.training, &recipe, &design->names, &design->training, scope) != 0)
        return -1;
    if (test_path == NULL)
        return 0;

    const struct vr_data *test = vr_data_read(test_path, &local);
    return test == NULL ? -1 : make_cases(test, &recipe, &design->names, &design->test, scope);
}
