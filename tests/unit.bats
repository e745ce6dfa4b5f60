#!/usr/bin/env bats
# Each file in unit/ is a program that fails if any of its checks does.
load helpers

@test "the C unit programs pass" {
    failed=()
    for source in "$ROOT"/tests/unit/*.c; do
        "$VR_BUILD/tests/unit/$(basename "$source" .c)" || failed+=("$source")
    done
    echo "failed: ${failed[*]}"
    ((${#failed[@]} == 0))
}
