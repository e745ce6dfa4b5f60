#!/usr/bin/env bats
# When the system fails, so does the tool: it says why, and leaves nothing behind.
load helpers

# A chain of 24 MB, which is more than a tool keeps in memory.
setup_file() {
    vr-sample -t gaussian -s iid -d 7 -n 200000 -b | vr-fit -k 1 -o "$BATS_FILE_TMPDIR/long"
}

# Each test has an old result in out/, and an empty TMPDIR.
prepare() {
    long=$BATS_FILE_TMPDIR/long
    mkdir out tmp
    echo old >out/result
    export TMPDIR=$PWD/tmp
}

untouched() {
    [[ $(find out tmp ! -type d) == out/result && $(<out/result) == old ]]
}

# limited OPTION VALUE COMMAND...: under that ulimit. A tool that spins is stopped with status 124.
limited() {
    (ulimit "$1" "$2" && exec timeout 60 "${@:3}")
}

@test "when a stage is killed in mid-stream, the later ones fail and report nothing" {
    prepare
    mkfifo pipe
    # kill_writer LATER COMMAND...: it cannot have finished, as the pipe holds 1 MB at most.
    kill_writer() {
        "${@:2}" >pipe 3>&- &
        { head -c 100000 && kill -KILL $! && cat; } <pipe >part
        run -1 --separate-stderr bash -c "<part $1 -o out/result"
        # shellcheck disable=SC2154
        [[ $stderr == *'cut short'* && -z $output ]]
        untouched
    }
    for format in --csv -b; do
        kill_writer 'vr-fit | vr-cv | vr-report' vr-sample -t gaussian -n 1e6 "$format"
        kill_writer 'vr-cv | vr-report' vr-fit -k 1 "$format" "$long"
        kill_writer vr-report vr-cv "$format" "$long"
    done
}

@test "a tool that is killed while it holds files open leaves none" {
    prepare
    mkfifo pipe
    for tool in vr-cat vr-fit vr-cv vr-report; do
        "$tool" -o out/result <pipe 3>&- &
        {
            head -c 23000000 "$long"
            find "/proc/$!/fd" -lname "$PWD/*" -printf '%l\n' >open
            kill -KILL $!
        } >pipe
        wait $! || true
        grep "$PWD/out/" open
        grep "$PWD/tmp/" open
        untouched
    done
}

@test "where files cannot be nameless, as on NFS, a draft goes when its tool fails or is stopped" {
    not_sanitized
    prepare
    mkfifo pipe
    echo 'int access(const char *path, int mode) { return mode == 0 ? -1 : 0; }' |
        cc -shared -fPIC -o no-proc.so -xc -
    LD_PRELOAD=./no-proc.so vr-cv -o out/result <pipe 3>&- &
    { head -c 23000000 "$long" && find out -name '.vr-*' >drafts && kill -TERM $!; } >pipe
    [[ -s drafts ]]
    wait $! || (($? == 143))
    untouched
    run -1 env LD_PRELOAD=./no-proc.so vr-cv -o out/result absent.csv
    untouched
    LD_PRELOAD=./no-proc.so vr-cv -o out/result "$long"
    vr-cv "$long" | cmp - out/result
    [[ $(find out tmp ! -type d) == out/result ]]
}

@test "a full disk is a failure" {
    prepare
    vr-sample -t gaussian -n 500 | vr-fit -k 1 >short
    for command in 'vr-sample -t gaussian' 'vr-cat short' 'vr-grad -t gaussian short' \
        'vr-fit -k 1 short' 'vr-cv short' 'vr-report short' 'vr-report -h'; do
        refused 1 'standard output: cannot write: No space.*; free' bash -c "$command -q >/dev/full"
    done
    refused 1 'out/result: cannot write: .*; free' limited -f 8 vr-cv -o out/result short
    refused 1 '/tmp: cannot keep a temporary file: .*TMPDIR' limited -f 8 vr-report -o out/result "$long"
    untouched
}

