#!/usr/bin/env bats
# ArviZ's NetCDF files and emcee's HDF5 backend. hdf5/make_files.py writes most of the files.
load helpers

CHAINS=$BATS_TEST_DIRNAME/data/chains
FILES=$BATS_FILE_TMPDIR

make_files() { /usr/bin/python3 "$ROOT/tests/hdf5/make_files.py" "$1"; }
body() { grep -v '^#' | paste -sd ' '; }

setup_file() {
    cd "$BATS_FILE_TMPDIR" && make_files small
}

@test "every mean of a posterior in the collection is that of NumPy" {
    need_shared
    local folder=$VR_SHARED/chains/hdf5 file group draws checked=0
    sed 's/"//g; s/\[.*\]//' "$folder/expected.csv" |
        grep -E ',((warmup_)?posterior/|[a-z]+/(chain|log_prob|blobs),)' | tr / , >expected
    while IFS=, read -r file group draws; do
        # The listed means of the aborted run are of the draws that both its chains have.
        vr-cat -q --group "$group" "$folder/$file" | grep -v '^#' | sed 1d |
            awk -F, -v draws="$draws" '++rows[$NF] <= draws' >rows
        grep "^$file,$group," expected | awk -F, '
            NR == FNR { mean[NR] = $6; rows = $4 * $5; count = NR; next }
            { for (j = 1; j <= count; j++) sum[j] += $j }
            END {
                for (j = 1; j <= count; j++) if ((sum[j] / rows / mean[j] - 1) ^ 2 > 1e-22) exit 1
                exit FNR != rows
            }' - rows || { echo "in $group of $file" && false; }
        checked=$((checked + $(grep -c "^$file,$group," expected)))
    done < <(cut -d, -f1,2,5 expected | uniq)
    ((checked == 64))
}

@test "nutpie's gradients give the four true means, with no flags" {
    vr-summary -F csv "$CHAINS/nutpie.nc" | grep -e ^name -e ,mean, >report.csv
    near "$(values estimate 'beta[intercept]' <report.csv)" 1 1e-10
    near "$(values estimate 'beta[slope, per °C]' <report.csv)" -2 1e-10
    near "$(values estimate sigma <report.csv)" 2 1e-10
    near "$(values estimate p <report.csv)" 0.4 1e-10
}

@test "axes go by name, variables keep their order, and elements have their labels" {
    vr-cat "$FILES/axes.nc" >out.csv 2>messages
    diff <(grep -v '^#' out.csv) - <<'END'
z,"m[Oslo,0]","m[Oslo,1]","m[Bad Ems, DE,0]","m[Bad Ems, DE,1]",count,stored_lp__,divergent__,.chain
11,1111,1112,1121,1122,11,11,0,1
12,1211,1212,1221,1222,12,12,0,1
21,2111,2112,2121,2122,21,21,0,2
22,2211,2212,2221,2222,22,22,1,2
END
    grep -q 'left out, as not numbers.*: words' messages
    grep -q '1 divergent transition' messages
}

@test "packed integers, stacked chains, marked warm-up and the padding of an aborted run" {
    [[ $(vr-cat "$FILES/packed.nc" | body) == "x 10.5 11 NaN" ]]
    [[ $(vr-cat "$FILES/stacked.nc" | values x | paste -sd ' ') == "11 12 21 22" ]]
    [[ $(vr-cat "$FILES/aborted.nc" | body) == "x,k,.chain 12,1,1 13,1,1 14,1,1 22,1,2" ]]
}

@test "gradients are used only beside their points, and only if they are of the same draws" {
    near "$(vr-fit "$FILES/both.nc" | vr-cv | vr-report -F csv | values estimate x)" 3 1e-12
    for file in no_points blank shifted; do
        vr-cat "$FILES/$file.nc" >$file.csv 2>$file.said
        run -1 grep -E 'grad_|,lp__' $file.csv
    done
    grep -q store_unconstrained=True no_points.said
    grep -q 'of other chains or draws' shifted.said
}

@test "a log density is not trusted by its name: NumPyro's lp has the other sign" {
    vr-fit "$CHAINS/numpyro.nc" | vr-cv | vr-report -F csv >report.csv
    cmp <(values estimate <report.csv) <(values plain <report.csv)
}

@test "emcee: the saved steps of each walker, with the blobs that are numbers" {
    vr-cat "$FILES/stopped.h5" >out.csv 2>messages
    diff <(grep -v '^#' out.csv) - <<'END'
x1,x2,lp__,mass,blobs.x1,.chain
111,112,-111,5.5,11,1
211,212,-211,10.5,21,1
121,122,-121,6,12,2
221,222,-221,11,22,2
END
    grep -qx '# state: x1,x2' out.csv
    grep -q '2 of its 3 steps' messages
}

