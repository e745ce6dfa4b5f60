/* The options that name a target, for the tables of vr-sample and vr-grad. */
#ifndef VR_CMD_TARGET_OPTIONS_H
#define VR_CMD_TARGET_OPTIONS_H

#include "cli.h"
#include "model/registry.h"

// clang-format off
#define CLI_TARGET_OPTIONS(request) \
    {'t', "target", "TARGET", vr_take_string, &(request).name, "a plug-in or BridgeStan FILE.so, or one of", vr_target_names}, \
    {0, "logp", "FORMULA", vr_take_string, &(request).logp, "a log density in x1, x2, ..., in place of -t", NULL}, \
    {'d', "dim", "N", vr_take_natural, &(request).dim, "dimension of the target", NULL}, \
    {'D', "data", "FILE", vr_take_string, &(request).data, "data of the target", NULL}, \
    {'p', "param", "KEY=VALUE", vr_take_setting, &(request).settings, "a setting of the target; may be repeated", NULL}
// clang-format on

#endif