@test "a closed pipe stops a tool: quietly, or with the cause if the signal is ignored" {
    prepare
    run -141 bash -c "set -o pipefail; env --default-signal=PIPE vr-cv '$long' | head -c 0"
    [[ -z $output ]]
    refused 1 'Broken pipe; see why the next stage' \
        bash -c "set -o pipefail; trap '' PIPE; vr-sample -t gaussian -n 1e9 --chains 2 | head -c 0"
    untouched
}

@test "a closed standard stream is not mistaken for a file that the tool opens" {
    prepare
    refused 1 'standard output: cannot write' bash -c "vr-cv '$long' >&-"
    refused 1 'standard input' bash -c 'vr-report -o out/result <&-'
    untouched
    vr-sample --logp 'log(x1)-x1' -n 100 -o out/result 2>&-
    vr-sample --logp 'log(x1)-x1' -n 100 2>notes | cmp - out/result
    [[ -s notes ]]
}

@test "a TMPDIR that cannot be written matters only to a long chain" {
    prepare
    for tool in vr-cat vr-fit vr-cv vr-report; do
        TMPDIR=$PWD/absent refused 1 'absent: cannot keep a temporary file: .*; point TMPDIR' \
            "$tool" -o out/result "$long"
    done
    untouched
    vr-sample -t gaussian | TMPDIR=$PWD/absent vr-fit -k 1 -o short
}

@test "-o replaces its own input, keeps the file's mode, and writes through a link" {
    vr-sample -t gaussian -n 100 -o chain.csv
    vr-cat --thin 2 chain.csv >thinned.csv
    chmod 640 chain.csv
    ln -s chain.csv link
    vr-cat --thin 2 -o link chain.csv
    cmp chain.csv thinned.csv
    [[ -L link && $(stat -c %a chain.csv) == 640 ]]
    refused 1 'absent/x: cannot write: .*; check the path' vr-cat -o absent/x chain.csv
    refused 2 'name of the output is empty' vr-cat -o '' chain.csv
}

@test "under a memory limit a tool gives its usual result, or says that memory ran out" {
    not_sanitized
    vr-sample -t logistic -D "$DATA/pima.csv" -n 3000 | vr-fit -k 2 >chain.csv
    for command in "vr-sample -t logistic -D $DATA/pima.csv --chains 4 -n 500" 'vr-cat chain.csv' \
        "vr-grad -t logistic -D $DATA/pima.csv chain.csv" 'vr-fit -k 3 chain.csv' 'vr-cv chain.csv' \
        'vr-report chain.csv'; do
        read -ra words <<<"$command -q -j 8"
        "${words[@]}" >expected
        refused 1 'out of memory: .*allow 300 MB' limited -v 150000 "${words[@]}"
        refused 1 'out of memory' limited -d 100000 "${words[@]}"
        for megabytes in 200 230 300 450 900; do
            if limited -v $((megabytes * 1024)) "${words[@]}" >found 2>message; then
                cmp found expected
            else
                ((megabytes < 300))
                grep memory message
            fi
        done
    done
}

@test "no file can have a plug-in loaded" {
    echo '#include <stdio.h>
        __attribute__((constructor)) static void mark(void) { fopen("loaded", "w"); }' |
        cc -shared -fPIC -o mark.so -xc -
    vr-sample -t gaussian -n 200 | vr-fit -k 1 >fitted.csv
    for key in target sampler law set1 set1.field; do
        sed "/^# $key:/s|:.*|: $PWD/mark.so|" fitted.csv >named.csv
        grep -q mark.so named.csv
        for tool in vr-cat vr-grad vr-fit vr-cv vr-report; do
            "$tool" named.csv >/dev/null 2>&1 || (($? <= 2))
        done
    done
    [[ ! -e loaded ]]
    run -1 vr-sample -t ./mark.so
    [[ -e loaded ]]
}
