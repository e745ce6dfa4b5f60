#include "chain/stan/expression.h"

#include <math.h>

#include "base/number.h"

/* In postfix order. With neither a sign nor a function, it pushes a reference or else its value. */
struct vr_stan_step {
    char sign;
    double (*function)(double);
    size_t reference;
    double value;
};

#define WHOLE_DIVISION '%'

/* As much of a type as changes the meaning of an operator. */
enum type { REFUSED = -1, INTEGER, REAL, CONTAINER };

struct parser {
    struct vr_stan_expression *expression;
    const struct vr_token *at, *end;
    const struct vr_names *parameters;
    const size_t *ranks;
    struct vr_scope *scope;
};

static double negate(double x)
{
    return -x;
}

static double invert(double x)
{
    return 1 / x;
}

static double square(double x)
{
    return x * x;
}

static const struct {
    const char *name;
    double (*function)(double); /* NULL for a constant */
    double value;
} FUNCTIONS[] = {
    {"exp", exp, 0},
    {"log", log, 0},
    {"log10", log10, 0},
    {"sqrt", sqrt, 0},
    {"square", square, 0},
    {"inv", invert, 0},
    {"pi", NULL, M_PI},
    {"e", NULL, M_E},
    {"sqrt2", NULL, M_SQRT2},
    {"positive_infinity", NULL, INFINITY},
    {"negative_infinity", NULL, -INFINITY},
};

/* There is room, as no token makes more than one step. */
static void add_step(struct parser *parser, struct vr_stan_step step)
{
    parser->expression->steps[parser->expression->step_count++] = step;
}

static bool take(struct parser *parser, const char *text)
{
    return parser->at < parser->end && vr_token_take(&parser->at, text);
}

static enum type refuse(const struct parser *parser)
{
    return vr_unsuited(parser->scope, "has '%s' where --stan reads only plain arithmetic",
                       parser->at->text);
}

static enum type read_numeral(struct parser *parser)
{
    struct vr_text digits = {.scope = parser->scope};
    struct vr_stan_step step = {.reference = VR_NONE};

    for (const char *at = parser->at->text; *at != '\0'; at++)
        vr_text_add(&digits, at, *at != '_');
    if (!vr_parse_double(vr_text_string(&digits), &step.value))
        return refuse(parser);
    add_step(parser, step);
    return strpbrk(parser->at++->text, ".eE") == NULL ? INTEGER : REAL;
}

static enum type read_reference(struct parser *parser, const char *name)
{
    struct vr_stan_expression *expression = parser->expression;
    struct vr_stan_reference reference = {.parameter = vr_names_find(parser->parameters, name)};

    if (reference.parameter == VR_NONE)
        return vr_unsuited(parser->scope, "uses %s, whose value is not in the draws", name);

    size_t rank = parser->ranks[reference.parameter], index;
    while (take(parser, "[")) {
        do {
            if (reference.index_count == rank || !vr_parse_count(parser->at->text, &index) ||
                index == 0)
                return vr_unsuited(parser->scope, "picks from %s by other than a number", name);
            reference.indices[reference.index_count++] = index - 1;
            parser->at++;
        } while (take(parser, ","));
        if (!take(parser, "]"))
            return refuse(parser);
    }
    if (reference.index_count > 0 && reference.index_count < rank)
        return vr_unsuited(parser->scope, "uses a slice of %s", name);
    add_step(parser, (struct vr_stan_step){.reference = expression->reference_count});
    expression->references[expression->reference_count++] = reference;
    return reference.index_count == rank ? REAL : CONTAINER;
}

// NOLINTBEGIN(misc-no-recursion): the tokens are few
static enum type read_sum(struct parser *parser);

static enum type read_bracketed(struct parser *parser)
{
    enum type type = read_sum(parser);

    return type == REFUSED || take(parser, ")") ? type : refuse(parser);
}

static enum type read_call(struct parser *parser, const char *name)
{
    for (size_t i = 0; i < VR_LENGTH(FUNCTIONS); i++) {
        if (!vr_equal(FUNCTIONS[i].name, name))
            continue;

        enum type type = FUNCTIONS[i].function != NULL ? read_bracketed(parser)
                         : take(parser, ")")           ? REAL
                                                       : refuse(parser);
        add_step(parser, (struct vr_stan_step){.function = FUNCTIONS[i].function,
                                               .reference = VR_NONE,
                                               .value = FUNCTIONS[i].value});
        return type == INTEGER ? REAL : type;
    }
    return vr_unsuited(parser->scope, "calls %s(), which --stan does not know", name);
}

