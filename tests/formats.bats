#!/usr/bin/env bats
# Other samplers' files. The truth comes from R and NumPy, or from awk on the raw file.
load helpers

CHAINS=$BATS_TEST_DIRNAME/data/chains

mean_of() { awk '{ sum += $1 } END { printf "%.15g\n", sum / NR }'; }
estimate() { vr-report -q -F csv "${@:2}" | values estimate "$1"; }
rows() { vr-cat -q "$@" | grep -vc '^#' | awk '{ print $1 - 1 }'; }
chains() { vr-cat -q "$@" | values .chain | uniq | wc -l; }
header() { vr-cat -q "$@" | awk '!/^#/ && !seen++'; }
line() { vr-cat -q "${@:2}" | sed -n "s/^# $1: //p"; }

# npy DICTIONARY BYTES: a version 1 file.
npy() { printf '\x93NUMPY\x01\x00\x76\x00%-117s\n%b' "$1" "$2"; }

# Sets `name`, and `options` where a default report has no row for it.
our_name() {
    local set=$1 variable=$2
    options=()
    case $set:$variable in
    *_diag:g_*) name=g options=(-f "g=-grad_unc_${variable#g_}") ;;
    *_diag:*) name=unc_$variable ;;
    *:column*) name=x${variable#column } ;;
    *:log_prob) name=lp__ ;;
    *) name=$variable ;;
    esac
}

@test "every mean, sd, R-hat, ESS and error of the collection's expected.csv" {
    need_shared
    local last='' checked=0 set files variable numbers
    while IFS='|' read -r set files variable numbers; do
        [[ $variable != p_beta.1 ]] || continue
        our_name "$set" "$variable"
        read -ra paths <<<"$files"
        [[ "$set ${options[*]}" == "$last" ]] ||
            vr-report -q -F csv "${options[@]}" "${paths[@]/#/$VR_SHARED/chains/}" >report.csv
        last="$set ${options[*]}"
        awk -F, -v name="$name" -v numbers="$numbers" -v set="$set" '
            BEGIN { split(numbers, truth); split("estimate,sd,rhat,ess_bulk,ess_tail,plain_se", keys) }
            NR == 1 { for (i = 1; i <= NF; i++) from_end[$i] = NF - i }
            index($0, name ",") == 1 || index($0, "\"" name "\",") == 1 {
                found = 1
                for (k = 1; k <= 6; k++)
                    if (truth[k] != "" && ($(NF - from_end[keys[k]]) / truth[k] - 1) ^ 2 > 1e-12) {
                        print set, name, keys[k], $(NF - from_end[keys[k]]), "is not", truth[k]
                        wrong = 1
                    }
            }
            END { if (!found) print set, "has no row for", name; exit wrong || !found }' report.csv
        checked=$((checked + 1))
    done < <(sed -E '1d; s/^([^,]*),([^,]*),"?(.*[^"])"?,[0-9]+,(([^,]*,){5}[^,]*)$/\1|\2|\3|\4/' \
        "$VR_SHARED/chains/expected.csv")
    ((checked == $(wc -l <"$VR_SHARED/chains/expected.csv") - 2))
}

