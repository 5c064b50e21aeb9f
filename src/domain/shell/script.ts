import type { Action } from "../rex/operation.ts"
import { linesText } from "../text/words.ts"
import { CSH } from "./csh.ts"
import { FISH } from "./fish.ts"
import { posixCode } from "./posix.ts"
import { posixStartup } from "./posixStartup.ts"
import type { Dialect, ShellName } from "./shell.ts"

const POSIX: Dialect = {
  extension: "sh",
  statements: (shell, actions, oneLine) => actions.map((action) => posixCode(shell, action, oneLine)),
  startup: posixStartup
}

export const dialectOf = (shell: ShellName): Dialect => {
  if (shell === "fish") return FISH
  return shell.endsWith("csh") ? CSH : POSIX
}

/** Code that configures the shell which sources it. The `eval` style still works once its line ends are lost. */
export const writeScript = (
  shell: ShellName,
  actions: ReadonlyArray<Action>,
  style: "file" | "eval" = "file"
): string => {
  const { statements } = dialectOf(shell)
  if (style === "file") return linesText(statements(shell, actions, false))
  const lines = statements(
    shell,
    actions.filter(({ op }) => op !== "comment"),
    true
  )
  return `${lines.map((statement) => statement.replace(/(?<!\\);\s*$/, "")).join(";")}\n`
}
