#!/usr/bin/env bats
# The shape of the source tree, as vr-code(7) describes it.
load helpers

# Print each include under lib/ of a layer that does not lie below the including one.
upward_includes() {
    grep -rE '^#include "' "$1" --include='*.[ch]' | sed "s|^$1/||" | awk -F '[/"]' '
        BEGIN {
            count = split("base io,stats chain model sample,control fit report api", levels, " ")
            for (i = 1; i <= count; i++)
                for (j = split(levels[i], layers, ","); j > 0; j--)
                    level[layers[j]] = i
        }
        {
            split(substr($0, index($0, "\"") + 1), included, "/")
            from = $1; to = included[1]
            if (!(from in level) || !(to in level) || (from != to && level[to] >= level[from]))
                print
        }'
}

@test "no include points up a layer, or across one" {
    run -0 upward_includes "$ROOT/lib"
    [[ -z $output ]]

    mkdir -p lib/io
    printf '#include "%s"\n' base/text.h stats/linalg.h fit/fit.h >lib/io/wrong.c
    (($(upward_includes lib | wc -l) == 2))
}

@test "the installed headers include nothing of vr's own" {
    run -1 grep '^#include "' "$ROOT/lib/api/vr.h" "$ROOT/lib/model/vr_model.h"
}
