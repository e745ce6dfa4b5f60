#!/usr/bin/env bats
# The C unit tests in unit/.
load helpers

@test "doubles are read and printed as strtod and printf would" {
    "$VR_BUILD/tests/unit/numbers"
}
