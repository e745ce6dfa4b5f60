# Bash completion for the vr tools. Options and their choices are read from the tool's own help.

# The names that end the description of an option, as in "one of iid, ula, mala".
_vr_choices() {
    "$1" -h | awk -v option="$2" '
        /^ +-/ || !/^ / { within = $1 == option "," || $1 == option || $2 == option }
        within { text = text " " $0 }
        END {
            gsub(/ +/, " ", text)
            if (sub(/.*((one|any) of|:) /, "", text) && gsub(/,/, "", text))
                print text
        }'
}

_vr() {
    local tool=$1 word=$2 previous=$3 words=

    if [[ $word == -* ]]; then
        words=$("$tool" -h | sed -nE 's/^ +(-., )?(--[a-z-]+).*/\2/p')
    elif [[ $previous == -* ]]; then
        words=$(_vr_choices "$tool" "$previous")
    fi
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
}

complete -o default -F _vr vr-cat vr-cv vr-evidence vr-fit vr-grad vr-report vr-sample vr-summary
