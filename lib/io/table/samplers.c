#include "io/table/samplers.h"

#include "io/stream/stream.h"

#define TRAITS(sampler, ...) {.name = #sampler, __VA_ARGS__},

static const char NO_DENSITY[] =
    "monitor every parameter, and give the model to vr-grad, as vr-recipes(7) shows";
static const char HIDDEN_TREE[] =
    "run it longer, since controls would need the trees, which are not in the log";

static const struct vr_sampler_traits samplers[] = {
    VR_OWN_SAMPLERS(TRAITS)
    /* Other programs, and methods that a user may name. All draw from the target itself. */
    {.name = "stan",
     .unconstrains = true,
     .advice = "save Stan's diagnostic_file (save_latent_dynamics in CmdStanR and CmdStanPy), and "
               "give those files too"},
    {.name = "nutpie", .unconstrains = true},
    {.name = "arviz",
     .advice = "sample with nutpie, with store_gradient=True and store_unconstrained=True; or say "
               "what stored_lp__ is the log density of, as vr-recipes(7) shows"},
    {.name = "beast", .advice = HIDDEN_TREE},
    {.name = "cobaya"},
    {.name = "coda", .advice = NO_DENSITY},
    {.name = "cosmomc"},
    {.name = "cosmosis"},
    {.name = "emcee"},
    {.name = "gibbs"},
    {.name = "hmc"},
    {.name = "jags", .advice = NO_DENSITY},
    {.name = "metropolis"},
    {.name = "montepython"},
    {.name = "mrbayes", .advice = HIDDEN_TREE},
    {.name = "nested", .sorted = true},
    {.name = "nimble"},
    {.name = "numpyro"},
    {.name = "pymc"},
    {.name = "revbayes", .advice = HIDDEN_TREE},
    {.name = "slice"},
    {.name = "turing"},
};

const struct vr_sampler_traits *vr_sampler_named(const char *name)
{
    static const struct vr_sampler_traits unknown = {0};

    for (size_t i = 0; i < VR_LENGTH(samplers); i++)
        if (vr_equal(name, samplers[i].name))
            return &samplers[i];
    return &unknown;
}

const struct vr_sampler_traits *vr_sampler_of(const struct vr_meta *meta)
{
    return vr_sampler_named(vr_meta_get(meta, "sampler"));
}

const char *vr_unknown_sampler(const struct vr_meta *meta)
{
    const char *name = vr_meta_get(meta, "sampler");

    return vr_sampler_named(name)->name != NULL || vr_equal(name, VR_MIXED) ? NULL : name;
}

struct vr_strings vr_normal_step_samplers(struct vr_scope *scope)
{
    struct vr_strings names = {.scope = scope};

    for (size_t i = 0; i < VR_LENGTH(samplers); i++)
        if (samplers[i].move != VR_OTHER_MOVE)
            vr_strings_add(&names, samplers[i].name);
    return names;
}
