/* A LIST of names, patterns and formulas, as for -f and for --state. */
#include "chain/select.h"
#include "chain/state.h"
#include "fuzz.h"

static int fuzz(const char *bytes, size_t size, struct vr_scope *scope)
{
    static const char chain[] =
        "x,y,\"m[1,2]\",r(A<->C),grad_x,lp__\n1,2,3,4,5,6\n0.5,NA,-1,Inf,0,1\n";
    struct vr_table *table = read_one(put_file("columns", chain, strlen(chain), scope), scope);
    struct vr_strings lists = {.scope = scope};
    struct vr_columns state = {0};
    struct vr_roles roles;
    struct vr_picks picks;

    require(table != NULL && vr_roles_find(table, &roles, scope) == 0, scope->context->message);
    vr_strings_add(&lists, vr_trimmed(scope, bytes, size));
    if (vr_select(table, &roles, &lists, &picks, scope) != 0)
        return -1;
    return vr_choose_state(table, &lists, &state, scope);
}
