#!/usr/bin/env bats
# Bounded parameters: declaring them, gaining on them, and finding those that nobody declared.
load helpers
load replicates

# cut_normal CONDITION OPTION...: independent draws of a normal that meet an awk condition, without # lines.
cut_normal() {
    local condition=$1
    shift
    vr-sample -t gaussian -s iid --emit grad "$@" | awk -F, '
        /^#/ { next }
        !seen++ { for (i = 1; i <= NF; i++) at[$i] = i; print; next }
        { x1 = $at["x1"]; x2 = $at["x2"] } '"$condition"
}

# walk LOG_DENSITY OPTION...: a random walk on a formula in x1 and x2.
walk() {
    vr-sample --logp "$1" -d 2 -s rwm --emit grad "${@:2}"
}

estimate() {
    vr-fit -q "$@" | vr-cv -q | vr-report -qF csv
}

# The means of a standard normal above 0, -1 and -2: its density there over the mass that is left.
ABOVE=(0.797884560802865 0.287599970939178 0.055247862678990)

@test "--bounds takes patterns, Inf and none, and the later item holds" {
    printf '%s\n' 'p1,p2,"M[1,2]",grad_p1' 0.5,0.25,3,-7 >chain
    line() { vr-cat "$@" | sed -n 's/^# bounds: //p'; }
    [[ $(line chain --bounds '*:0:Inf,p*:0:1,p2:-Inf:Inf') == "p1:0:1,\`M[1,2]:0:Inf\`" ]]
    [[ $(vr-cat chain --bounds p1:0:1 | line --bounds none) == none ]]
    refused 2 "'p1:0' is no bound" vr-cat chain --bounds p1:0
    refused 2 'LOW below HIGH' vr-cat chain --bounds p1:1:0
    refused 2 'empty' vr-cat chain --bounds ''
    refused 1 '--bounds: .*p3' vr-cat chain --bounds p3:0:1
}

@test "a draw outside its bounds is refused by row, unless it is burnt" {
    printf '%s\n' s -1 2 3 5 >chain
    refused 1 'row 1: s is -1, below its bound of 0' vr-cat chain --bounds s:0:Inf
    refused 1 'row 4: s is 5, above its bound of 3' vr-cat chain --bounds s:-1:3
    vr-cat chain --bounds s:0:Inf --burn 1 >/dev/null
}

# A few sound chains in 1,000 get a warning from one check or another.
@test "a normal cut 0, 1 or 2 sd below its mode gains 1,000 times, unbiased and unwarned" {
    for gap in 0 1 2; do
        cut_normal "x1 > -$gap" -n 1500 --chains 20 --seed "$((gap + 1))" |
            vr-cat --bounds "x1:-$gap:Inf" >chains
        vr-fit -q --per-chain -f x1 chains | vr-cv -q | tee -a adjusted | vr-report -q --per-chain -F csv >report
        unbiased x1 "${ABOVE[gap]}" <report
        holds 'gain > 1000' "gain=$(gain x1 <report)"
    done
    holds 'warned < 3' "warned=$(grep -c '^# warning' adjusted)"
}

# Given x2, x1 has mean 0.8 x2. The bounded coordinate is the second, so the frame must reorder them.
@test "every kind of field is unbiased at the upper bound of a correlated coordinate" {
    cut_normal 'x2 < 1' -n 40000 |
        vr-cat --select 'a=0.6*x1+0.8*x2,b=x2,grad_a=grad_x1/0.6,grad_b=grad_x2-grad_x1*0.8/0.6' \
            --bounds b:-Inf:1 -bo chain
    for method in '-m stein -k 3' '-m stein -k 2 -p field=full' '-m kernel -k 1' \
        '-m stein -k 2 --folds 1' '-m stein -k 2 --criterion td' '-m stein -k 2 --criterion langevin'; do
        # shellcheck disable=SC2086
        estimate $method chain >report
        agrees report b "-${ABOVE[1]}"
        agrees report a -0.230079976751342
        holds 'vrf > 30' "vrf=$(values vrf a <report)"
    done
}

# In a quadrant, normals with correlation r have mean (1 + r) / sqrt(8 pi) / (1/4 + asin(r) / 2 pi).
@test "two correlated bounds, and a free coordinate that follows them" {
    cut_normal 'x1 > 0 && 0.6 * x1 + 0.8 * x2 > 0' -d 3 -n 20000 |
        vr-cat --select 'c=0.6*x1+0.8*x2+x3,a=x1,b=0.6*x1+0.8*x2,grad_c=grad_x3' \
            --select 'grad_a=grad_x1-0.75*grad_x2,grad_b=grad_x2/0.8-grad_x3' --bounds a:0:Inf,b:0:Inf |
        estimate >report
    for name in a b c; do
        agrees report "$name" 0.905615744062
        holds 'vrf > 30' "vrf=$(values vrf "$name" <report)"
    done
}

