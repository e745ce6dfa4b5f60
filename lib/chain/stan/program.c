#include "chain/stan/program.h"

#include "base/number.h"

#define USE_DIAGNOSTICS "run Stan with a diagnostic_file for each chain, and give those as well"

static const struct type {
    const char *name;
    size_t rank;
    enum vr_stan_order order;
} TYPES[] = {
    {"real", 0, VR_UNORDERED},       {"vector", 1, VR_UNORDERED},
    {"row_vector", 1, VR_UNORDERED}, {"matrix", 2, VR_UNORDERED},
    {"ordered", 1, VR_ORDERED},      {"positive_ordered", 1, VR_POSITIVE_ORDERED},
};

static const char *const KEYWORDS[VR_STAN_CONSTRAINTS] = {"lower", "upper", "offset", "multiplier"};

struct parser {
    struct vr_stan_program *program;
    const struct vr_token *at;
    struct vr_names names; /* of the parameters so far */
    size_t *ranks;
    struct vr_scope *scope;
};

struct axes {
    size_t count, sizes[VR_MOST_STAN_AXES];
};

static int lost_include(const struct vr_token *token, struct vr_scope *scope)
{
    return vr_fail(scope,
                   "%s: the included file %s is not there; put it there, or put its text in a copy "
                   "of the program",
                   vr_token_place(token, scope), token->text);
}

static int unexpected(const struct parser *parser, const char *wanted)
{
    const char *quote = parser->at->kind == VR_LAST_TOKEN ? "" : "'";

    return vr_fail(
        parser->scope, "%s: %s should come before %s%s%s; give the program that Stan compiled",
        vr_token_place(parser->at, parser->scope), wanted, quote, parser->at->text, quote);
}

static int expect(struct parser *parser, const char *symbol)
{
    return vr_token_take(&parser->at, symbol)
               ? 0
               : unexpected(parser, vr_format(parser->scope, "'%s'", symbol));
}

static int add_axis(const struct parser *parser, struct axes *axes, size_t size)
{
    if (axes->count == VR_MOST_STAN_AXES)
        return vr_fail(parser->scope, "%s: --stan reads at most %d dimensions; " USE_DIAGNOSTICS,
                       vr_token_place(parser->at, parser->scope), VR_MOST_STAN_AXES);
    axes->sizes[axes->count++] = size;
    return 0;
}

/* Any sizes in square brackets that come next. */
static int read_axes(struct parser *parser, struct axes *axes)
{
    if (!vr_token_take(&parser->at, "["))
        return 0;
    do {
        const struct vr_token *end = vr_token_seek(parser->at, ",;");
        size_t size;

        if (end == parser->at)
            return unexpected(parser, "a size");
        if (end != parser->at + 1 || !vr_parse_count(parser->at->text, &size))
            size = VR_NONE;
        if (add_axis(parser, axes, size) != 0)
            return -1;
        parser->at = end;
    } while (vr_token_take(&parser->at, ","));
    return expect(parser, "]");
}

static int read_constraint(struct parser *parser, struct vr_stan_parameter *parameter)
{
    struct vr_context *context = parser->scope->context;
    size_t which = 0;

    while (which < VR_STAN_CONSTRAINTS && !vr_token_take(&parser->at, KEYWORDS[which]))
        which++;
    if (which == VR_STAN_CONSTRAINTS)
        return unexpected(parser, "lower, upper, offset or multiplier");
    if (expect(parser, "=") != 0)
        return -1;

    const struct vr_token *first = parser->at;
    parser->at = vr_token_seek(first, ",>;");
    if (vr_stan_expression_read(&parameter->constraints[which], first, parser->at, &parser->names,
                                parser->ranks, parser->scope) == 0)
        return 0;
    if (context->fault != VR_UNSUITED)
        return -1;
    parameter->refusal =
        vr_format(parser->scope,
                  "has a%s %s%s that %s; write its value in a copy of the program, "
                  "or " USE_DIAGNOSTICS,
                  which == VR_UPPER || which == VR_OFFSET ? "n" : "", KEYWORDS[which],
                  which <= VR_UPPER ? " bound" : "", context->message);
    return 0;
}

static int read_constraints(struct parser *parser, struct vr_stan_parameter *parameter)
{
    if (!vr_token_take(&parser->at, "<"))
        return 0;
    do {
        if (read_constraint(parser, parameter) != 0)
            return -1;
    } while (vr_token_take(&parser->at, ","));
    return expect(parser, ">");
}

