#include "report/text/spreadsheet.h"

#include <ctype.h>
#include <string.h>

#include "chain/formula.h"

static bool is_word_byte(char byte)
{
    return isalnum((unsigned char)byte) || byte == '_' || byte == '.' || (byte & 0x80) != 0;
}

static bool is_function(const char *word, size_t length, struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    struct vr_strings known = vr_formula_functions(&local);

    vr_strings_add(&known, NULL);
    return vr_check_memory(&local) == 0 && vr_among(vr_trimmed(&local, word, length), known.items);
}

/*
 * Arithmetic on variables, as in -x or -log(sigma), is an ordinary name. With no variable it would
 * be worked out, and other signs and functions can reach files, programs and the network.
 */
static bool is_own_formula(const char *text, struct vr_scope *scope)
{
    bool has_variable = false;

    for (const char *at = text; *at != '\0';) {
        size_t length = 0;

        while (is_word_byte(at[length]))
            length++;

        const char *next = at + length + strspn(at + length, " ");
        if (length == 0 && (vr_starts_with(at, "||") || vr_starts_with(at, "!=")))
            length = 2;
        else if (length == 0 && strchr(" +-*/^()[],<>=&?:`", *at) != NULL)
            length = 1;
        else if (length == 0 || (*next == '(' && !is_function(at, length, scope)))
            return false;
        else
            has_variable |= *next != '(' && strchr("0123456789.", *at) == NULL;
        at += length;
    }
    return has_variable;
}

const char *vr_spreadsheet_text(const char *name, struct vr_scope *scope)
{
    const char *start = name + strspn(name, " \t\r\n");
    bool signed_name = *start == '+' || *start == '-';

    if (*start == '=' || *start == '@' || (signed_name && !is_own_formula(start, scope)))
        return vr_format(scope, "'%s", name);
    return name;
}
