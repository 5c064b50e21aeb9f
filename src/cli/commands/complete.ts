import * as Effect from "effect/Effect"
import { ownValue } from "../../domain/collections/records.ts"
import { listed } from "../../domain/text/words.ts"
import { print, printLines } from "../../services/Output.ts"
import { completeRequest } from "../../workflows/inspecting/packages/completeRequest.ts"
import { loadSite } from "../../workflows/site/settings/loadSite.ts"
import * as argument from "../syntax/argument.ts"
import { type Commands, command, type ReeveCommand } from "../syntax/command.ts"
import { optionsOf } from "../syntax/normalise.ts"
import { UsageError } from "../syntax/usage.ts"
import { REZ_COMMANDS } from "./shims.ts"

const PROGRAMS = ["reeve", "rez", ...REZ_COMMANDS.map((name) => `rez-${name}`)].join(" ")

// Each passes the words up to the cursor, and falls back on file names when there is no candidate.
const SCRIPTS: Readonly<Record<string, string>> = {
  bash: `_reeve_complete() {
  local IFS=$'\\n'
  COMPREPLY=($(reeve _complete "\${COMP_WORDS[@]:0:COMP_CWORD+1}" 2>/dev/null))
}
complete -o default -F _reeve_complete ${PROGRAMS}\n`,
  zsh: `_reeve_complete() {
  local -a found=(\${(f)"$(reeve _complete "\${(@)words[1,CURRENT]}" 2>/dev/null)"})
  if (( $#found )); then compadd -a found; else _files; fi
}
(( $+functions[compdef] )) || { autoload -Uz compinit && compinit }
compdef _reeve_complete ${PROGRAMS}\n`,
  fish: `function _reeve_complete
    reeve _complete (commandline -opc) "$(commandline -ct)" 2>/dev/null | string match -r '.+'
    or __fish_complete_path (commandline -ct)
end
for program in ${PROGRAMS}
    complete -c $program -f -a '(_reeve_complete)'
end\n`
}

export const completeCommand = (): ReeveCommand =>
  command("complete", {
    summary: "Print the code that gives bash, zsh or fish tab completion",
    usage: "SHELL",
    args: { shell: argument.required },
    onlyReads: true,
    run: ({ args: { shell } }) => {
      const script = ownValue(SCRIPTS, shell)
      return script
        ? print(script)
        : new UsageError({ problem: `the shell must be ${listed(Object.keys(SCRIPTS), "or")}` })
    }
  })

const candidates = (commands: Commands<unknown>, [program = "", ...given]: ReadonlyArray<string>) => {
  const words = [...(/rez-([\w-]+)$/.exec(program)?.slice(1) ?? []), ...given]
  const typed = words.at(-1) ?? ""
  const before = words.slice(0, -1)
  const facts = (ownValue(commands, before.slice(0, 2).join(" ")) ?? ownValue(commands, before[0] ?? ""))?.().facts
  if (!facts) {
    const prefix = before.map((word) => `${word} `).join("")
    const names = Object.keys(commands).filter((name) => name.startsWith(prefix) && !name.startsWith("_"))
    return Effect.succeed([...new Set(names.map((name) => name.slice(prefix.length).replace(/ .*/, "")))])
  }
  const options = optionsOf(facts).map(({ syntax }) => syntax)
  const awaiting = options.find(({ names, placeholder }) => placeholder && names.includes(before.at(-1) ?? ""))
  if (awaiting || before.includes("--")) return Effect.succeed(awaiting?.choices ?? [])
  if (typed.startsWith("-")) return Effect.succeed(options.flatMap(({ names }) => names))
  return /REQUEST|PATTERN|^NAME|WORD/.test(facts.usage ?? "")
    ? Effect.flatMap(loadSite, (site) => completeRequest(site, typed))
    : Effect.succeed([])
}

export const candidatesCommand = (commands: Commands<unknown>): ReeveCommand =>
  command("_complete", {
    summary: "Print what the last word of a command line may become",
    usage: "PROGRAM WORD...",
    passesOn: "program",
    onlyReads: true,
    run: ({ passedOn: words }) =>
      Effect.gen(function* () {
        const found: ReadonlyArray<string> = yield* candidates(commands, words)
        yield* printLines(found.filter((word) => word.startsWith(words.at(-1) ?? "")))
      })
  })
