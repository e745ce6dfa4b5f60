#include "chain/stan/tokens.h"

#include <ctype.h>
#include <string.h>
#include <sys/stat.h>

#include "io/text/source.h"

enum { MOST_FILES = 200, MOST_TOKENS = 1000000 };

#define DIGITS "0123456789_"
#define LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
#define INCLUDE "#include"

struct open_file {
    struct vr_source *source;
    const char *rest; /* of its current line */
    size_t comment;   /* the line on which an open comment began, or 0 */
};

struct scanner {
    struct open_file files[MOST_FILES]; /* each includes the next */
    size_t depth, opened;
    struct vr_token *tokens;
    size_t count;
    struct vr_scope *scope, *sources;
};

static int add_token(struct scanner *scanner, const struct vr_source *source,
                     enum vr_token_kind kind, const char *text)
{
    if (scanner->count == MOST_TOKENS)
        return vr_fail(scanner->scope, "%s: it is too long to be a Stan program; give MODEL.stan",
                       source->name);
    if (VR_RESERVE(scanner->scope, scanner->tokens, scanner->count + 1) != 0)
        return -1;
    scanner->tokens[scanner->count++] =
        (struct vr_token){.kind = kind, .text = text, .file = source->name, .line = source->line};
    return 0;
}

static int open_file(struct scanner *scanner, const char *path)
{
    if (scanner->opened++ == MOST_FILES)
        return vr_fail(scanner->scope,
                       "%s: more than %d files are included; see whether one includes itself", path,
                       MOST_FILES);

    struct vr_source *source = vr_source_open(path, scanner->sources);
    scanner->files[scanner->depth++] = (struct open_file){.source = source, .rest = ""};
    return source == NULL ? -1 : 0;
}

/* As Stan's interfaces do unless told otherwise, look in the folder of the main program. */
static int include(struct scanner *scanner, struct open_file *file)
{
    const char *start = file->rest + strlen(INCLUDE), *program = scanner->files[0].source->name;
    const char *slash = strrchr(program, '/');
    struct stat status;

    start += strspn(start, " \t");

    bool quoted = *start != '\0' && strchr("\"'<", *start) != NULL;
    size_t length = strcspn(start + quoted, quoted ? "\"'>" : " \t\r");
    const char *name = vr_trimmed(scanner->scope, start + quoted, length);
    const char *path =
        vr_format(scanner->scope, "%.*s%s", slash != NULL ? (int)(slash + 1 - program) : 0, program,
                  name + strspn(name, "/"));

    file->rest = start + quoted + length;
    file->rest += quoted && *file->rest != '\0';
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode))
        return add_token(scanner, file->source, VR_LOST_INCLUDE, path);
    return open_file(scanner, path);
}

static size_t numeral_length(const char *text)
{
    const char *end = text + strspn(text, DIGITS);

    if (*end == '.')
        end += 1 + strspn(end + 1, DIGITS);
    if (*end == 'e' || *end == 'E') {
        end += 1 + (end[1] == '+' || end[1] == '-');
        end += strspn(end, DIGITS);
    }
    return (size_t)(end - text);
}

static const char *after(const char *text, const char *mark)
{
    const char *found = strstr(text, mark);

    return found != NULL ? found + strlen(mark) : "";
}

/* Take the next thing on a line that is not yet used up. */
static int scan(struct scanner *scanner, struct open_file *file)
{
    const char *text = file->rest;
    unsigned char first = (unsigned char)*text;

    if (file->comment > 0) {
        file->comment = strstr(text, "*/") == NULL ? file->comment : 0;
        file->rest = after(text, "*/");
    } else if (vr_starts_with(text, "/*")) {
        file->comment = file->source->line;
        file->rest += 2;
    } else if (vr_starts_with(text, INCLUDE)) {
        return include(scanner, file);
    } else if (first == '#' || vr_starts_with(text, "//")) {
        file->rest = "";
    } else if (first == '"') {
        file->rest = after(text + 1, "\"");
    } else if (isspace(first)) {
        file->rest++;
    } else {
        bool numeral = isdigit(first) || (first == '.' && isdigit((unsigned char)text[1]));
        enum vr_token_kind kind = numeral ? VR_NUMERAL : isalpha(first) ? VR_WORD : VR_SYMBOL;

        file->rest += numeral           ? numeral_length(text)
                      : kind == VR_WORD ? strspn(text, LETTERS DIGITS)
                                        : 1;
        return add_token(scanner, file->source, kind,
                         vr_trimmed(scanner->scope, text, (size_t)(file->rest - text)));
    }
    return 0;
}

static int next_line(struct scanner *scanner, struct open_file *file)
{
    char *line = NULL;
    int status = vr_source_line(file->source, &line);

    if (status == 0 && file->comment > 0)
        return vr_fail(scanner->scope, "%s:%zu: this comment is never closed; end it with */",
                       file->source->name, file->comment);
    file->rest = status > 0 ? line : "";
    scanner->depth -= status == 0;
    return status < 0 ? -1 : 0;
}

const struct vr_token *vr_stan_tokens(const char *path, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct scanner scanner = {.scope = scope, .sources = &local};

    if (open_file(&scanner, path) != 0)
        return NULL;
    while (scanner.depth > 0) {
        struct open_file *file = &scanner.files[scanner.depth - 1];

        if ((*file->rest == '\0' ? next_line : scan)(&scanner, file) != 0)
            return NULL;
    }
    if (add_token(&scanner, scanner.files[0].source, VR_LAST_TOKEN, "the end of the file") != 0)
        return NULL;
    return vr_check_memory(scope) != 0 ? NULL : scanner.tokens;
}

const char *vr_token_place(const struct vr_token *token, struct vr_scope *scope)
{
    return vr_format(scope, "%s:%zu", token->file, token->line);
}

bool vr_token_take(const struct vr_token **at, const char *text)
{
    bool found = (*at)->kind != VR_LOST_INCLUDE && vr_equal((*at)->text, text);

    *at += found;
    return found;
}

const struct vr_token *vr_token_seek(const struct vr_token *at, const char *stops)
{
    for (size_t depth = 0; at->kind != VR_LAST_TOKEN; at++) {
        if (at->kind != VR_SYMBOL)
            continue;

        bool closes = strpbrk(at->text, ")]}") != NULL;
        if (depth == 0 && (closes || strpbrk(at->text, stops) != NULL))
            break;
        depth += strpbrk(at->text, "([{") != NULL;
        depth -= closes;
    }
    return at;
}
