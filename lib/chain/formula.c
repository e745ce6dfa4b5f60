/*
 * Column names can be anything, so they never reach muparser: each is replaced by a short symbol,
 * and the positions in its messages are mapped back.
 */
#include "chain/formula.h"

#include <ctype.h>
#include <math.h>
#include <muParserDLL.h>
#include <string.h>

#include "base/list.h"
#include "base/nearest.h"
#include "base/number.h"

enum { LONGEST_FORMULA = 10000, DEEPEST_FORMULA = 200 };

static double normal_probability(double x)
{
    return erfc(-x * M_SQRT1_2) / 2;
}

static double logistic(double x)
{
    return 1 / (1 + exp(-x));
}

static double logit(double p)
{
    return log(p) - log1p(-p);
}

/* lgamma() sets a global. */
static double log_gamma(double x)
{
    int sign;

    return lgamma_r(x, &sign);
}

/* muparser's own are textbook formulas, which lose digits or overflow; these replace them. */
static const struct {
    const char *name;
    double (*function)(double);
} functions[] = {
    {"log", log},         {"log1p", log1p}, {"expm1", expm1}, {"lgamma", log_gamma},
    {"floor", floor},     {"ceil", ceil},   {"erf", erf},     {"pnorm", normal_probability},
    {"plogis", logistic}, {"logit", logit}, {"asinh", asinh}, {"acosh", acosh},
    {"atanh", atanh},     {"rint", rint},   {"log2", log2},   {"abs", fabs},
};

static const char *const built_in[] = {
    "sin",   "cos", "tan", "asin", "acos", "atan", "atan2", "sinh", "cosh", "tanh",
    "log10", "ln",  "exp", "sqrt", "sign", "min",  "max",   "sum",  "avg",  "pow",
};

static const char *const rough_functions[] = {"abs",  "sign", "floor", "ceil",
                                              "rint", "min",  "max",   NULL};

struct translation {
    const char *text;
    const struct vr_names *names;
    struct vr_formula *formula;
    struct vr_text result;
    size_t *positions; /* in `text`, of each byte of the result */
    bool logical;      /* it has && or ||, whose constant operands muparser cuts to integers */
    struct operand {
        size_t input; /* or VR_NONE for a constant, which muparser is not to fold */
        double constant;
    } * operands;
    size_t operand_count;
    struct vr_scope *scope;
};

static int fail_at(const struct translation *translation, size_t position, const char *cause)
{
    return vr_fail(translation->scope, "in the formula '%.200s', at position %zu: %s",
                   translation->text, position + 1, cause);
}

static bool is_word_byte(char c)
{
    return isalnum((unsigned char)c) || c == '_' || c == '.' || (c & 0x80) != 0;
}

static int emit(struct translation *translation, const char *at, const char *piece, size_t length)
{
    struct vr_text *result = &translation->result;

    if (VR_RESERVE(result->scope, translation->positions, result->length + length + 2) != 0)
        return -1;
    if (result->length > 0 && is_word_byte(result->bytes[result->length - 1]) &&
        is_word_byte(*piece))
        vr_text_put(result, " ");
    for (size_t i = 0; i <= length; i++)
        translation->positions[result->length + i] =
            (size_t)(at - translation->text) + (i == length);
    vr_text_add(result, piece, length);
    return vr_check_memory(result->scope);
}

/* Two bytes for the first 676, since muparser takes only twice the bytes of LONGEST_FORMULA. */
static const char *symbol(size_t operand, struct vr_scope *scope)
{
    enum { LETTERS = 26 };
    struct vr_text text = {.scope = scope};

    for (; operand > 0 || text.length < 2; operand /= LETTERS)
        vr_text_printf(&text, "%c", 'A' + (int)(operand % LETTERS));
    return vr_text_string(&text);
}

static int emit_operand(struct translation *translation, const char *at, struct operand operand)
{
    struct vr_scope *local = translation->result.scope;
    size_t i = 0;

    while (i < translation->operand_count &&
           (translation->operands[i].input != operand.input ||
            translation->operands[i].constant != operand.constant))
        i++;
    if (VR_RESERVE(local, translation->operands, i + 1) != 0)
        return -1;
    translation->operands[i] = operand;
    translation->operand_count = vr_max(translation->operand_count, i + 1);

    const char *name = symbol(i, local);
    return emit(translation, at, name, strlen(name));
}

