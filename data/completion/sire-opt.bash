# Bash completion for sire-opt and its tools. The programs list their own flags and passes.
# shellcheck shell=bash

# Runs -print-passes, with the plugins that the command line names.
_sire_listing() {
  local word loads=()
  for word in "${@:2}"; do
    [[ $word =~ ^--?(load-pass-plugin|plugin-path|config)=. ]] && loads+=("${word/=\~\//=$HOME/}")
  done
  "$1" "${loads[@]}" -print-passes 2>/dev/null
}

_sire_passes() {
  _sire_listing "$@" | sed -n 's/(\.\.\.)/(/; s/<N>(/</; s/^  \([^ @-][^ ]*\).*/\1/p'
}

_sire_complete() {
  # Bash splits words at '=', so they are taken from the line instead.
  local line=${COMP_LINE:0:COMP_POINT} words
  read -ra words <<<"$line"
  local program=$1 word=${line##* }
  local flag=${word%%=*} value=${word#*=} candidates=() candidate
  flag=-${flag#"${flag%%[!-]*}"}
  COMPREPLY=()
  [[ $word == -* ]] || return 0

  local kept=
  if [[ $word != *=* ]]; then
    value=$flag
    mapfile -t candidates < <("$program" -list-flags 2>/dev/null | sed 's/=.*/=/' | uniq)
  elif [[ $flag =~ ^-(passes|print-before|print-after)$ ]]; then
    local quote=${value%%[!\'\"]*}
    value=${value#"$quote"}
    kept=${value%"${value##*[,(]}"}
    value=${value#"$kept"}
    mapfile -t candidates < <(_sire_passes "${program/%sire-reduce/sire-opt}" "${words[@]}")
    # Outside quotes, the shell would read these itself.
    [[ $quote ]] || mapfile -t candidates < <(printf '%q\n' "${candidates[@]}")
    compopt -o nospace +o default 2>/dev/null
  elif [[ $flag == -emit && $program == *sire-opt ]]; then
    mapfile -t candidates < <(_sire_listing "$program" "${words[@]}" | sed -n 's/^  -emit=\([^ ]*\).*/\1/p')
  else
    mapfile -t candidates < <("$program" -list-flags 2>/dev/null | sed -n "s/^$flag=\(.\)/\1/p")
  fi

  for candidate in "${candidates[@]}"; do
    [[ $candidate == "$value"* ]] && COMPREPLY+=("$kept$candidate")
  done
  [[ ${COMPREPLY[0]-} == *= ]] && compopt -o nospace 2>/dev/null
  return 0
}

complete -o default -F _sire_complete sire-opt sire-compare sire-gen sire-reduce sire-update-checks
