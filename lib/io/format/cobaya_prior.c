#include "io/format/cobaya_prior.h"

#include <math.h>
#include <strings.h>

#include "base/meta.h"
#include "base/number.h"

/* Before SciPy's loc and scale. NAN stands for the argument a or b. */
static const struct support {
    double ends[2];
    const char *names;
} supports[] = {
    {{-INFINITY, INFINITY},
     "norm t nct cauchy laplace logistic skewnorm gennorm exponnorm gumbel_r gumbel_l"},
    {{0, INFINITY},
     "halfnorm halfcauchy halflogistic foldnorm expon gamma invgamma lognorm chi chi2 rayleigh "
     "maxwell rice weibull_min lomax invgauss"},
    {{0, 1}, "uniform beta triang trapezoid powerlaw arcsine"},
    {{1, INFINITY}, "pareto"},
    {{-1, 1}, "semicircular"},
    {{0, NAN}, "truncexpon"},
    {{NAN, NAN}, "truncnorm loguniform reciprocal"},
};

static const struct support *support_of(const char *name, struct vr_scope *scope)
{
    for (size_t i = 0; i < VR_LENGTH(supports); i++)
        if (strcasestr(vr_format(scope, " %s ", supports[i].names),
                       vr_format(scope, " %s ", name)) != NULL)
            return &supports[i];
    return NULL;
}

/* The two values of a list become min and max. */
static struct vr_meta split_arguments(const char *text, struct vr_scope *scope)
{
    struct vr_meta arguments = {.scope = scope};
    struct vr_strings items = {.scope = scope};
    size_t listed = 0;

    vr_strings_split(&items, text, "{}[],");
    for (size_t i = 0; i < items.count; i++) {
        struct vr_strings words = {.scope = scope};

        vr_strings_split(&words, items.items[i], " \t:'\"\xC2\xA0");
        if (words.count == 2 && strchr(items.items[i], ':') != NULL)
            vr_meta_set(&arguments, words.items[0], words.items[1]);
        else if (words.count > 0 && strchr("&!", *words.items[words.count - 1]) == NULL)
            vr_meta_set(&arguments,
                        ++listed == 1 ? "min"
                        : listed == 2 ? "max"
                                      : "dist",
                        words.items[words.count - 1]);
    }
    return arguments;
}

/* NAN if it is there and is no number. */
static double argument(const struct vr_meta *arguments, const char *key, double otherwise)
{
    const char *text = vr_meta_get(arguments, key);
    double value;

    if (text == NULL || vr_equal(text, "null"))
        return otherwise;
    if (strcasecmp(text + strspn(text, "+-"), ".inf") == 0)
        return *text == '-' ? -INFINITY : INFINITY;
    return vr_parse_double(text, &value) ? value : NAN;
}

bool vr_cobaya_prior_limits(const char *text, double limits[2], struct vr_scope *scope)
{
    VR_LOCAL(local, scope);
    const struct vr_meta arguments = split_arguments(text, &local);
    const char *name = vr_meta_get(&arguments, "dist");
    const struct support *support = support_of(name != NULL ? name : "uniform", &local);
    bool ranged = vr_meta_get(&arguments, "min") != NULL || vr_meta_get(&arguments, "max") != NULL;
    /* To Cobaya, min and max are a way to give loc and scale, or else they cut a normal. */
    bool cut = ranged && vr_equal(name, "truncnorm");
    double min = argument(&arguments, "min", cut ? -INFINITY : 0),
           max = argument(&arguments, "max", cut ? INFINITY : 1);
    double loc = argument(&arguments, "loc", min), scale = argument(&arguments, "scale", max - min);

    if (support == NULL || arguments.count == 0)
        return false;
    for (size_t e = 0; e < 2; e++) {
        double end = isnan(support->ends[e]) ? argument(&arguments, e == 0 ? "a" : "b", NAN)
                                             : support->ends[e];

        if (cut || (ranged && end == (double)e))
            limits[e] = e == 0 ? min : max;
        else
            limits[e] = isinf(end) ? end : loc + scale * end;
    }
    return limits[0] < limits[1];
}