@test "the collection's files that hold no chain are named for what they are" {
    need_shared
    local stan=$VR_SHARED/chains/stan-not-mcmc
    for method in optimize variational laplace pathfinder; do
        refused 1 "Stan's $method method" vr-report "$stan"/*"$method.csv"
    done
    refused 1 "generate_quantities" vr-report "$stan"/*gq*
    refused 1 "ends within warm-up" vr-report "$VR_SHARED"/chains/stan-csv/rstan_doc_ex_incomplete_1.csv
    refused 1 "no draws" vr-report "$VR_SHARED"/chains/stan-csv/bernoulli_no_samples.csv
    refused 1 "mini.p:3: .*varying length" vr-report "$VR_SHARED"/chains/phylo-log/horses*
}

@test "a merged RevBayes log is its two runs, and whole cosmology folders can be given" {
    need_shared
    local logs=$VR_SHARED/chains/phylo-log cosmo=$VR_SHARED/chains/cosmo
    [[ $(vr-report -q -F csv "$logs/mk.log") == "$(vr-report -q -F csv "$logs"/mk_run_?.log)" ]]
    [[ $(line state --thin 99 "$cosmo"/DES_shear.*) == A,ns,H0,*,DES_alphaIA ]]
    [[ $(line state "$cosmo"/cosmomc*) == omegabh2,*,cal2 ]]
    [[ -z $(line state --thin 99 "$cosmo"/2019*) && $(line sampler --thin 99 "$cosmo"/2019*) == montepython ]]
}

# stan SETTINGS ROWS: rows numbered from 1, below settings that are given between semicolons.
stan() {
    tr ';' '\n' <<<"stan_version_major = 2;$1" | sed 's/^/#   /'
    echo lp__,accept_stat__,stepsize__,row
    seq -f '-1,0.9,0.5,%g' "$2"
}

@test "Stan: warm-up is dropped under every spelling of the settings" {
    for settings in 'num_samples = 4;num_warmup = 7 (Default);save_warmup = 1;thin = 3' \
        'num_samples = 4;num_warmup = 7;save_warmup = true;thin = 3,,,' \
        'iter=11;warmup=7;save_warmup=1;thin=3' 'iter=11;warmup=7;thin=3'; do
        stan "$settings" 5 >run.csv
        [[ $(vr-cat run.csv | values row | xargs) == "4 5" && $(line thin run.csv) == 3 ]]
    done
    for settings in 'save_warmup = false' 'save_warmup = 0 (Default)' 'save_warmup = 1;algorithm = fixed_param'; do
        stan "num_samples = 5;num_warmup = 7;$settings" 5 >run.csv
        [[ $(rows run.csv) == 5 ]]
    done
}

@test "Stan: an unfinished run gives its whole rows and a note" {
    head -n 100 "$CHAINS/output_1.csv" | head -c -20 >cut.csv
    run -0 vr-report cut.csv
    [[ $output == *"last row has no line end"* && $output == *"promise 150"* ]]
    (($(rows cut.csv) == $(grep -c '^-' cut.csv) - 11))
}

@test "Stan: warm-up that has lost its comments, and divergences, are warned of" {
    grep -v '^#' "$CHAINS/output_1.csv" >bare.csv
    [[ $(line warning bare.csv) == *"--burn 10"* && -z $(line warning "$CHAINS/output_1.csv") ]]
    awk -F, -v OFS=, '/^-/ && ++row > 157 { $6 = 1 } 1' "$CHAINS/output_1.csv" >divergent.csv
    [[ $(line warning divergent.csv) == *"3 divergent transitions in 150"* ]]
    sed '1s/.*/# Point Estimate Generated by Stan/' "$CHAINS/output_1.csv" >optimum.csv
    refused 1 "optimize method" vr-report optimum.csv
    sed '1i Results' "$CHAINS/output_1.csv" >titled.csv
    refused 1 "titled.csv:1: .*below other text" vr-report titled.csv
}

@test "Stan: diagnostic files pair by content, and their gradient is the model's" {
    vr-cat "$CHAINS"/{diagnostic_2,output_1,diagnostic_1,output_2}.csv >paired.csv
    vr-grad -t logistic -D "$DATA/pima.csv" "$CHAINS"/output_?.csv >computed.csv
    paste <(values grad_unc_beta.3 <paired.csv) <(values grad_beta.3 <computed.csv) |
        awk '($1 - $2) ^ 2 > 1e-5 { wrong = 1 } END { exit wrong || NR != 300 }'
    refused 1 "no sample file has" vr-cat "$CHAINS"/{output_1,diagnostic_2}.csv
    refused 1 "output_2.csv: .*no diagnostic file" vr-cat "$CHAINS"/{output_?,diagnostic_1}.csv
    run -0 vr-report "$CHAINS/diagnostic_1.csv"
    [[ $output == *unc_beta.1* && $output == *unconstrained* ]]
}

