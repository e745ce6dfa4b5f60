#include "options.h"

#include <getopt.h>
#include <string.h>

#include "base/nearest.h"

enum { FIRST_CODE = 256, HELP_COLUMN = 28, SCREEN = 80 };

static bool is_optional(const struct cli_option *option)
{
    return option->argument != NULL && *option->argument == '[';
}

static int code_of(const struct cli_option *options, size_t index)
{
    return options[index].letter != 0 ? options[index].letter : FIRST_CODE + (int)index;
}

static const struct cli_option *find(const struct cli_option *options, size_t count, int code)
{
    for (size_t i = 0; i < count; i++)
        if (code_of(options, i) == code)
            return &options[i];
    return NULL;
}

static int reject(const struct cli_option *options, size_t count, const char *typed,
                  struct vr_scope *scope)
{
    const struct cli_option *option = find(options, count, optopt);
    struct vr_strings names = {.scope = scope}, longer = {.scope = scope};

    if (option != NULL && option->argument != NULL)
        return vr_misuse(scope, "--%s needs a value: %s", option->name, option->argument);
    if (option != NULL)
        return vr_misuse(scope, "--%s takes no value", option->name);
    if (optopt != 0)
        return vr_misuse(scope, "unknown option '-%c'; -h lists the options", optopt);
    typed = vr_trimmed(scope, typed, strcspn(typed, "="));
    for (size_t i = 0; i < count; i++) {
        const char *name = vr_format(scope, "--%s", options[i].name);

        vr_strings_add(vr_starts_with(name, typed) ? &longer : &names, name);
    }
    if (longer.count > 0)
        return vr_misuse(scope, "'%s' could be any of %s; spell it out", typed,
                         vr_strings_join(&longer, ", ", scope));

    const char *advice = vr_suggest(typed, &names, scope);
    return vr_misuse(scope, "unknown option '%s'; %s", typed,
                     vr_starts_with(advice, "did") ? advice : "-h lists the options");
}

/* An optional value may follow as a word of its own, if it is a list of numbers. */
static const char *value_of(const struct cli_option *option, int argc, char **argv)
{
    if (optarg == NULL && is_optional(option) && optind < argc &&
        strpbrk(argv[optind], "0123456789") != NULL &&
        argv[optind][strspn(argv[optind], "0123456789.,%")] == '\0')
        return argv[optind++];
    return optarg;
}

int options_parse(const struct cli_option *options, size_t count, int argc, char **argv,
                  int *first_operand, struct vr_scope *scope)
{
    struct option *long_options = VR_NEW(scope, struct option, count + 1);
    struct vr_text letters = {.scope = scope};

    if (long_options == NULL)
        return -1;
    for (size_t i = 0; i < count; i++) {
        long_options[i] = (struct option){
            .name = options[i].name,
            .has_arg = is_optional(&options[i]) ? optional_argument : options[i].argument != NULL,
            .val = code_of(options, i),
        };
        if (options[i].letter != 0)
            vr_text_printf(&letters, "%c%s", options[i].letter,
                           options[i].argument != NULL ? ":" : "");
    }
    opterr = 0;
    for (int code;
         (code = getopt_long(argc, argv, vr_text_string(&letters), long_options, NULL)) != -1;) {
        const struct cli_option *option = find(options, count, code);

        if (option == NULL)
            return reject(options, count, argv[optind - 1], scope);
        if (option->parse(value_of(option, argc, argv), option->target, scope) != 0)
            return vr_blame(scope, vr_format(scope, "--%s", option->name));
    }
    *first_operand = optind;
    return 0;
}

static void describe(const struct cli_option *option, struct vr_text *help)
{
    struct vr_strings words = {.scope = help->scope};
    size_t start = help->length;

    if (option->letter != 0)
        vr_text_printf(help, "  -%c, ", option->letter);
    else
        vr_text_put(help, "      ");
    vr_text_printf(help, "--%s %s", option->name, option->argument != NULL ? option->argument : "");
    vr_strings_split(&words, option->help, " ");
    if (option->choices != NULL) {
        struct vr_strings choices = option->choices(help->scope);

        vr_strings_split(&words, vr_strings_join(&choices, ", ", help->scope), " ");
    }
    for (size_t i = 0; i < words.count; i++) {
        size_t used = help->length - start;

        if (used + 1 + strlen(words.items[i]) > SCREEN || (i == 0 && used >= HELP_COLUMN)) {
            vr_text_put(help, "\n");
            start = help->length;
            used = 0;
        }
        vr_text_printf(help, "%*s%s", used < HELP_COLUMN ? (int)(HELP_COLUMN - used) : 1, "",
                       words.items[i]);
    }
    vr_text_put(help, "\n");
}

void options_describe(const struct cli_option *options, size_t count, struct vr_text *help)
{
    for (size_t i = 0; i < count; i++)
        describe(&options[i], help);
}