# Minus the log of a product of uniforms is gamma, and the middle one of three is Beta(2, 2).
@test "gamma, exponential and beta means are exact" {
    vr-sample -t uniform -d 7 -s iid -n 2000 |
        vr-cat --select 'g=-log(x1*x2*x3),e=-log(x4)/4' \
            --select 'b=10+20*(x5+x6+x7-min(x5,x6,x7)-max(x5,x6,x7))' | grep -v '^#' |
        vr-cat --select 'g,e,b,grad_g=2/g-1,grad_e=0*e-4,grad_b=1/(b-10)-1/(30-b)' \
            --bounds '*:0:Inf,b:10:30' | estimate >report
    near "$(values estimate g <report)" 3 1e-10
    near "$(values estimate e <report)" 0.25 1e-10
    near "$(values estimate b <report)" 20 1e-10
}

@test "the built-in uniform target needs no declaration" {
    vr-sample -t uniform -s rwm --emit grad | estimate -m stein -k 2 -f 'f=x1^2' >report
    near "$(values estimate f <report)" 0.333333333333333 1e-10
}

@test "remote bounds change nothing" {
    vr-sample -t logistic -D "$DATA/ripley.csv" -n 2000 -bo chain
    cmp <(estimate chain) <(vr-cat -b chain --bounds '*:-100:100' | estimate)
}

@test "the bounds of a column carry over to its transform" {
    cut_normal 'x1 < 1' -n 5000 | vr-cat --select 's=exp(x1),g=grad_x1' >table
    vr-cat table --select g >gradients
    vr-cat table --select s --state 'log(s)' --gradients gradients --bounds s:0:2.718281828459045 |
        estimate -f 'f=log(s)' >report
    agrees report f "-${ABOVE[1]}"
    holds 'vrf > 100' "vrf=$(values vrf f <report)"
}

@test "coefficients keep their walls, and are refused where they lack one" {
    cut_normal 'x1 > -3' -n 3000 --seed 1 | vr-cat --bounds x1:-3:Inf >bounded
    cut_normal 1 -n 20000 --seed 2 >free
    vr-fit -k 2 --coef-only free >without
    refused 1 'fitted without the bound of x1 at -3' vr-cv -c without bounded

    cut_normal 'x1 > -1' -n 3000 --seed 3 | vr-cat --bounds x1:-1:Inf | vr-fit -k 2 --coef-only >with
    cut_normal 'x1 > -1' -n 3000 --seed 4 | vr-cat --bounds x1:-1:Inf | vr-cv -c with | vr-report -qF csv >report
    agrees report x1 "${ABOVE[1]}"
    holds 'vrf > 100' "vrf=$(values vrf x1 <report)"
    vr-cv -c with free | vr-report -qF csv >report
    agrees report x1 0
}

@test "wrong gradients are still found under a bound" {
    cut_normal 'x2 > 0' -n 5000 | vr-cat --select 'a=x1,b=x2,grad_a=grad_x1,grad_b=-grad_x2' --bounds b:0:Inf >chain
    refused 1 'would not have mean zero: .*grad_b' vr-fit chain
}

@test "an undeclared wall is named, and gives the plain mean or a refusal" {
    cut_normal 'x1 > 0' -n 4000 >half
    refused 1 'bound of x1.*vr-cat --bounds' vr-fit half
    cut_normal 'x2 < 2.3' -n 4000 >chain
    vr-fit chain 2>said | vr-cv -q | vr-report -qF csv >report
    grep -q 'draws of x2 stop short at 2.2.*vr-cat --bounds x2:-Inf:HIGH' said
    [[ $(values estimate x2 <report) == "$(values plain x2 <report)" ]]
    refused 1 'stop short' vr-fit -m stein chain
    vr-cat chain --bounds x2:-Inf:5 >too-wide
    refused 1 'stop short' vr-fit -m stein too-wide
}

# At most 1 chain in 1,000 is suspected, so 3 of these 60 would be 1 time in 30,000.
@test "tails of any weight are not taken for walls" {
    for density in '-2*log(1+x1^2/3) - x2^4' '3*x1 - exp(x1) - x2^2' '-x1^2/4.5 - x1/2 - exp(-x1)*x2^2/2'; do
        walk "$density" -n 2000 --chains 20 -b | vr-fit -k 1 --per-chain --coef-only -q >>fits
    done
    holds 'warned < 3' "warned=$(grep -c '^# warning.*stop short' fits)"
}

# Among the thousand ends of a wide run, some will have their last few draws this close together.
@test "a few last draws that lie together by luck are not taken for a wall" {
    vr-sample -t gaussian -s iid -n 4000 --emit grad | vr-cat --csv --select 'x*,grad_*' | grep -v '^#' |
        awk -F, -v OFS=, 'NR % 1000 == 100 { $1 = -4.2 - NR / 1e6; $3 = -$1 } 1' >chain
    vr-fit -k 1 --coef-only chain >fit
    run -1 grep 'stop short' fit
}

@test "one note says what is assumed, only where the support is unknown and was relied on" {
    notes() { vr-fit "$@" | vr-cv | vr-report | grep -c 'assumed to have no undeclared bounds' || :; }
    vr-sample -t gaussian -n 1000 >own
    grep -v '^#' own | vr-cat --select 'x*,grad_*' >table
    (($(notes -m kernel table) == 1 && $(notes --per-chain table table) == 1))
    (($(notes own) == 0))
    (($(vr-cat table --bounds none | notes) == 0))
    (($(vr-cat table --select x1 | notes) == 0))
    (($(vr-cat table --select 'x*,grad_*,r=x1^2' --bounds r:0:Inf | notes) == 1))
}
