import { Effect, Either } from "effect"
import { expect, it } from "vitest"
import { COMMANDS, chooseCommand } from "../../src/cli/commandTable.ts"
import { asVee, isVeeCommand } from "../../src/cli/home/vee.ts"
import { commandHelp } from "../../src/cli/syntax/help.ts"
import { parse } from "../../src/cli/syntax/invoke.ts"
import { normalise } from "../../src/cli/syntax/normalise.ts"
import { logicalLines, splitWords } from "../../src/domain/manifest/lines.ts"
import { ROOT, sandbox } from "../support/sandbox.ts"
import { world } from "../support/world.ts"

const LISTED = Object.entries(COMMANDS)
  .filter(([name]) => !name.startsWith("_"))
  .map(([name, make]) => ({ name, ...make() }))

/** The words of the command in a line of shell, without what surrounds it. */
const wordsOf = (line) => {
  const [, command] = /((?:reeve|vee) .*?)(?:\)"| [|<>] .*)?$/.exec(line)
  return Either.getOrThrow(splitWords(logicalLines(command)[0])).map(({ value }) => value)
}

it.each(Object.keys(COMMANDS))("shows examples of %s that its own parser accepts", async (name) => {
  const { facts } = COMMANDS[name]()
  const lines = facts.examples.map(([line]) => line)
  const { stdout } = await world().reeve(name, "--help")
  expect(lines.length).toBeGreaterThan(0)
  for (const line of lines) expect(stdout).toContain(`\n  ${line}\n`)
  for (const line of isVeeCommand(facts) ? [...lines, ...lines.map(asVee)] : lines) {
    const words = wordsOf(line)
    const choice = chooseCommand(words[0] === "vee" ? words : words.slice(1))
    expect(choice.name).toBe(name)
    const parsing = Effect.flatMap(normalise(choice.command.facts, choice.rest), (read) => parse(choice.command, read))
    expect(Either.getLeft(Effect.runSync(Effect.either(parsing))), line).toMatchObject({ _tag: "None" })
  }
})

it("lists every command under a task, the daily ones first", async () => {
  expect(LISTED.filter(({ task }) => !task).map(({ name }) => name)).toEqual([])
  expect((await world().reeve("--help")).stdout).toMatch(/^usage: .*\n\nEveryday commands:\n {2}env .*\n {2}resolve /)
  expect((await world().reeve("remote", "--help")).stdout).toContain("\n  reeve remote keygen studio.key\n")
})

it("gives help under the names of the shims, and VEE's in its own words", () => {
  const box = sandbox({})
  box.reeve(["shims", "shims"])
  const help = (name, ...args) => box.run(`${box.home}/shims/${name}`, [...args, "--help"]).stdout
  expect(help("rez-env")).toContain("\n  reeve env maya-2025 arnold\n")
  expect(help("vee", "status")).toMatch(/^usage: vee status .*\n {2}vee status --fetch\n/s)
  expect(help("vee", "dev")).toContain("\n  vee develop init rigkit\n")
  expect(help("dev")).toContain("\n  vee exec --dev python3 tool.py\n")
  expect(help("vee")).toMatch(/^ {2}config +Store keys/m)
  expect(help("vee")).not.toMatch(/^ {2}env /m)
})

it("opens the manual at its contents", async () => {
  expect((await world().reeve("help")).stdout).toMatch(/\/docs\/README\.md\n$/)
})

it("documents every command as its help describes it", async () => {
  const tasks = [...new Set(LISTED.map(({ task }) => task))]
  const under = (task) => LISTED.filter((each) => each.task === task)
  const link = ({ name }) => `[${name}](#reeve-${name.replace(" ", "-")})`
  const opening = `# Options

This page lists every command by task, with its examples and options. To see the same text in a terminal, add \`--help\`
to a command, or run \`reeve --help\` for the list of commands:

\`\`\`console
$ reeve engine status --help
${commandHelp("engine status", COMMANDS["engine status"]().facts)}\`\`\`

The package names, paths and URLs in the examples below are placeholders for your own. This page is generated from the help.

| Task | Commands |
|---|---|
${tasks.map((task) => `| ${task} | ${under(task).map(link).join(", ")} |\n`).join("")}`
  const sections = tasks.flatMap((task) => [
    `## ${task}\n`,
    ...under(task).map(({ name, facts }) => `### reeve ${name}\n\n\`\`\`\n${commandHelp(name, facts)}\`\`\`\n`)
  ])
  await expect([opening, ...sections].join("\n")).toMatchFileSnapshot(`${ROOT}/docs/options.md`)
})
