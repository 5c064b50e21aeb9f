import { columns } from "../../domain/text/words.ts"
import type { CommandFacts } from "./command.ts"
import { optionsOf } from "./normalise.ts"
import type { OptionSyntax } from "./option.ts"

const indented = (rows: ReadonlyArray<ReadonlyArray<string>>): string =>
  columns(rows)
    .map((row) => `  ${row}\n`)
    .join("")

const spelling = ({ names, placeholder, kind }: OptionSyntax): string =>
  `${names.join(", ")}${placeholder ? ` ${placeholder}` : ""}${kind === "list" || kind === "rest" ? "..." : ""}`

export const commandHelp = (name: string, facts: CommandFacts): string => {
  const { summary, usage = "" } = facts
  const rows = optionsOf(facts).map(({ syntax }) => [spelling(syntax), syntax.help])
  return `usage: ${`reeve ${name} [OPTION...] ${usage}`.trim()}\n\n${summary}.\n\noptions:\n${indented(rows)}`
}

export const overview = (commands: ReadonlyArray<readonly [string, CommandFacts]>): string =>
  `usage: reeve COMMAND [ARGUMENT...]\n\ncommands:\n${indented(commands.map(([name, { summary }]) => [name, summary]))}
\`reeve COMMAND --help\` lists a command's options, and \`reeve --version\` prints the version.\n`
