/* The input is a Stan program, which may include itself or part.stan, for a small run. */
#include <math.h>

#include "chain/stan/unconstrain.h"
#include "fuzz.h"

static int fuzz(const char *bytes, size_t size, struct vr_scope *scope)
{
    static const char part[] = "real<lower=0> tau;\n";
    static const char run[] = "mu,tau,eta.1,eta.2,M.1.1,M.2.1,M.1.2,M.2.2,v[0],v[1],w[a],t:1\n"
                              "-1,0.5,0.1,0.2,1,2,3,4,5,6,7,8\n"
                              "2,1.5,0.3,0.9,2,3,4,5,6,7,8,9\n";
    struct vr_table *table = read_one(put_file("run.csv", run, strlen(run), scope), scope);
    struct vr_stan_state state;

    require(table != NULL, "the run is sound");
    put_file("part.stan", part, strlen(part), scope);
    if (vr_stan_unconstrain(table, put_file("model.stan", bytes, size, scope), &state, scope) != 0)
        return -1;
    for (size_t j = 0; j < state.columns.count; j++) {
        const double *values = vr_table_load(table, state.columns.at[j], scope);

        require(values != NULL && isfinite(values[0]) && isfinite(values[1]),
                "every coordinate is finite");
    }
    return 0;
}
