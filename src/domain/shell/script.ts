import { type Action, plainText } from "../rex/operation.ts"
import { quoteArgument, quoteLiteral, quoteText } from "./quote.ts"

export const SHELL_NAMES = ["bash", "sh"] as const
export type ShellName = (typeof SHELL_NAMES)[number]

const aliasCode = (shell: ShellName, name: string, written: string): string => {
  const code = written.trim()
  // sh allows fewer names for functions than for aliases.
  if (shell === "sh" && !/^[A-Za-z_]\w*$/.test(name)) return `alias ${name}=${quoteLiteral(code)}`
  // An alias for a program of its own name would otherwise call itself.
  const body = `${code.split(/\s/)[0] === name ? "command " : ""}${code} "$@"`
  return shell === "bash" ? `function ${name} {\n  ${body}\n}\nexport -f ${name}` : `${name}() {\n  ${body}\n}`
}

const actionCode = (shell: ShellName, action: Action): string => {
  switch (action.op) {
    case "set":
      return `export ${action.name}=${quoteText(action.value)}`
    case "unset":
      return `unset ${action.name}`
    case "alias":
      return aliasCode(shell, action.name, plainText(action.value))
    case "info":
      return `printf '%s\\n' ${quoteText(action.value)}`
    case "error":
      return `printf '%s\\n' ${quoteText(action.value)} >&2`
    case "comment":
      return `# ${plainText(action.value).replaceAll("\n", "\n# ")}`
    case "source":
      return `. ${quoteText(action.value)}`
    case "command":
      return typeof action.line === "string" ? action.line : action.line.map(quoteArgument).join(" ")
  }
}

/** The context file: code that configures the shell which sources it. */
export const writeScript = (shell: ShellName, actions: ReadonlyArray<Action>): string =>
  actions.map((action) => `${actionCode(shell, action)}\n`).join("")
