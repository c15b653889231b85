#!/usr/bin/env bash
# Bash completion for the tools of fdetd. It asks a tool for its verbs, options and deck keys (--help=words).

# Offers those of its arguments that start with $current.
_fdetd_offer() {
    local word
    for word; do
        [[ $word != "$current"* ]] || COMPREPLY+=("$word")
    done
}

# The names of the [SECTION.NAME] headings in the decks on the command line.
_fdetd_section_names() {
    local word
    for word in "${words[@]:1}"; do
        word=${word/#\~\//$HOME/}
        if [[ $word == *.ini && -f $word ]]; then
            sed -nE "s/^[^[#;]*\[ *$1\.([A-Za-z0-9_]+) *\].*/\1/Ip" <"$word"
        fi
    done
}

_fdetd_override() {
    local key name names choices
    if [[ $current == *=* ]]; then
        key=${current%%=*} current=${current#*=}
        [[ $key != *.*.* ]] || key=${key%%.*}.NAME.${key##*.}
        read -ra choices <<<"${keys[${key:-none}]-}"
        _fdetd_offer "${choices[@]}"
        return
    fi
    local -A sections=()
    for key in "${!keys[@]}"; do
        if [[ $key != *.NAME.* ]]; then
            _fdetd_offer "$key="
            continue
        fi
        name=${key%%.*}
        [[ ${sections[$name]+known} ]] || sections[$name]=$(_fdetd_section_names "$name")
        names=${sections[$name]}
        [[ $names || $name != species ]] || names=electrons
        for name in $names; do
            _fdetd_offer "${key/.NAME./.$name.}="
        done
    done
    compopt -o nospace
}

# Completes the value of an option, by the name that the help gives it.
_fdetd_value() {
    local choices
    case $1 in
    SECTION.KEY=VALUE) _fdetd_override ;;
    DIR) compopt -o dirnames ;;
    FILE* | STATE*) compopt -o default ;;
    *\|*)
        IFS='|' read -ra choices <<<"$1"
        _fdetd_offer "${choices[@]}"
        ;;
    esac
}

_fdetd_read_words() {
    local kind name rest
    verbs=() options=() keys=()
    while read -r kind name rest; do
        case $kind in
        verb) verbs+=("$name") ;;
        option) options[$name]=$rest ;;
        key) keys[$name]=$rest ;;
        esac
    done < <("$@" --help=words 2>/dev/null </dev/null)
}

_fdetd() {
    local IFS=$' \t\n' tool=${1/#\~\//$HOME/} words=() verbs word
    local -A options keys
    COMPREPLY=()

    # Readline has split the words at "=": join them again.
    for word in "${COMP_WORDS[@]:0:COMP_CWORD+1}"; do
        if [[ $word == = || (${#words[@]} -gt 0 && ${words[-1]} == *= && $word) ]]; then
            words[-1]+=$word
        else
            words+=("$word")
        fi
    done
    local current=${words[-1]} previous=${words[-2]}
    words+=("${COMP_WORDS[@]:COMP_CWORD+1}")

    _fdetd_read_words "$tool"
    if ((${#verbs[@]} && COMP_CWORD > 1)); then
        _fdetd_read_words "$tool" "${words[1]}"
    fi
    if [[ $current == --*=* ]]; then
        previous=${current%%=*} current=${current#*=}
    fi
    if [[ $previous == -* && ${options[$previous]-} ]]; then
        _fdetd_value "${options[$previous]}"
    elif [[ $current == -* ]]; then
        _fdetd_offer "${!options[@]}"
    elif ((${#verbs[@]})); then
        _fdetd_offer "${verbs[@]}"
    else
        compopt -o default
    fi
}

complete -F _fdetd fd-init fd-push fd-deposit fd-correct fd-envelope fd-fields fd-run fd-diag