/* A type without its `array`, and the sizes that belong to it. */
static int read_type(struct parser *parser, struct vr_stan_parameter *parameter, struct axes *axes)
{
    if (parser->at->kind != VR_WORD)
        return unexpected(parser, "a type");

    const char *name = parser->at++->text;
    if (vr_token_take(&parser->at, "(")) { /* a tuple */
        parser->at = vr_token_seek(parser->at, ";");
        if (expect(parser, ")") != 0)
            return -1;
    }
    if (read_constraints(parser, parameter) != 0 || read_axes(parser, axes) != 0)
        return -1;
    for (size_t i = 0; i < VR_LENGTH(TYPES); i++)
        if (vr_equal(TYPES[i].name, name)) {
            parameter->order = TYPES[i].order;
            parameter->matrix = TYPES[i].rank == 2;
            return axes->count == TYPES[i].rank
                       ? 0
                       : unexpected(parser, vr_format(parser->scope, "the %zu sizes of a %s",
                                                      TYPES[i].rank, name));
        }
    parameter->refusal = vr_format(
        parser->scope, "is of type %s, which --stan cannot transform; " USE_DIAGNOSTICS, name);
    return 0;
}

/* A name, with the sizes of its array after it if the syntax is the old one. */
static int read_name(struct parser *parser, struct vr_stan_parameter parameter, struct axes axes,
                     const struct axes *of_type)
{
    struct vr_stan_program *program = parser->program;
    struct vr_scope *scope = parser->scope;

    if (parser->at->kind != VR_WORD || vr_names_find(&parser->names, parser->at->text) != VR_NONE)
        return unexpected(parser, "a new name");
    parameter.place = vr_token_place(parser->at, scope);
    parameter.name = parser->at++->text;
    if (read_axes(parser, &axes) != 0)
        return -1;
    for (size_t k = 0; k < of_type->count; k++)
        if (add_axis(parser, &axes, of_type->sizes[k]) != 0)
            return -1;
    parameter.rank = axes.count;
    memcpy(parameter.sizes, axes.sizes, sizeof axes.sizes);
    if (VR_RESERVE(scope, program->parameters, program->count + 1) != 0 ||
        VR_RESERVE(scope, parser->ranks, program->count + 1) != 0)
        return -1;
    parser->ranks[program->count] = parameter.rank;
    program->parameters[program->count++] = parameter;
    return vr_names_add(&parser->names, parameter.name);
}

static int read_declaration(struct parser *parser)
{
    struct vr_stan_parameter parameter = {0};
    struct axes of_array = {0}, of_type = {0};

    if ((vr_token_take(&parser->at, "array") && read_axes(parser, &of_array) != 0) ||
        read_type(parser, &parameter, &of_type) != 0)
        return -1;
    do {
        if (read_name(parser, parameter, of_array, &of_type) != 0)
            return -1;
    } while (vr_token_take(&parser->at, ","));
    return expect(parser, ";");
}

static int read_block(struct parser *parser)
{
    for (const struct vr_token *at = parser->at, *end = vr_token_seek(at, ""); at < end; at++)
        if (at->kind == VR_LOST_INCLUDE)
            return lost_include(at, parser->scope);
    while (!vr_token_take(&parser->at, "}"))
        if (!vr_token_take(&parser->at, ";") && read_declaration(parser) != 0)
            return -1;
    return 0;
}

/* Go past "parameters {". Other blocks are stepped over whole, with whatever they include. */
static int find_block(struct parser *parser)
{
    const struct vr_token *lost = NULL;

    while (parser->at->kind != VR_LAST_TOKEN) {
        bool transformed = vr_token_take(&parser->at, "transformed");

        if (vr_token_take(&parser->at, "parameters")) {
            if (!transformed)
                return expect(parser, "{");
        } else if (vr_token_take(&parser->at, "{")) {
            parser->at = vr_token_seek(parser->at, "");
            if (expect(parser, "}") != 0)
                return -1;
        } else if (!transformed) {
            lost = parser->at->kind == VR_LOST_INCLUDE ? parser->at : lost;
            parser->at++;
        }
    }
    return lost != NULL ? lost_include(lost, parser->scope) : 0;
}

static const char *find_dropping(const struct vr_token *at, struct vr_scope *scope)
{
    for (; at->kind != VR_LAST_TOKEN; at++)
        if (vr_equal(at->text, "~") || vr_ends_with(at->text, "_lupdf") ||
            vr_ends_with(at->text, "_lupmf"))
            return vr_token_place(at, scope);
    return NULL;
}

int vr_stan_program_read(struct vr_stan_program *program, const char *path, struct vr_scope *scope)
{
    struct parser parser = {.program = program,
                            .at = vr_stan_tokens(path, scope),
                            .names.list.scope = scope,
                            .scope = scope};

    if (parser.at == NULL)
        return -1;
    *program =
        (struct vr_stan_program){.name = path, .drops_constants = find_dropping(parser.at, scope)};
    if (find_block(&parser) != 0 || (parser.at->kind != VR_LAST_TOKEN && read_block(&parser) != 0))
        return -1;
    if (program->count == 0)
        return vr_fail(scope, "%s: it declares no parameters; give the Stan program of this run",
                       path);
    return vr_check_memory(scope);
}
