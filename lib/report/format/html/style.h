/* The CSS of the page. */
#ifndef VR_REPORT_FORMAT_HTML_STYLE_H
#define VR_REPORT_FORMAT_HTML_STYLE_H

extern const char vr_page_style[];

/* More, for the posterior. It needs a colour --accent, and --card, the least width of a variable.
 */
extern const char vr_posterior_style[];

#endif
