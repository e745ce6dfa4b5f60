#!/usr/bin/env bats
# Installing, packaging, and using what is installed. `make distcheck` also builds from scratch.
load helpers

# The sanitizers' library needs their run-time, and is never installed.
in_checkout() {
    not_sanitized
    make -s -C "$ROOT" BUILD="$VR_BUILD" "$@"
}

@test "the installed tools run the main job, and uninstall removes every file" {
    in_checkout install PREFIX=/opt/vr DESTDIR="$PWD/a stage"
    prefix="$PWD/a stage/opt/vr"
    (
        PATH=$prefix/bin
        vr-sample -t gaussian -p mean=2 | vr-fit | vr-cv | vr-report -F csv >report.csv
        vr-sample -t gaussian -p mean=2 -n 1000 | vr-summary -F csv >summary.csv
    )
    near "$(values estimate x1 <report.csv)" 2 1e-9
    near "$(grep -e ^name -e ^x1,mean summary.csv | values estimate)" 2 1e-9
    for tool in "$prefix"/bin/*; do
        bash -c 'source "$1" && complete -p "${1##*/}"' - "$prefix/share/bash-completion/completions/${tool##*/}"
    done
    grep -x prefix=/opt/vr "$prefix/lib/pkgconfig/vr.pc"
    [[ -f $prefix/share/man/man1/vr-summary.1 && -f $prefix/share/man/man7/vr.7 ]]
    [[ $(cd "$prefix/include" && echo *) == 'vr.h vr_model.h' ]]

    in_checkout uninstall PREFIX=/opt/vr DESTDIR="$PWD/a stage"
    [[ -z $(find 'a stage' ! -type d) ]]
}

@test "a program and a plug-in build against the installed headers alone" {
    in_checkout install PREFIX="$PWD/vr"
    read -ra flags < <(PKG_CONFIG_PATH=vr/lib/pkgconfig pkg-config --cflags --libs vr)
    cc -std=c99 -Wall -Wextra -pedantic -Werror -o estimate "$ROOT/tests/examples/estimate.c" "${flags[@]}"
    near "$(./estimate | cut -d' ' -f1)" 10 1e-9
    cc -std=c99 -pedantic -Werror -shared -fPIC -Ivr/include -o gamma.so "$ROOT/tests/examples/gamma.c" -lm
    vr/bin/vr-sample -t gamma.so -n 10 | grep '^log_y,'
}

@test "the library exports only names that start with vr_" {
    not_sanitized
    nm -gP --defined-only "$VR_BUILD/libvr.a" | awk 'NF > 1 { print $1 }' >names
    grep -qx vr_analysis_new names
    run -1 grep -v '^vr_' names
}

@test "the library neither prints nor exits" {
    not_sanitized
    nm -uP "$VR_BUILD/libvr.a" | awk 'NF > 1 { print $1 }' >names
    grep -qx calloc names
    run -1 grep -Ex '_?exit|abort|errx?|warnx?|perror|stdout|stderr|puts|putchar|(__)?printf(_chk)?' names
}

@test "Bash completes options and their choices" {
    # shellcheck source=cmd/completion.bash
    source "$ROOT/cmd/completion.bash"
    _vr vr-sample --ste vr-sample
    [[ ${COMPREPLY[*]} == '--step --step-decay' ]]
    _vr vr-sample p -t
    [[ ${COMPREPLY[*]} == 'probit poly-tail' ]]
    _vr vr-fit sp --criterion
    [[ ${COMPREPLY[*]} == spectral ]]
    _vr vr-summary --qua vr-summary
    [[ ${COMPREPLY[*]} == --quantiles ]]
    _vr vr-summary h -F
    [[ ${COMPREPLY[*]} == html ]]
    _vr vr-sample '' --data
    ((${#COMPREPLY[@]} == 0))
    for tool in "$VR_BUILD"/bin/*; do
        complete -p "${tool##*/}"
    done
}

# stand_in NAME [BODY]: a command in bin/ that logs how it was called.
stand_in() {
    mkdir -p bin
    printf '#!%s\necho "%s $*" >>calls\n%s\n' "$BASH" "$1" "${2:-}" >"bin/$1"
    chmod +x "bin/$1"
}

@test "packages are installed through sudo by other users, and named where there is no apt" {
    stand_in id 'echo 1000'
    PATH=$PWD/bin "$BASH" "$ROOT/.ci/install-packages" libgsl-dev 2>advice
    grep 'no apt.*libgsl-dev' advice

    stand_in apt-get
    stand_in sudo
    stand_in dpkg-query '[[ $* == *gcc ]] && echo "ii "'
    PATH=$PWD/bin "$BASH" "$ROOT/.ci/install-packages" gcc libgsl-dev
    grep -E '^sudo .*apt-get install .*recommends libgsl-dev$' calls
}

@test "the demo needs none of the tests' packages" {
    not_sanitized
    demo=$(in_checkout -n deps demo | grep install-packages)
    tests=$(in_checkout -n deps test | grep install-packages)
    [[ $demo == *libgsl-dev* && ! $demo =~ bats|chromium|clang && $tests == *bats*chromium* ]]
}