@test "a file with no run, or with several, says what it holds" {
    refused 1 'holds the runs burn, main; pick one' vr-cat "$FILES/two.h5"
    [[ $(vr-cat --group main "$FILES/two.h5" | values x1) == -111 ]]
    refused 1 "did you mean 'main'" vr-cat --group mian "$FILES/two.h5"
    refused 1 'no posterior of ArviZ and no run of emcee; it holds images' vr-cat "$FILES/foreign.h5"
    refused 1 'no draws' vr-cat "$FILES/empty.h5"
    refused 1 'not in the netcdf format' vr-cat --from netcdf "$FILES/stopped.h5"
    refused 1 'not an HDF5' vr-cat --from emcee "$DATA/pima.csv"
}

@test "a file may be piped or gzipped, but not joined to another" {
    vr-cat "$FILES/both.nc" >plain.csv
    gzip <"$FILES/both.nc" | vr-cat | cmp - plain.csv
    cat "$FILES/both.nc" "$FILES/blank.nc" >joined.nc
    refused 1 'joined end to end' vr-cat joined.nc
}

@test "a cut file gets one line, wherever it is cut" {
    local size
    size=$(stat -c %s "$CHAINS/nutpie.nc")
    for length in 8 50 1000 $((size / 2)) $((size - 1)); do
        head -c $length "$CHAINS/nutpie.nc" >cut.nc
        refused 1 '^vr-cat: cut.nc: this HDF5 file is .*cut short' vr-cat cut.nc
    done
}

@test "damage to a compressed file gets one line or changes no draw, and takes little memory" {
    local refusals=0 size
    size=$(stat -c %s "$CHAINS/nutpie.nc")
    vr-cat "$CHAINS/nutpie.nc" | values sigma >sound
    for ((at = 16; at < size; at += size / 24)); do
        cat "$CHAINS/nutpie.nc" >damaged.nc
        head -c 512 /dev/zero | tr '\0' '\377' | dd of=damaged.nc bs=1 seek=$at conv=notrunc status=none
        if command time -q -f %M -a -o kilobytes vr-cat damaged.nc >out.csv 2>messages; then
            values sigma <out.csv | cmp - sound
        else
            refused 1 '^vr-cat: damaged.nc: .*damaged' vr-cat damaged.nc
            refusals=$((refusals + 1))
        fi
    done
    ((refusals >= 8))
    (($(sort -n kilobytes | tail -n 1) < 600000))
}

@test "values that the file does not hold are refused, not read as zeros" {
    refused 1 'claims 1000000000000000 x 4 x 3 values' timeout 60 vr-cat "$FILES/long.h5"
    refused 1 'claims 5 x 4 x 1000000000000 values' timeout 60 vr-cat "$FILES/wide.h5"
    refused 1 'claims 2 x 1000000000000000 values' timeout 60 vr-cat "$FILES/long.nc"
    refused 1 "part of 'mcmc/chain' was never written" vr-cat "$FILES/holed.h5"
    refused 1 'lacks numbers for the 4 steps' vr-cat "$FILES/overstated.h5"
    refused 1 'filter 32000 \(lzf\).*save it with gzip' vr-cat "$FILES/lzf.h5"
}

@test "a file cannot make vr read another" {
    cd "$FILES"
    refused 1 "'posterior/x' refers to data outside this file" vr-cat linked.nc
    refused 1 "'mcmc/chain' refers to data outside this file" vr-cat external.h5
}

@test "a log_likelihood group is not read, whatever its size" {
    [[ $(timeout 60 vr-cat "$FILES/likelihood.nc" | body) == "x 11 12" ]]
}

@test "ten times the draws take no more memory" {
    not_sanitized
    make_files large
    for draws in 25000 250000; do
        command time -f %M -o memory.$draws vr-cat -j 1 --select 'x[24]' $draws.nc | tail -n 2 >last
        [[ $(head -n 1 last) == "$((draws - 1)),4" ]]
    done
    holds 'long <= 1.2 * short' "long=$(<memory.250000)" "short=$(<memory.25000)"
}

@test "no tool is linked to HDF5, and a build without it says so and reads the rest" {
    not_sanitized
    run -1 grep libhdf5 <(ldd "$VR_BUILD"/bin/*)
    # Only the folder that HDF5= changes is compiled again.
    mkdir build && cp -a "$VR_BUILD/obj" build && rm -r build/obj/lib/io/hdf5
    make -s -C "$ROOT" HDF5= CFLAGS=-O0 BUILD="$PWD/build" "$PWD/build/bin/vr-cat"
    refused 1 'both.nc: this vr was built without HDF5' build/bin/vr-cat "$FILES/both.nc"
    build/bin/vr-cat "$DATA/pima.csv" | cmp - <(vr-cat "$DATA/pima.csv")
}
