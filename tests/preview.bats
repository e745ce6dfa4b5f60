#!/usr/bin/env bats
# On a long chain the search previews each order on a part of the rows.
load helpers

@test "the preview passes over no order that one integrand needs" {
    # x1 is exact at order 1; x1^3 gains nothing from order 2, and is exact at order 3.
    vr-sample -t gaussian -s iid -d 3 -n 50000 -b | vr-fit -q -f 'x1, cube=x1^3' | vr-cv |
        vr-report -q -F json >report
    [[ $(jq -r '.estimates[].method' report | xargs) == 'stein order 1 stein order 3' ]]
}
