// Code for sh, bash and zsh.
import { type Action, plainText, type Text } from "../rex/operation.ts"
import { argumentText, quoteLiteral, quoteText } from "./quote.ts"
import { aliasBody, commentCode, type ShellName } from "./shell.ts"

/** zsh reads a colon or a bracket after a bare name as a modifier. */
export const quoteFor = (shell: ShellName, text: Text): string =>
  quoteText(
    shell === "zsh"
      ? text.map(([isLiteral, part]) => [
          isLiteral,
          isLiteral ? part : part.replace(/\$([A-Za-z_]\w*)/g, (_, name) => `\${${name}}`)
        ])
      : text
  )

const aliasCode = (shell: ShellName, name: string, code: string, oneLine: boolean): string => {
  // sh allows fewer names for functions than for aliases.
  if (shell === "sh" && !/^[A-Za-z_]\w*$/.test(name)) return `alias ${name}=${quoteLiteral(code)}`
  const body = oneLine ? `{ ${aliasBody(name, code)} "$@"; }` : `{\n  ${aliasBody(name, code)} "$@"\n}`
  if (shell === "sh") return `${name}() ${body}`
  return `function ${name} ${body}${shell === "bash" ? `${oneLine ? "; " : "\n"}export -f ${name}` : ""}`
}

export const posixCode = (shell: ShellName, action: Action, oneLine: boolean): string => {
  switch (action.op) {
    case "set":
      return `export ${action.name}=${quoteFor(shell, action.value)}`
    case "unset":
      return `unset ${action.name}`
    case "alias":
      return aliasCode(shell, action.name, plainText(action.value).trim(), oneLine)
    case "info":
      return `printf '%s\\n' ${quoteFor(shell, action.value)}`
    case "error":
      return `printf '%s\\n' ${quoteFor(shell, action.value)} >&2`
    case "comment":
      return commentCode(plainText(action.value))
    case "source":
      return `. ${quoteFor(shell, action.value)}`
    case "command":
      return typeof action.line === "string"
        ? action.line
        : action.line.map((word) => quoteFor(shell, argumentText(word))).join(" ")
  }
}
