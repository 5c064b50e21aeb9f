// Each passes the unquoted words up to the cursor, and falls back on file names when there is no candidate.
import { SHIMS } from "../commands/shims.ts"

const PROGRAMS = ["reeve", ...SHIMS.keys()].filter((name) => !name.startsWith("_")).join(" ")

export const COMPLETION_SCRIPTS: Readonly<Record<string, string>> = {
  bash: `_reeve_complete() {
  local line=\${COMP_LINE:0:COMP_POINT} words=() word typed found i
  COMPREPLY=()
  [[ $3 != [\\<\\>]* ]] || return 0
  # bash also breaks words at = : and @, so the pieces that no space separates are joined again.
  for ((i = 0; i <= COMP_CWORD; i++)); do
    [[ $i != 0 && $line != [[:space:]]* ]] || words+=('')
    line=\${line#"\${line%%[![:space:]]*}"}
    word=\${line:0:\${#COMP_WORDS[i]}}
    line=\${line:\${#word}}
    words[\${#words[@]}-1]+=\${word//[\\"\\'\\\\]/}
  done
  typed=\${words[\${#words[@]}-1]}
  # Only the last piece, $2, is replaced.
  while IFS= read -r found; do
    COMPREPLY+=("$2\${found:\${#typed}}")
  done < <(reeve _complete "\${words[@]}" 2>/dev/null </dev/null)
}
complete -o default -F _reeve_complete ${PROGRAMS}\n`,
  zsh: `_reeve_complete() {
  local -a found=(\${(f)"$(reeve _complete "\${(@Q)words[1,CURRENT-1]}" "\${(Q)PREFIX}" 2>/dev/null </dev/null)"})
  if (( $#found )); then compadd -a found; else _files; fi
}
(( $+functions[compdef] )) || { autoload -Uz compinit && compinit }
compdef _reeve_complete ${PROGRAMS}\n`,
  fish: `function _reeve_complete
    reeve _complete (commandline -opc) "$(commandline -ct | string unescape)" 2>/dev/null </dev/null | string match -r '.+'
    or __fish_complete_path (commandline -ct)
end
for program in ${PROGRAMS}
    complete -c $program -f -a '(_reeve_complete)'
end\n`
}