@test "a subnormal is a number, and NaN, Inf or a constant spoil only their own column" {
    awk 'BEGIN { print "tiny,nan,inf,same,last,x"
        for (i = 1; i <= 200; i++)
            print "1.5316e-322," (i == 9 ? "-nan" : i) "," (i == 9 ? "Infinity" : i) ",3," \
                (i % 7 ? "1" : "1.0000000000000002") "," i % 5 }' >odd.csv
    timeout 20 vr-report -q -F csv odd.csv >report.csv
    [[ $(values estimate tiny <report.csv) == 1.53e-322 && $(values estimate x <report.csv) == 2 ]]
    [[ $(values estimate nan <report.csv) == N* && $(values estimate inf <report.csv) == Inf ]]
    [[ $(values ess_bulk same <report.csv) == NA ]]
    near "$(values estimate last <report.csv)" 1 1e-15
}

@test "chains of unequal length count every draw; a stuck or repeated chain is flagged" {
    awk 'BEGIN { srand(1); print "chain,x"; for (i = 0; i < 900; i++) print (i < 600 ? 1 : 2) "," rand() }' >two.csv
    near "$(estimate x two.csv)" "$(values x <two.csv | mean_of)" 1e-12
    (cat two.csv && seq -f '3,0.5%.0f' 300 | cut -c 1-5) >stuck.csv
    [[ $(vr-report stuck.csv | tr -s '\n ' ' ') == *"hain 3"* ]]
    [[ $(line warning two.csv two.csv) == *"have the same draws"* && -z $(line warning two.csv) ]]
}

@test "CODA: the index and the chains find each other, gzipped or not" {
    truth=$(awk 'FNR > 400 && FNR <= 600 { print $2 }' "$CHAINS"/CODAchain?.txt | mean_of)
    cp "$CHAINS"/CODA* .
    near "$(estimate 'beta[3]' CODAchain1.txt CODAindex.txt CODAchain2.txt)" "$truth" 1e-12
    near "$(estimate 'beta[3]' CODAindex.txt)" "$truth" 1e-12
    gzip CODA*
    near "$(estimate 'beta[3]' CODAchain?.txt.gz)" "$truth" 1e-12
    refused 1 "looks like a CODA chain" vr-report <"$CHAINS/CODAchain1.txt"
    head -n 1700 "$CHAINS/CODAchain1.txt" >short.txt
    refused 1 "1700 lines.*promises 1800" vr-report short.txt CODAindex.txt.gz
}

@test "CODA: monitors that differ in start and step line up by iteration" {
    printf 'a\t1\t3\r\nd[2,1]\t4\t5' >run.ind
    printf '%s\t%s\r\n' 307 1.5 314 NA 321 3.5 314 7.0E-1 321 -Inf >run.out
    diff <(vr-cat run.out | grep -v '^#') <(printf '%s\n' 'a,"d[2,1]",.iteration' 1.5,,307 ,0.7,314 3.5,-Inf,321)
    [[ $(line thin run.out) == 7 ]]
    printf 'a 1 2\nb 3 5\n' >wrong.txt
    refused 1 "run.out:4: .*not its index" vr-cat wrong.txt run.out
}

@test "phylogenetic logs: preambles, trailing tabs, text and repeated names; never a state" {
    near "$(estimate 'r(A<->G)' "$CHAINS"/primates.run?.p)" \
        "$(awk 'FNR > 2 { print $6 }' "$CHAINS"/primates.run?.p | mean_of)" 1e-12
    sed 's/$/\t/' "$CHAINS/beast.log" >tabs.log
    cmp <(vr-cat tabs.log) <(vr-cat "$CHAINS/beast.log")
    [[ $(line thin tabs.log) == 100 && $(line sampler tabs.log) == beast && -z $(line state tabs.log) ]]
    printf '%s\t%s\t%s\t%s\n' Sample rate root rate 1 2 Asia 2 1.0E2 4 Europe 4 2.0E2 9 Asia 9 >odd.log
    [[ $(header odd.log) == 'rate,rate(4),.iteration' && $(line thin odd.log) == 100 ]]
}

@test "Cobaya: counts are expanded, and the yaml gives state, bounds and temperature" {
    cp "$CHAINS"/cobaya.* .
    near "$(estimate H0 cobaya.*)" "$(awk 'NR > 1 { for (i = 0; i < $1; i++) print $4 }' cobaya.1.txt | mean_of)" 1e-10
    near "$(estimate lp__ cobaya.1.txt)" "-$(estimate minuslogpost cobaya.1.txt)" 1e-12
    [[ $(line state cobaya.1.txt) == omegam,H0 && $(line bounds cobaya.1.txt) == omegam:0.1:0.9,H0:40:100 ]]
    sed -i 's/temperature: 1/temperature: 2/' cobaya.updated.yaml
    [[ $(line warning cobaya.1.txt) == *"temperature 2"* ]]
    sed -i '/H0:$/,$d' cobaya.updated.yaml
    [[ -z $(line state cobaya.1.txt) && $(line warning cobaya.1.txt) == *"not those of the chain"* ]]
}

