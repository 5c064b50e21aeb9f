import { Command } from "@effect/cli"
import { Effect } from "effect"
import { expect, it } from "vitest"
import { COMMANDS } from "../../src/cli/commandTable.ts"
import { parse } from "../../src/cli/syntax/invoke.ts"
import { normalise } from "../../src/cli/syntax/normalise.ts"
import { world } from "../support/world.ts"

const readBy = (command, args) =>
  Effect.runSync(
    Effect.flatMap(normalise(command.facts, args), (line) =>
      Effect.map(parse(command, line), ({ options, args }) => ({ options, ...args, passedOn: line.passedOn }))
    )
  )

const hurried = COMMANDS.env()
const unhurried = { descriptor: hurried.descriptor, facts: { ...hurried.facts, isHurried: false } }

it.each([
  [["-qb", "0", "y"], { options: { quiet: true, building: true, stdin: false }, words: ["0", "y"] }],
  [["a", "-t", "-5m", "b"], { options: { time: "-5m" }, words: ["a", "b"] }],
  [["-vvv", "-c", "a", "-v", "-c", "b"], { options: { verbosity: 4, command: "b" } }],
  [["-c", "-DA=1 -DB=2", "--x=1 y"], { options: { command: "-DA=1 -DB=2" }, words: ["--x=1 y"] }],
  [["-qcecho", "--no-imp"], { options: { quiet: true, command: "echo", noImplicit: true } }],
  [["--command=--help", "--paths", ""], { options: { command: "--help", paths: "" } }],
  [["--exclude", "a", "b", "--max-fails", "0", "c"], { options: { exclude: ["a", "b"], maxFails: 0 }, words: ["c"] }],
  [
    ["a", "--", "tool", "--help", "--", "-q"],
    { options: { quiet: false }, words: ["a"], passedOn: ["tool", "--help", "--", "-q"] }
  ]
])("reads %j", (args, expected) => {
  expect(readBy(hurried, args)).toMatchObject(expected)
  expect(readBy(hurried, args)).toStrictEqual(readBy(unhurried, args))
})

const AWKWARD = ["", " ", " a\t", "a\nb", "--", "--help", "--exclude", "--exclude=a", "-x", "true", "\udce9"]

it.each(AWKWARD)("leaves the value %j as it is", (value) => {
  const args = [`--command=${value}`, `--exclude=${value}`, "--exclude", "b", `--include=${value}`]
  for (const command of [hurried, unhurried])
    expect(readBy(command, args).options).toMatchObject({ command: value, exclude: [value, "b"], include: [value] })
  expect(readBy(COMMANDS.unlink(), ["--", value, value]).words).toEqual([value, value])
})

it.each(Object.keys(COMMANDS))("gives %s each of its options, and the defaults of the others", (name) => {
  const command = COMMANDS[name]()
  const { options = {}, args = {} } = command.facts
  const words = Object.keys(args).map(() => "word")
  const fallbacks = Object.fromEntries(Object.entries(options).map(([key, { syntax }]) => [key, syntax.fallback]))
  expect([...Command.getNames(command)]).toEqual([name])
  for (const [key, { syntax }] of Object.entries(options)) {
    const value = syntax.choices?.[0] ?? "7"
    const values = { flag: [], count: [], pair: [value, value] }[syntax.kind] ?? [value]
    const option = [syntax.names.at(-1), ...values]
    const given = readBy(command, command.facts.passesOn ? [...option, ...words] : [...words, ...option]).options
    expect(given).toEqual({ ...fallbacks, [key]: expect.anything() })
    expect(given[key]).not.toEqual(fallbacks[key])
  }
})

it.each([
  [["env", "--nope"], "no option --nope"],
  [["env", "--no"], "--no could be"],
  [["env", "-c"], "-c needs a value"],
  [["env", "--quiet=1"], "takes no value"],
  [["env", "--shell", "ksh"], "tcsh or fish"],
  [["env", "--max-fails", "many"], "takes a number"],
  [["env", "--shell", "ksh", "--shell", "sh"], 'not "ksh"'],
  [["rm", "-i", "NaN"], "-i takes a number"],
  [["pkg-cache", "-c", "status", "size"], 'not "size"'],
  [["search", "--wizard"], "no option --wizard"],
  [["env", "-c", "a", "--", "b"], "not both"],
  [["env", "-i", "a.rxt", "oak"], "not both"],
  [["shims"], "DIR"],
  [["shims", "a", "b"], '"b" was not expected'],
  [["pkg-cache", "a", "b"], '"b" was not expected'],
  [["benchmark"], "--requests"],
  [["constructor"], "no command"]
])("ends %j with status 2", async (args, words) => {
  expect(await world().reeve(...args)).toEqual({ status: 2, stdout: "", stderr: expect.stringContaining(words) })
})

it.each(Object.keys(COMMANDS))("lists every option of %s in its help", async (name) => {
  const { stdout } = await world().reeve(name, "--help")
  for (const { syntax } of Object.values(COMMANDS[name]().facts.options ?? {}))
    expect(stdout).toContain(syntax.names.join(", "))
  expect((await world().reeve("--help")).stdout.includes(`  ${name} `)).toBe(!name.startsWith("_"))
})