static enum type read_operand(struct parser *parser)
{
    if (take(parser, "("))
        return read_bracketed(parser);
    if (parser->at->kind == VR_NUMERAL)
        return read_numeral(parser);
    if (parser->at->kind != VR_WORD)
        return refuse(parser);

    const char *name = parser->at++->text;
    return take(parser, "(") ? read_call(parser, name) : read_reference(parser, name);
}

static enum type combine(struct parser *parser, char sign, enum type left, enum type right)
{
    if (right == REFUSED)
        return REFUSED;

    enum type type = left > right ? left : right;
    add_step(parser, (struct vr_stan_step){
                         .sign = (char)(sign == '/' && type == INTEGER ? WHOLE_DIVISION : sign)});
    return sign == '^' && type == INTEGER ? REAL : type;
}

/* A power binds tighter than a sign before it, and groups to the right. */
static enum type read_factor(struct parser *parser)
{
    bool minus = take(parser, "-"), signed_ = minus || take(parser, "+");
    enum type type = signed_ ? read_factor(parser) : read_operand(parser);

    if (minus)
        add_step(parser, (struct vr_stan_step){.function = negate});
    if (type == REFUSED || signed_ || !take(parser, "^"))
        return type;
    return combine(parser, '^', type, read_factor(parser));
}

static enum type read_product(struct parser *parser)
{
    enum type type = read_factor(parser);

    while (type != REFUSED) {
        bool elementwise = take(parser, "."), times = take(parser, "*");

        if (!times && !take(parser, "/"))
            return elementwise ? refuse(parser) : type;

        enum type right = read_factor(parser);
        if (type == CONTAINER && right == CONTAINER && !elementwise)
            return vr_unsuited(parser->scope, "uses matrix algebra");
        type = combine(parser, times ? '*' : '/', type, right);
    }
    return type;
}

static enum type read_sum(struct parser *parser)
{
    enum type type = read_product(parser);

    while (type != REFUSED) {
        bool plus = take(parser, "+");

        if (!plus && !take(parser, "-"))
            break;
        type = combine(parser, plus ? '+' : '-', type, read_product(parser));
    }
    return type;
}
// NOLINTEND(misc-no-recursion)

int vr_stan_expression_read(struct vr_stan_expression *expression, const struct vr_token *first,
                            const struct vr_token *end, const struct vr_names *parameters,
                            const size_t *ranks, struct vr_scope *scope)
{
    size_t length = (size_t)(end - first);
    struct parser parser = {.expression = expression,
                            .at = first,
                            .end = end,
                            .parameters = parameters,
                            .ranks = ranks,
                            .scope = scope};

    if (length > VR_MOST_STAN_STEPS)
        return vr_unsuited(scope, "is too long");
    *expression = (struct vr_stan_expression){
        .steps = VR_NEW(scope, struct vr_stan_step, length),
        .references = VR_NEW(scope, struct vr_stan_reference, length),
    };
    if (vr_check_memory(scope) != 0 || read_sum(&parser) == REFUSED)
        return -1;
    return parser.at == end ? 0 : refuse(&parser);
}

static double operate(char sign, double a, double b)
{
    switch (sign) {
    case '+':
        return a + b;
    case '-':
        return a - b;
    case '*':
        return a * b;
    case '/':
        return a / b;
    case WHOLE_DIVISION:
        return trunc(a / b);
    default:
        return pow(a, b);
    }
}

double vr_stan_expression_value(const struct vr_stan_expression *expression,
                                const double *const *inputs, size_t row, double fallback)
{
    double stack[VR_MOST_STAN_STEPS], top = fallback;
    size_t depth = 0;

    for (size_t i = 0; i < expression->step_count; i++) {
        const struct vr_stan_step *step = &expression->steps[i];

        if (step->function != NULL) {
            top = step->function(top);
        } else if (step->sign != 0 && depth > 0) {
            top = operate(step->sign, stack[--depth], top);
        } else {
            stack[depth++] = top;
            top = step->reference != VR_NONE ? inputs[step->reference][row] : step->value;
        }
    }
    return top;
}