@test "a chain's own header wins over a side file's order" {
    cp "$CHAINS/cobaya.1.txt" .
    printf '%s\n' H0 omegam 'chi2*' 'omegamh2*' 'minuslogprior*' >cobaya.paramnames
    near "$(estimate H0 cobaya.1.txt)" 70 1
    [[ $(line state cobaya.1.txt) == H0,omegam ]]
}

@test "CosmoMC: stars mark derived names, and other weights are importance weights" {
    cp "$CHAINS"/cosmomc* .
    [[ $(header cosmomc_1.txt) == minuslogpost,omegam,H0,omegamh2,lp__ ]]
    [[ $(line state cosmomc*) == omegam,H0 && $(line bounds cosmomc*) == H0:40:Inf,omegam:0.1:0.9 ]]
    [[ $(line warning <cosmomc_1.txt) == *"may hold repeat counts"* ]]
    awk '{ $1 /= 3 } 1' CONVFMT=%.17g cosmomc_1.txt >cosmomc_2.txt
    near "$(estimate H0 cosmomc_2.txt)" "$(estimate H0 cosmomc_1.txt)" 1e-10
    [[ $(line weights cosmomc_2.txt) == importance && -z $(line state cosmomc_2.txt) ]]
    echo 'temperature = 4' >cosmomc.inputparams
    echo 'ignore_rows=0.3' >cosmomc.properties.ini
    [[ $(vr-cat -q cosmomc_1.txt) == *ignore_rows*"temperature 4"* ]]
    echo extra >>cosmomc.paramnames
    refused 1 "cosmomc_1.txt:1: 5 columns .* 4 parameters" vr-cat cosmomc_1.txt
}

