/* Combining the estimates of independent shards. vr-report(1) states the rules. */
#include <gsl/gsl_cdf.h>

#include "report/shard/summary.h"

/* The shards' scatter replaces their own errors when chance explains it less often than this. */
static const double SURPRISE = 0.05;

struct pool {
    const struct vr_estimate *parts;
    size_t count;
    const struct vr_estimate *whole;
};

struct mean {
    double value, error;
};

static struct mean plain_of(const struct vr_estimate *part)
{
    return (struct mean){part->plain, part->constant ? 0 : part->plain_se};
}

static struct mean adjusted_of(const struct vr_estimate *part)
{
    return (struct mean){part->series.mean,
                         part->constant && isnan(part->series.error) ? 0 : part->series.error};
}

static double share_of(const struct pool *pool, const struct vr_estimate *part)
{
    return part->weight / pool->whole->weight;
}

struct pooled {
    double value, error;
    double between; /* the variance of the shards' means */
    double worth;   /* at most 1: what their disagreement leaves of the effective sizes */
};

static struct pooled pool_means(const struct pool *pool,
                                struct mean (*mean_of)(const struct vr_estimate *))
{
    const struct vr_estimate *end = pool->parts + pool->count;
    struct pooled pooled = {.worth = 1};
    double origin = mean_of(pool->parts).value, scatter = 0, freedom = (double)pool->count - 1;

    origin = isfinite(origin) ? origin : 0;
    for (const struct vr_estimate *part = pool->parts; part < end; part++)
        pooled.value += share_of(pool, part) * (mean_of(part).value - origin);
    pooled.value += origin;
    for (const struct vr_estimate *part = pool->parts; part < end; part++) {
        double share = share_of(pool, part), gap = mean_of(part).value - pooled.value;

        pooled.error = hypot(pooled.error, share * mean_of(part).error);
        pooled.between += share * gap * gap;
        scatter = hypot(scatter, share * gap);
    }
    if (pool->count == 1)
        return pooled;
    scatter *= sqrt((freedom + 1) / freedom);
    if (scatter > pooled.error * sqrt(gsl_cdf_chisq_Qinv(SURPRISE, freedom) / freedom)) {
        pooled.worth = pow(pooled.error / scatter, 2);
        pooled.error = scatter;
    }
    return pooled;
}

/* The variance within the shards, with the divisor n. */
static double pool_within(const struct pool *pool)
{
    double within = 0;

    for (const struct vr_estimate *part = pool->parts; part < pool->parts + pool->count; part++)
        if (part->draws > 1)
            within += share_of(pool, part) * part->sd * part->sd * (1 - 1 / (double)part->draws);
    return within;
}

/* A shard in which nothing varies has no diagnostics, and adds nothing to them. */
static void pool_mixing(const struct pool *pool, double worth, double between_over_within,
                        struct vr_mixing *mixing)
{
    double bulk = 0, tail = 0, rhat = 0, bulk_rhat = 0;

    for (const struct vr_estimate *part = pool->parts; part < pool->parts + pool->count; part++) {
        bulk += part->constant ? 0 : part->mixing.ess_bulk;
        tail += part->constant ? 0 : part->mixing.ess_tail;
        rhat += share_of(pool, part) * (part->constant ? 1 : pow(part->mixing.rhat, 2));
        bulk_rhat += share_of(pool, part) * (part->constant ? 1 : pow(part->mixing.bulk_rhat, 2));
    }
    mixing->ess_bulk = worth * bulk;
    mixing->ess_tail = worth * tail;
    mixing->rhat = sqrt(rhat + between_over_within);
    mixing->bulk_rhat = sqrt(bulk_rhat + between_over_within);
}

static void pool_fits(const struct pool *pool, struct vr_estimate *whole)
{
    struct vr_allowance_pool allowances = {0};

    whole->fitted = pool->parts->fitted;
    whole->series.ess = 0;
    for (const struct vr_estimate *part = pool->parts; part < pool->parts + pool->count; part++) {
        vr_allowance_add(&allowances, part->allowance, part->weight);
        whole->series.ess += isnan(part->series.ess) ? 0 : part->series.ess;
        if (whole->fitted != NULL && !vr_equal(whole->fitted, part->fitted))
            whole->fitted = "differs between shards";
    }
    whole->method = whole->fitted;
    whole->allowance = vr_allowance_pooled(&allowances);
}

void vr_estimates_pool(const struct vr_estimate *parts, size_t count, double level,
                       struct vr_estimate *whole)
{
    const struct pool pool = {.parts = parts, .count = count, .whole = whole};

    whole->constant = true;
    for (size_t s = 0; s < count; s++) {
        whole->draws += parts[s].draws;
        whole->weight += parts[s].weight;
        whole->non_finite += parts[s].non_finite;
        whole->out_of_range |= parts[s].out_of_range;
        whole->constant &= parts[s].constant &&
                           vr_is_constant((const double[]){parts[0].plain, parts[s].plain}, 2);
    }
    pool_fits(&pool, whole);

    struct pooled plain = pool_means(&pool, plain_of), adjusted = pool_means(&pool, adjusted_of);
    whole->plain = plain.value;
    whole->estimate = whole->series.mean = adjusted.value;
    if (!isfinite(whole->plain) || !isfinite(whole->estimate))
        return;

    double within = pool_within(&pool), draws = (double)whole->draws;
    whole->sd = sqrt((within + plain.between) * draws / (draws - 1));
    if (whole->constant)
        return;
    whole->plain_se = plain.error;
    whole->series.error = adjusted.error;
    whole->series.ess *= adjusted.worth;
    pool_mixing(&pool, plain.worth, plain.between / within, &whole->mixing);
    vr_estimate_conclude(whole, level);
}
