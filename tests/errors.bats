#!/usr/bin/env bats
# Errors that allow for what the chain did not see, and the plain mean where it is the better.
load helpers
load replicates

# factor NAME < COEFFICIENTS: by which the fit widens that integrand's error for unseen tails.
factor() {
    awk -F, -v name="$1" '$1 == "# integrand: " name { print sqrt(1 + $(NF - 2)^2) }'
}

# student DEGREES OPTION...: a chain of Student's t in two dimensions.
student() {
    local degrees=$1
    shift
    vr-sample -q --logp "-($degrees + 2) / 2 * log1p((a^2 + b^2) / $degrees)" -p names=a,b -s rwm "$@"
}

@test "the widening follows the tail index that the gradients or lp__ give, and a normal tail gets none" {
    # Far out, t(4) has the index 4, which gives sqrt(1 + (50 (1/16 - 1/100))^2) = 2.81. Ten draws
    # in 10,000 lie beyond 11, where the index is 3.87 and the factor 3.01.
    found=$(student 4 -n 100000 -b | vr-fit -k 1 -f a --coef-only | factor a)
    holds 'found > 2.8 && found < 3.3' "found=$found"
    found=$(student 4 -n 100000 --emit none -b | vr-fit -m columns --controls a -f 'a+b' --coef-only | factor a+b)
    # The slope of lp__ also feels the error of the covariance, which moves the index by up to 10%.
    holds 'found > 2.4 && found < 3.7' "found=$found"
    near "$(vr-sample -t gaussian -d 6 -b | vr-fit -k 1 -f 'c=cos(x1)' --coef-only | factor c)" 1 0.02
}

@test "one heavy coordinate among light ones widens only the integrands that live in its tail" {
    vr-sample -q --logp '-2 * log1p(a^2 / 3) - (b^2 + c^2 + d^2 + e^2 + f^2 + g^2 + h^2) / 2' \
        -p names=a,b,c,d,e,f,g,h -n 10000 -b | vr-fit -k 1 -f 'far=abs(a),near=cos(b)' --coef-only >fit
    holds 'far > 1.2 * near' "far=$(factor far <fit)" "near=$(factor near <fit)"
}

@test "heavy tails are covered about as well as by the plain mean" {
    not_sanitized
    student 3 --step 4 -n 3000 --chains 100 -b >chains
    truth=$(awk 'BEGIN { printf "%.10f", 2 * sqrt(3) / 3.14159265359 }')
    plain=$(vr-report -q --per-chain -F csv -f 'f=abs(a)' chains | coverage f "$truth")
    # The two are paired, and differ on about a tenth of the chains: an error of 0.03.
    holds 'cover > plain - 0.1' "plain=$plain" "cover=$(each_alone -f 'f=abs(a)' <chains | coverage f "$truth")"
}

@test "a kink that no draw reached is not exact, on the fitted chain or on another" {
    vr-sample -t gaussian -d 1 -s iid -n 400 --seed 1 >fitted
    vr-sample -t gaussian -d 1 -s iid -n 400 --seed 2 >other
    vr-fit -f 'kink=abs(x1+4),line=x1+4' --coef-only fitted >fit
    for chain in fitted other; do
        vr-cv -q -c fit $chain | vr-report -q -F csv >report
        agrees report kink 4.0000142905
        holds 'kink < plain / 10 && line < 1e-12' "kink=$(values se kink <report)" \
            "plain=$(values plain_se kink <report)" "line=$(values se line <report)"
    done
}

# widened FACTOR < STREAM: as if the fit had asked for that factor.
widened() {
    awk -F, -v OFS=, -v factor="$1" '/^# integrand:/ { $(NF - 5) = factor } 1'
}

@test "a search that ends no better than the plain mean gives the plain mean, and a named fit stands" {
    vr-sample -t mixture -n 2000 >chain
    vr-report -q -F csv -f x1 chain >plain
    vr-fit -f x1 chain | vr-cv | widened 1e4 >searched
    vr-report -q -F csv searched >report
    for column in estimate se lower upper; do
        near "$(values $column <report)" "$(values $column <plain)" 1e-12
    done
    [ "$(vr-report -F json searched | jq -r '.estimates[0] | "\(.method) \(.vrf)"')" = "none 1" ]

    vr-fit -k 2 -f x1 chain | vr-cv | widened 1e4 | vr-report >named
    grep -q 'Method: stein order 2' named
    grep -q 'less precise than the plain mean' named
}

@test "one shard, merged, gives the report of the whole: its factor, its cap and its plain means" {
    vr-sample -t mixture -n 2000 | vr-fit -f x1 | vr-cv >adjusted
    for factor in 3 1e4; do
        widened $factor <adjusted >stream
        vr-report -q -F csv stream >whole.$factor
        vr-report -q --partial --shard 1/1 stream | vr-report -q --merge -F csv >merged
        for column in estimate se lower upper; do
            near "$(values $column <merged)" "$(values $column <whole.$factor)" 1e-12
        done
    done
    holds 'vrf > 1' "vrf=$(values vrf <whole.3)"
}
