# The calibration suite: targets, their integrands, and the fixed settings that auto must match.
here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
: "${VR_BUILD:=$here/../../build}" "${VR_SHARED:=$here/../../../shared}"
PATH=$VR_BUILD/bin:$PATH
export LC_ALL=C

# shellcheck disable=SC2034 # run.sh uses it
ALL_TARGETS=(gaussian banana funnel mixture student log-gamma schools ripley pima german
    heavy bounded kink no-gradient)

# sample TARGET OPTION...
sample() {
    local target=$1
    shift
    case $target in
    kink) vr-sample -t gaussian -d 2 "$@" ;;
    no-gradient) sample log-gamma "$@" ;;
    gaussian) vr-sample -t gaussian -d 5 "$@" ;;
    mixture) vr-sample -t mixture -p shift=1.2 "$@" ;;
    ripley | pima) vr-sample -t logistic -D "$here/../data/$target.csv" "$@" ;;
    german) vr-sample -t logistic -D "$VR_SHARED/data/german.csv" "$@" ;;
    *) vr-sample -t "$VR_BUILD/tests/calibrate/models.so" -p "model=$target" "$@" ;;
    esac
}

# chains TARGET OPTION...: a binary stream with all that its user would have recorded and declared.
chains() {
    local records=grad,prop
    [[ " $* " != *" -s nuts "* ]] || records=grad
    case $1 in
    bounded) sample "$@" --emit "$records" -b | vr-cat --bounds x1:-1:Inf ;;
    no-gradient) sample "$@" --emit none -b ;;
    *) sample "$@" --emit "$records" -b ;;
    esac
}

# As a rule two means, their second moments and a tail probability.
integrands() {
    local a=x1 b=x2 tail
    case $1 in
    heavy) echo 'x1,size=abs(x1),tail=x1>3' && return ;;
    kink) echo 'size=abs(x1),hinge=max(x2,1),far=abs(x1+3)' && return ;;
    gaussian | funnel | bounded) tail='x1>1.5' ;;
    banana) tail='x1>3' ;;
    mixture) tail='x1>2.5' ;;
    student) tail='x1>2' ;;
    log-gamma | no-gradient) tail='x1<log(2)' ;;
    schools) tail='x2>2' ;;
    ripley) a=xs b=ys tail='ys>3.8' ;;
    pima) a=intercept b=glu tail='glu>1.3' ;;
    german) a=intercept b=a1 tail='a1>-0.6' ;;
    esac
    echo "$a,$b,square1=$a^2,square2=$b^2,tail=$tail"
}

fixed_settings() {
    [[ $1 == no-gradient ]] && printf '%s\n' "-m ratio" "-m density" && return
    printf '%s\n' "-m stein -k 1" "-m stein -k 2" "-m stein -k 2 --criterion spectral" "-m poisson"
    case $1 in
    german) ;;
    pima | schools) echo "-m stein -k 3" ;;
    *) printf '%s\n' "-m stein -k 3" "-m stein -k 3 --criterion spectral" "-m stein,kernel -k 2" "-m stein,kernel -k 2 --criterion spectral" ;;
    esac
}
