#include "report/text/sentence.h"

#include <string.h>

void vr_write_sentence(struct vr_text *text, const char *label, const char *sentence)
{
    VR_LOCAL(local, text->scope);
    struct vr_strings words = {.scope = &local};
    size_t used = strlen(label);

    vr_strings_split(&words, vr_format(&local, "%s.", sentence), " ");
    vr_text_put(text, label);
    for (size_t i = 0; i < words.count; i++) {
        size_t length = 1 + vr_characters(words.items[i]);

        if (used + length > VR_SCREEN) {
            vr_text_put(text, "\n ");
            used = 1;
        }
        vr_text_printf(text, " %s", words.items[i]);
        used += length;
    }
    vr_text_put(text, "\n");
}
