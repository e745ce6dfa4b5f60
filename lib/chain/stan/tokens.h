/* The text of a Stan program, without its comments and strings, and with its includes in place. */
#ifndef VR_CHAIN_STAN_TOKENS_H
#define VR_CHAIN_STAN_TOKENS_H

#include "base/text.h"

enum vr_token_kind {
    VR_WORD,
    VR_NUMERAL,
    VR_SYMBOL,       /* one character */
    VR_LOST_INCLUDE, /* the name of a file that was not found, which may not matter */
    VR_LAST_TOKEN,
};

struct vr_token {
    enum vr_token_kind kind;
    const char *text, *file;
    size_t line;
};

/* They end with a VR_LAST_TOKEN. */
const struct vr_token *vr_stan_tokens(const char *path, struct vr_scope *scope);

/* "model.stan:12" */
const char *vr_token_place(const struct vr_token *token, struct vr_scope *scope);

/* Step over the next token if it has this text. */
bool vr_token_take(const struct vr_token **at, const char *text);

/* The first token from `at` that is one of the symbols in `stops` and lies in no brackets opened
 * since; or else one that closes an earlier bracket, or the last. */
const struct vr_token *vr_token_seek(const struct vr_token *at, const char *stops);

#endif
