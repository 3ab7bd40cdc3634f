# shellcheck shell=bash
# Completion for dell2mqtt. The commands, flags, models and keys all come from the program itself.
_dell2mqtt() {
  local program=$1 word=$2 previous=$3 command=${COMP_WORDS[1]} choices model i
  for ((i = 2; i < COMP_CWORD; i++)); do
    [[ ${COMP_WORDS[i - 1]} == --model ]] && model=${COMP_WORDS[i]}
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
  elif [[ $previous != -* && $model && $command == [gs]et ]]; then
    choices=$("$program" models "$model" 2>/dev/null | awk 'on { print $1 } $1 == "key" { on = 1 }')
  fi
  mapfile -t COMPREPLY < <(compgen -W "${choices:-}" -- "$word")
}
complete -o default -F _dell2mqtt dell2mqtt
