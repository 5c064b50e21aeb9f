import { columns } from "../../domain/text/words.ts"
import type { CommandFacts, Example, ReeveCommand } from "./command.ts"
import { optionsOf } from "./normalise.ts"
import type { OptionSyntax } from "./option.ts"

/** Writes a line that starts with `reeve` as it is typed under the name that the user called. */
export type Respell = (line: string) => string

const asItIs: Respell = (line) => line

const indented = (lines: ReadonlyArray<string>): string => lines.map((line) => `  ${line}\n`).join("")

const spelling = ({ names, placeholder, kind }: OptionSyntax): string =>
  `${names.join(", ")}${placeholder ? ` ${placeholder}` : ""}${kind === "list" || kind === "rest" ? "..." : ""}`

const examplesText = (examples: ReadonlyArray<Example>, respell: Respell): string =>
  `${examples.length > 1 ? "examples" : "example"}:\n${indented(
    examples.flatMap(([line, purpose]) => [`# ${purpose}`, respell(line)])
  )}`

export const commandHelp = (name: string, facts: CommandFacts, respell = asItIs): string => {
  const { summary, usage = "", examples } = facts
  const rows = optionsOf(facts).map(({ syntax }) => [spelling(syntax), syntax.help])
  return [
    `usage: ${respell(`reeve ${name} [OPTION...] ${usage}`.trim())}\n`,
    `${summary}.\n`,
    examplesText(examples, respell),
    `options:\n${indented(columns(rows))}`
  ].join("\n")
}

/** Lists the commands, which are in the order of their tasks. */
export const overview = (
  commands: ReadonlyArray<readonly [string, Pick<ReeveCommand, "facts" | "task">]>,
  respell = asItIs
): string => {
  const program = respell("reeve")
  const rows = columns(
    commands.map(([name, { facts }]) => [respell(`reeve ${name}`).slice(program.length + 1), facts.summary])
  )
  const sections = [...new Set(commands.map(([, { task }]) => task))].map(
    (task) => `${task ?? "Other commands"}:\n${indented(rows.filter((_, i) => commands[i]?.[1].task === task))}`
  )
  const examples = commands.slice(0, 2).map(([, { facts }]) => facts.examples[0])
  return [
    `usage: ${program} COMMAND [ARGUMENT...]\n`,
    ...sections,
    examplesText(examples, respell),
    `\`${program} COMMAND --help\` shows a command's options and examples.
\`reeve help\` opens the manual, and \`reeve --version\` prints the version.\n`
  ].join("\n")
}
