#include "report/estimate/estimate.h"

#include <math.h>

#include "io/stream/adjusted.h"
#include "report/estimate/plot_data.h"

struct vr_estimate vr_estimate_blank(const char *name)
{
    return (struct vr_estimate){
        .name = name,
        .estimate = NAN,
        .plain = NAN,
        .se = NAN,
        .lower = NAN,
        .upper = NAN,
        .plain_se = NAN,
        .vrf = NAN,
        .sd = NAN,
        .series = {NAN, NAN, NAN},
        .allowance = VR_NO_ALLOWANCE,
        .mixing = vr_mixing_unknown,
    };
}

void vr_estimate_conclude(struct vr_estimate *estimate, double level)
{
    struct vr_conclusion conclusion = vr_conclude(estimate->plain, estimate->plain_se, estimate->sd,
                                                  estimate->series, estimate->allowance, level);

    estimate->method = conclusion.fell_back ? VR_NO_METHOD : estimate->fitted;
    estimate->estimate = conclusion.estimate;
    estimate->se = conclusion.se;
    estimate->lower = conclusion.lower;
    estimate->upper = conclusion.upper;
    estimate->plain_se = conclusion.plain_se;
    estimate->vrf = conclusion.vrf;
    estimate->exact = conclusion.exact;
    if (conclusion.fell_back && estimate->plot_data != NULL)
        estimate->plot_data->has_adjusted = false;
}

bool vr_is_controlled(const struct vr_estimate *estimate)
{
    return estimate->method != NULL && !vr_equal(estimate->method, VR_NO_METHOD);
}

bool vr_is_void(const struct vr_estimate *estimate)
{
    return estimate->non_finite >= estimate->draws;
}