/* A number, pi, or an operator. */
static int emit_literal(struct translation *translation, const char *at, size_t length)
{
    const char *literal = vr_trimmed(translation->result.scope, at, length);
    struct operand operand = {.input = VR_NONE, .constant = M_PI};

    if (translation->logical &&
        (vr_equal(literal, "pi") || vr_parse_double(literal, &operand.constant)))
        return emit_operand(translation, at, operand);
    return emit(translation, at, at, length);
}

static int emit_variable(struct translation *translation, const char *at, const char *name)
{
    struct vr_formula *formula = translation->formula;
    struct vr_scope *local = translation->result.scope;
    size_t place = vr_names_find(translation->names, name), input = 0;

    if (place == VR_NONE)
        return fail_at(translation, (size_t)(at - translation->text),
                       vr_format(local, "nothing is named '%s'; %s", name,
                                 vr_suggest(name, &translation->names->list, local)));
    while (input < formula->input_count && formula->inputs[input] != place)
        input++;
    if (VR_RESERVE(translation->scope, formula->inputs, input + 1) != 0)
        return -1;
    formula->inputs[input] = place;
    formula->input_count = vr_max(formula->input_count, input + 1);
    return emit_operand(translation, at, (struct operand){.input = input});
}

struct vr_strings vr_formula_functions(struct vr_scope *scope)
{
    struct vr_strings names = {.scope = scope};

    for (size_t i = 0; i < VR_LENGTH(functions); i++)
        vr_strings_add(&names, functions[i].name);
    for (size_t i = 0; i < VR_LENGTH(built_in); i++)
        vr_strings_add(&names, built_in[i]);
    return names;
}

static int emit_function(struct translation *translation, const char *at, const char *name)
{
    struct vr_scope *local = translation->result.scope;
    struct vr_strings known = vr_formula_functions(local);

    if (vr_choose("function", name, &known, local) == VR_NONE)
        return fail_at(translation, (size_t)(at - translation->text), local->context->message);
    translation->formula->rough |= vr_among(name, rough_functions);
    return emit(translation, at, name, strlen(name));
}

static size_t word_length(const char *at)
{
    const char *end = at;

    while (is_word_byte(*end))
        end++;
    while (end > at && *end == '[' && strchr(end, ']') != NULL)
        end = strchr(end, ']') + 1;
    return (size_t)(end - at);
}

/* Each translate_ function takes the token at `at` and returns its end, or NULL. */
static const char *translate_word(struct translation *translation, const char *at)
{
    size_t length = word_length(at), gap = strspn(at + length, " ");
    const char *word = vr_trimmed(translation->result.scope, at, length);
    bool call = at[length + gap] == '(';
    bool constant = vr_equal(word, "pi") && vr_names_find(translation->names, word) == VR_NONE;
    int status = call       ? emit_function(translation, at, word)
                 : constant ? emit_literal(translation, at, length)
                            : emit_variable(translation, at, word);

    return status != 0 ? NULL : at + length + gap;
}

static const char *translate_quoted(struct translation *translation, const char *at)
{
    struct vr_text name = {.scope = translation->result.scope};
    const char *end = vr_list_scan_quoted(at, &name);

    if (end == NULL)
        fail_at(translation, (size_t)(at - translation->text), "this backquote is not closed");
    return end == NULL || emit_variable(translation, at, vr_text_string(&name)) != 0 ? NULL : end;
}

static const char *translate_other(struct translation *translation, const char *at)
{
    size_t length = strspn(at, "0123456789."), position = (size_t)(at - translation->text);

    if (length > 0 && (at[length] | 0x20) == 'e') {
        length += at[length + 1] == '-' || at[length + 1] == '+' ? 2 : 1;
        length += strspn(at + length, "0123456789");
    }
    if (length == 0)
        length = strchr("<>!=", *at) != NULL && at[1] == '=' ? 2 : 1;
    translation->formula->rough |= strchr("<>=!&|?", *at) != NULL;
    if (*at == '=' && length == 1)
        fail_at(translation, position, "'=' would assign; write == to compare");
    else if (*at == '"')
        fail_at(translation, position, "a name goes in backquotes, not in quotes");
    else if (vr_starts_with(at, "**"))
        return emit(translation, at, "^", 1) != 0 ? NULL : at + 2;
    else if (emit_literal(translation, at, length) == 0)
        return at + length;
    return NULL;
}

