/*
 * The values that options take. Each parser sets a target of the type noted, which may go on
 * pointing into `text`; or fails as a misuse and leaves the target alone.
 */
#ifndef VR_BASE_VALUES_H
#define VR_BASE_VALUES_H

#include "base/meta.h"

int vr_take_flag(const char *text, void *target, struct vr_scope *scope);     /* bool; NULL is 1 */
int vr_take_string(const char *text, void *target, struct vr_scope *scope);   /* const char * */
int vr_take_strings(const char *text, void *target, struct vr_scope *scope);  /* vr_strings */
int vr_take_count(const char *text, void *target, struct vr_scope *scope);    /* size_t */
int vr_take_natural(const char *text, void *target, struct vr_scope *scope);  /* size_t, from 1 */
int vr_take_positive(const char *text, void *target, struct vr_scope *scope); /* double */
int vr_take_level(const char *text, void *target, struct vr_scope *scope);   /* double, in (0, 1) */
int vr_take_setting(const char *text, void *target, struct vr_scope *scope); /* vr_meta */

/* 0.9 and 90% are the same. */
bool vr_parse_share(const char *text, double *share, struct vr_scope *scope);

#endif
