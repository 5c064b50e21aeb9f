// The ways to print what commands do, for `context --interpret` and `interpret`.

import { sortedEntries } from "../../domain/collections/records.ts"
import { prettyLiteral } from "../../domain/python/pretty.ts"
import { pythonJson } from "../../domain/python/repr.ts"
import type { Interpreter } from "../../domain/rex/interpreter.ts"
import { writeScript } from "../../domain/shell/script.ts"
import { SHELL_NAMES } from "../../domain/shell/shell.ts"
import { linesText, listed, paddedColumns } from "../../domain/text/words.ts"
import * as option from "../syntax/option.ts"

const FORMATS = [...SHELL_NAMES, "dict", "table", "json"]

export const INTERPRET_OPTIONS = {
  format: option.choice("-f --format FORMAT", `${listed(FORMATS, "or")}; by default the current shell`, FORMATS),
  style: option.choice("-s --style STYLE", "Write shell code for a file (file), or on one line (eval)", [
    "file",
    "eval"
  ]),
  noEnv: option.flag("--no-env", "Start from an empty environment instead of the current one")
}

export const renderInterpreted = (interpreter: Interpreter, format: string, style: string | undefined): string => {
  const shell = SHELL_NAMES.find((name) => name === format)
  if (shell) return writeScript(shell, interpreter.actions, style === "eval" ? "eval" : "file")
  const variables = sortedEntries(interpreter.environment())
  if (format === "table") return linesText(paddedColumns(variables))
  const record = Object.fromEntries(variables)
  return `${format === "json" ? pythonJson(record, 4) : prettyLiteral(record)}\n`
}
