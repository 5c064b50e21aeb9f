import { columns } from "../../domain/text/words.ts"
import type { CommandSpec, OptionSpec } from "./command.ts"
import { HELP } from "./normalise.ts"

const indented = (rows: ReadonlyArray<ReadonlyArray<string>>): string =>
  columns(rows)
    .map((row) => `  ${row}\n`)
    .join("")

const spelling = ({ names, placeholder, kind }: OptionSpec): string =>
  `${names.join(", ")}${placeholder ? ` ${placeholder}` : ""}${kind === "list" || kind === "rest" ? "..." : ""}`

export const commandHelp = (name: string, { summary, usage, options }: CommandSpec<unknown>): string => {
  const rows = [...Object.values(options), HELP].map((option) => [spelling(option), option.help])
  return `usage: ${`reeve ${name} [OPTION...] ${usage}`.trim()}\n\n${summary}.\n\noptions:\n${indented(rows)}`
}

export const overview = (commands: ReadonlyArray<readonly [string, CommandSpec<unknown>]>): string =>
  `usage: reeve COMMAND [ARGUMENT...]\n\ncommands:\n${indented(commands.map(([name, { summary }]) => [name, summary]))}
\`reeve COMMAND --help\` lists a command's options, and \`reeve --version\` prints the version.\n`
