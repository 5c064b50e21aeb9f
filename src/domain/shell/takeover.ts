// Whether the program behind an alias or a line of code can take the shell's process, and so its signals.
import { type Action, plainText } from "../rex/operation.ts"
import { countAssignments, type Takeover, type Task } from "./shell.ts"

/** Words, quotes and variables, which all the shells split alike. */
const ONE_COMMAND = /^(?:[^\n;&|<>(){}`'"\\#!$]|\$(?!\()(?:\{\w+\})?|\\.|'[^'\\\n]*'|"(?:[^"`\\\n$]|\$(?!\())*")+$/
const FIRST_WORD = /^(?:[^\s'"\\]|\\.|'[^']*'|"[^"]*")+/
/** These run another command. */
const PREFIXES = /^(?:\.|and|builtin|command|eval|nice|noglob|nohup|not|or|repeat|source|time)$/
/** These start no program, and some differ from the program of their name. */
const BUILTINS =
  /^(?:alias|bg|builtins|cd|echo|exec|exit|export|false|fc|fg|getopts|glob|hash|hashstat|history|jobs|kill|limit|ls-F|popd|printf|pushd|pwd|read|set|setenv|test|true|type|ulimit|umask|unalias|unlimit|unset|wait|where|which)$/
/** Code that hands the process on, or takes a farm's signal, by itself. */
const SELF_RELIANT = /(?:^|[;&|]|\b(?:then|else|do) )\s*(?:exec\s+[^\s<>\d]|trap\s[\s\S]*\b(?:(?:SIG)?TERM|15)\b)/m

/** `shell` where there is nothing to arrange, and `relay` where a process must stay to pass signals on. */
export type Reach = Takeover | "shell" | "relay"

/** The text of each alias, or null where code that runs later may have changed it. */
const aliasesIn = (actions: ReadonlyArray<Action>): Map<string, string | null> => {
  const aliases = new Map<string, string | null>()
  for (const action of actions) {
    if (action.op === "alias") aliases.set(action.name, plainText(action.value).trim())
    else if (action.op === "source" || action.op === "command")
      for (const name of aliases.keys()) aliases.set(name, null)
  }
  return aliases
}

const reachOfCode = (
  code: string,
  aliases: ReadonlyMap<string, string | null>,
  within: ReadonlyArray<string>
): Reach => {
  if (SELF_RELIANT.test(code)) return "shell"
  const word = (ONE_COMMAND.test(code) && FIRST_WORD.exec(code)?.[0]) || ""
  if (/^\w+=/.test(word) || PREFIXES.test(word)) return "relay"
  if (word.includes("/")) return { code }
  if (!/^\w[\w.+-]*$/.test(word)) return "relay"
  const alias = aliases.get(word)
  // An alias for a program of its own name means the program.
  const isOwnName = within.at(-1) === word
  if (alias === undefined || isOwnName)
    return BUILTINS.test(word) ? "shell" : { code, ifProgram: isOwnName ? undefined : word }
  if (alias === null || within.includes(word)) return "relay"
  return reachOfCode(alias + code.slice(word.length), aliases, [...within, word])
}

/** How a signal to the launch is to reach the task's program. */
export const reachOf = (task: Task, actions: ReadonlyArray<Action>): Reach => {
  if (task._tag === "Code") return reachOfCode(task.code.trim(), aliasesIn(actions), [])
  if (task._tag !== "Program") return "shell"
  const name = task.argv[countAssignments(task.argv)] ?? ""
  const isAlias = actions.some((action) => action.op === "alias" && action.name === name)
  return isAlias ? reachOfCode(name, aliasesIn(actions), []) : "shell"
}
