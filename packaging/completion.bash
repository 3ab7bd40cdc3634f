# shellcheck shell=bash
# Completion for dell2mqtt. The commands, flags, models, displays and keys all come from the program itself.

# Prints each display and group of the configuration, with a model that it has. It doesn't wait for a broker.
_dell2mqtt_targets() {
  "$1" check ${2:+--config "${2/#\~/$HOME}"} 2>/dev/null | awk -F '"' '
    /^  "/ { on = $2 == "displays" }
    on && /^    "/ { id = $2 }
    on && /^      "/ { key = $2; if (key == "model") print id, (model = $4) }
    on && /^        "/ && key == "groups" { print $2, model }'
}

_dell2mqtt() {
  local program=$1 word=$2 previous=$3 command=${COMP_WORDS[1]} choices model config target i
  for ((i = 2; i < COMP_CWORD; i++)); do
    case ${COMP_WORDS[i - 1]} in
      --model) model=${COMP_WORDS[i]} ;;
      --config | -c) config=${COMP_WORDS[i]} ;;
      --json | --csv | [^-]*) [[ ${COMP_WORDS[i]} == -* ]] || target=${target:-${COMP_WORDS[i]}} ;;
    esac
  done

  if [[ $word == -* ]]; then
    ((COMP_CWORD > 1)) || command=--help
    choices=$("$program" "$command" --help 2>/dev/null | grep -oE -- '--[a-z-]+')
  elif ((COMP_CWORD == 1)); then
    choices=$("$program" --help | awk 'tolower($1) == "subcommands:" { on = 1 } on && /^  [a-z]/ { print $1 }')
  elif [[ $previous == --model || $previous == models || $previous == simulate ]]; then
    choices=$("$program" models | awk 'NR > 1 { print $1 }')
  elif [[ $previous == --log-level ]]; then
    choices="trace debug info warning error"
  elif [[ $previous == --allow ]]; then
    choices="factory_reset change_password raw"
  elif [[ $previous == --section ]]; then
    choices="everyday picture geometry sound windows setup health"
  elif [[ $previous == -* && $previous != --json && $previous != --csv || $previous == = ]]; then
    choices=
  elif [[ ! $model$target && $command =~ ^(get|set|status|forget)$ ]]; then
    choices=$(_dell2mqtt_targets "$program" "$config" | cut -d ' ' -f 1 | sort -u)
  elif [[ $command == [gs]et ]]; then
    model=${model:-$(_dell2mqtt_targets "$program" "$config" | awk -v id="$target" '$1 == id { print $2; exit }')}
    choices=$("$program" models "${model:-none}" 2>/dev/null | awk -v command="$command" '
      on && command == "get" && $2 !~ /button|secret/ { print $1 }
      on && command == "set" && $2 !~ /sensor|flag/ { print $1 "=" }
      $1 == "key" { on = 1; print (command == "set" ? "scene=" : "scene") }')
    [[ $command == get ]] || compopt -o nospace 2>/dev/null
  fi
  mapfile -t COMPREPLY < <(compgen -W "${choices:-}" -- "$word")
}
complete -o default -F _dell2mqtt dell2mqtt
