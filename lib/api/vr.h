/*
 * What `vr-fit | vr-cv | vr-report` does, as a library; see libvr(3). Build with
 *
 *     cc program.c $(pkg-config --cflags --libs vr)
 *
 * Every argument is copied. A function that returns int gives 0, or -1 with the cause in
 * vr_analysis_error(). One thread at a time may use an analysis.
 */
#ifndef VR_H
#define VR_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

struct vr_analysis;

/* NULL if memory has run out. Turns off GSL's error handler and OpenBLAS's own threads. */
struct vr_analysis *vr_analysis_new(void);
void vr_analysis_free(struct vr_analysis *analysis); /* accepts NULL */

/*
 * Set an option of the tools by its long name: integrand, controls and param, which add up; or
 * method, order, criterion, window, penalty, folds, force ("0" or "1"), quantiles, level and
 * threads.
 */
int vr_analysis_set(struct vr_analysis *analysis, const char *option, const char *value);

/* Add a file in any format that the tools read. It is read by vr_analysis_run(). */
int vr_analysis_add_file(struct vr_analysis *analysis, const char *path);

/* Add one chain, whose draw r has values[r * columns + c] for names[c]. vr(5) gives the names. */
int vr_analysis_add_chain(struct vr_analysis *analysis, const char *const *names, size_t columns,
                          const double *values, size_t rows);

/* Fit, adjust and estimate. This ends the life of all earlier results and their strings. */
int vr_analysis_run(struct vr_analysis *analysis);

/* The name of an integrand, or a warning about the results; NULL past the last. */
const char *vr_analysis_name(const struct vr_analysis *analysis, size_t index);
const char *vr_analysis_warning(const struct vr_analysis *analysis, size_t index);

/* A column of `vr-report -F csv`, such as "estimate" or "se". NaN if unknown or undefined. */
double vr_analysis_get(const struct vr_analysis *analysis, size_t index, const char *column);

/*
 * With the option quantiles, such as "0.05,0.5,0.95", each integrand has the statistics "mean",
 * "sd", "q5" and so on. These give their names, NULL past the last; and a column of
 * `vr-report --posterior -F csv` for the integrand at `index`, NaN if unknown or undefined.
 */
const char *vr_analysis_statistic(const struct vr_analysis *analysis, size_t index);
double vr_analysis_get_statistic(const struct vr_analysis *analysis, size_t index,
                                 const char *statistic, const char *column);

/* Why the last call that failed did so. */
const char *vr_analysis_error(const struct vr_analysis *analysis);

#ifdef __cplusplus
}
#endif

#endif