@test "MontePython: values stay as stored, with notes of their scale and of tuning" {
    printf '3  6.5\t2.2\t\n# After 1 accepted steps: update proposal with R-1 = 1\n1  7\t2.6\t\n' >2024-05-01_100__1.txt
    printf 'omega_b \t 10^{-2}\\omega_b\n' >2024-05-01_100_.paramnames
    echo "data.parameters['omega_b'] = [2.2, 1.8, -1, 0.02, 0.01, 'cosmo']" >log.param
    near "$(estimate omega_b ./*)" 2.3 1e-12
    [[ $(line note ./*) == *"--burn 3"*"omega_b in units of 0.01"* && $(line bounds ./*) == omega_b:1.8:Inf ]]
}

@test "tables: chain and iteration columns are labels, in any order of rows" {
    [[ $(chains "$CHAINS/draws_df.csv") == 4 ]]
    (head -n 1 "$CHAINS/draws_df.csv" && tail -n +2 "$CHAINS/draws_df.csv" | sort -t, -s -k14,14n) >turns.csv
    cmp <(vr-cat turns.csv) <(vr-cat "$CHAINS/draws_df.csv")
    seq 16 | awk 'BEGIN { print "iter,state" } { print 501 + (NR - 1) % 8 * 5 "," NR % 2 }' >stacked.csv
    [[ $(chains stacked.csv) == 2 && $(line thin stacked.csv) == 5 && $(header stacked.csv) == state,* ]]
    printf '%s\n' Iteration,Parameter,value 1,a,0.5 2,a,0.7 1,b,9 2,b,8 >long.csv
    refused 1 "names a variable in each row" vr-report long.csv
    printf '%s\n' chain,draw,school,theta 0,0,A,1.5 0,0,B,2.5 0,1,A,1.7 0,1,B,2.9 >xarray.csv
    refused 1 "does not rise" vr-report xarray.csv
}

@test "tables: the statistics of Turing and ArviZ are bookkeeping, and log weights weigh" {
    printf '%s\n' 'iteration,chain,θ[1],lp,hamiltonian_energy,numerical_error' 1,1,0.5,-3,4,false 2,1,1.5,-2,4,true >turing.csv
    [[ $(vr-report -q -F csv turing.csv | values name | xargs) == 'θ[1] lp' ]]
    [[ $(line warning turing.csv) == *"1 divergent"* && -z $(line state turing.csv) ]]
    printf '%s\n' "chain,draw,\"('posterior', 'mu')\",\"('sample_stats', 'diverging')\"" 0,0,0.5,False 0,1,1,False >arviz.csv
    [[ $(vr-report -q -F csv arviz.csv | values name) == "('posterior', 'mu')" ]]
    printf '%s\n' x,.log_weight 0,-1000 1,-998.90138771133189 >weighted.csv
    near "$(estimate x weighted.csv)" 0.75 1e-12
}

@test "npy: the assumed layout is printed, and can be overridden" {
    run -0 vr-report "$CHAINS/chain.npy"
    [[ $(tr -s '\n ' ' ' <<<"$output") == *"draw,chain,variable: 32 chains of 40 draws"* ]]
    [[ $(chains --layout chain,draw,variable "$CHAINS/chain.npy") == 40 ]]
    near "$(estimate x3 "$CHAINS/chain.npy")" "$(od -An -v -j 128 -t f8 -w64 "$CHAINS/chain.npy" | awk '{ print $3 }' | mean_of)" 1e-12
    refused 2 "did you mean 'chain'" vr-cat --layout draw,chian,variable "$CHAINS/chain.npy"
    refused 1 "has 3 axes" vr-cat --layout draw,variable "$CHAINS/chain.npy"
}

@test "npy: types, byte orders and Fortran order; objects and cut files are refused" {
    npy "{'shape': (2, 2), 'fortran_order': True, 'descr': '>i2'}" '\x00\x01\xff\xfe\x01\x00\x00\x04' >a.npy
    [[ $(vr-cat -q a.npy | grep -v '^#' | xargs) == "x1,x2 1,256 -2,4" ]]
    npy "{'descr': '<f4', 'fortran_order': False, 'shape': (2,), }" '\x00\x00\xc0\x3f\x00\x00\x20\xc1' | gzip >b.npy.gz
    [[ $(vr-cat b.npy.gz | values x1 | xargs) == "1.5 -10" ]]
    npy "{'descr': '|O', 'fortran_order': False, 'shape': (2,), }" 'pickle' >c.npy
    refused 1 "objects" vr-cat c.npy
    head -c 5000 "$CHAINS/chain.npy" >cut.npy
    refused 1 "cut short, with 609 of its 10240" vr-cat cut.npy
    refused 1 "zip archive" vr-cat <(printf 'PK\3\4')
}

@test "emcee's flat output is recognised, and --walkers restores the chains" {
    od -An -v -j 128 -t f8 -w64 "$CHAINS/chain.npy" >flat.txt
    [[ $(line warning flat.txt) == *"--walkers 32"* ]]
    diff <(vr-cat --walkers 32 flat.txt | grep -v '^#') <(vr-cat -q "$CHAINS/chain.npy" | grep -v '^#')
    for sampler in iid mala rwm; do
        vr-sample -t gaussian -d 2 -s $sampler -n 1000 | grep -v '^#' >one.csv
        [[ -z $(line warning one.csv) ]]
    done
}

@test "names from a file stay text in every output" {
    printf '%s\n' $'"a,""b""",<script>,=cmd(),e\e[31m,back\\slash' 1,2,3,4,5 2,3,4,5,7 4,1,2,2,1 >names.csv
    vr-cat names.csv | vr-cat -b | vr-report -q -F json >report.json
    [[ $(jq -r '.. | .name? // empty' report.json | paste -sd ' ') == 'a,"b" <script> =cmd() e\x1b[31m back\slash' ]]
    [[ $(vr-report -q -F csv names.csv) == *'"a,""b""",'*'"=cmd()",'* ]]
    [[ $(vr-report -F html names.csv) != *'<script>'* ]]
    [[ $(vr-report names.csv 2>&1) != *$'\e'* ]]
    printf '0,1\n0.5,1\n2,3\n' | vr-cat -q >numbered.csv
    [[ $(header numbered.csv) == '"0","1"' && $(rows numbered.csv) == 2 ]]
}