static int translate(struct translation *translation)
{
    size_t depth = 0;

    if (strlen(translation->text) > LONGEST_FORMULA)
        return fail_at(translation, LONGEST_FORMULA, "it is too long; shorten it");
    translation->logical = strpbrk(translation->text, "&|") != NULL;
    for (const char *at = translation->text; *at != '\0';) {
        bool number = isdigit((unsigned char)at[*at == '.']);

        depth += *at == '(';
        depth -= *at == ')' && depth > 0;
        if (depth > DEEPEST_FORMULA || (*at == ',' && depth == 0))
            return fail_at(translation, (size_t)(at - translation->text),
                           depth > 0 ? "the brackets nest too deeply; simplify it"
                                     : "a comma outside brackets; give one formula");
        at = *at == '`'                       ? translate_quoted(translation, at)
             : !number && word_length(at) > 0 ? translate_word(translation, at)
                                              : translate_other(translation, at);
        if (at == NULL)
            return -1;
    }
    return translation->result.length > 0 ? 0 : fail_at(translation, 0, "it is empty");
}

/* muparser's own messages quote the translated text. */
static const char *explain(const char *message)
{
    if (strstr(message, "Missing paren") != NULL)
        return "a bracket is not closed";
    if (strstr(message, "end of") != NULL)
        return "it ends too soon";
    if (strstr(message, "parameters") != NULL)
        return "a function has the wrong number of arguments";
    if (strstr(message, "too long") != NULL)
        return "it is too long; shorten it";
    return "this cannot stand here; look for a missing or extra operator";
}

static int compile(const struct translation *translation)
{
    struct vr_formula *formula = translation->formula;
    muParserHandle_t parser = formula->parser;
    size_t next = formula->input_count; /* the constants follow the inputs */

    for (size_t i = 0; i < VR_LENGTH(functions); i++)
        mupDefineFun1(parser, functions[i].name, functions[i].function, 1);
    mupDefineFun2(parser, "pow", pow, 1);
    mupDefineConst(parser, "pi", M_PI);
    for (size_t i = 0; i < translation->operand_count; i++) {
        const struct operand *operand = &translation->operands[i];
        double *value = &formula->values[operand->input != VR_NONE ? operand->input : next++];

        *value = operand->constant;
        mupDefineVar(parser, symbol(i, translation->result.scope), value);
    }
    mupSetExpr(parser, translation->result.bytes);
    if (!mupError(parser)) {
        mupEval(parser);
        if (!mupError(parser))
            return 0;
    }

    size_t position = vr_min((size_t)mupGetErrorPos(parser), translation->result.length);
    return fail_at(translation, translation->positions[position], explain(mupGetErrorMsg(parser)));
}

struct vr_formula *vr_formula_parse(const char *text, const struct vr_names *names,
                                    struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct vr_formula *formula = VR_NEW(scope, struct vr_formula, 1);
    struct translation translation = {
        .text = text, .names = names, .formula = formula, .result.scope = &local, .scope = scope};

    if (formula == NULL || translate(&translation) != 0)
        return NULL;
    formula->values = VR_NEW(scope, double, translation.operand_count);
    if (formula->values == NULL)
        return NULL;
    formula->parser = mupCreate(muBASETYPE_FLOAT);
    if (vr_defer(scope, mupRelease, formula->parser) != 0 || compile(&translation) != 0)
        return NULL;
    return formula;
}

double vr_formula_value(const struct vr_formula *formula)
{
    /* A comparison would turn an unknown into a confident 0. */
    for (size_t i = 0; i < formula->input_count; i++)
        if (isnan(formula->values[i]))
            return formula->values[i];
    return mupEval(formula->parser);
}

double vr_formula_at(const struct vr_formula *formula, const double *point)
{
    for (size_t i = 0; i < formula->input_count; i++)
        formula->values[i] = point[formula->inputs[i]];
    return vr_formula_value(formula);
}
