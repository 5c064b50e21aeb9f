import { Effect } from "effect"
import { expect, it } from "vitest"
import { COMMANDS } from "../../src/cli/commandTable.ts"
import { commandHelp } from "../../src/cli/syntax/help.ts"
import { normalise } from "../../src/cli/syntax/normalise.ts"
import { parse } from "../../src/cli/syntax/parse.ts"
import { ROOT } from "../support/sandbox.ts"
import { world } from "../support/world.ts"

const spec = COMMANDS.env()
const read = (args) => Effect.runSync(Effect.flatMap(normalise(spec, args), (line) => parse("env", spec, line)))

it.each([
  [["-qb", "0", "y"], { options: { quiet: true, building: true, stdin: false }, words: ["0", "y"] }],
  [["a", "-t", "-5m", "b"], { options: { time: "-5m" }, words: ["a", "b"] }],
  [["-qcecho", "--no-imp"], { options: { quiet: true, command: "echo", noImplicit: true } }],
  [["--command=--help", "--paths", ""], { options: { command: "--help", paths: "" } }],
  [["--exclude", "a", "b", "--max-fails", "0", "c"], { options: { exclude: ["a", "b"], maxFails: 0 }, words: ["c"] }],
  [
    ["a", "--", "tool", "--help", "--", "-q"],
    { options: { quiet: false }, words: ["a"], program: ["tool", "--help", "--", "-q"] }
  ]
])("reads %j", (args, expected) => {
  expect(read(args)).toMatchObject(expected)
})

it.each([
  [["env", "--nope"], "no option --nope"],
  [["env", "--no"], "--no could be"],
  [["env", "-c"], "-c needs a value"],
  [["env", "--quiet=1"], "takes no value"],
  [["env", "--shell", "ksh"], "tcsh or fish"],
  [["env", "--max-fails", "many"], "takes a number"],
  [["env", "-c", "a", "--", "b"], "not both"],
  [["env", "-i", "a.rxt", "oak"], "not both"],
  [["shims"], "DIR"],
  [["shims", "a", "b"], '"b" was not expected'],
  [["benchmark"], "--requests"],
  [["constructor"], "no command"]
])("ends %j with status 2", async (args, words) => {
  expect(await world().reeve(...args)).toEqual({ status: 2, stdout: "", stderr: expect.stringContaining(words) })
})

it.each(Object.keys(COMMANDS))("lists every option of %s in its help", async (name) => {
  const { stdout } = await world().reeve(name, "--help")
  for (const { names } of Object.values(COMMANDS[name]().options)) expect(stdout).toContain(names.join(", "))
  expect((await world().reeve("--help")).stdout.includes(`  ${name} `)).toBe(!name.startsWith("_"))
})

it("documents every command as its help describes it", async () => {
  const pages = Object.entries(COMMANDS)
    .filter(([name]) => !name.startsWith("_"))
    .map(([name, make]) => `## reeve ${name}\n\n\`\`\`\n${commandHelp(name, make())}\`\`\`\n`)
  const heading = "# Options\n\nWhat `reeve COMMAND --help` prints. This page is generated.\n"
  await expect([heading, ...pages].join("\n")).toMatchFileSnapshot(`${ROOT}/docs/options.md`)
})
