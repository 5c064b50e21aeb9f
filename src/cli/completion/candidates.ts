// What the last word of a command line may become. The command's own normaliser says what that word is.
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { completeRequest } from "../../workflows/inspecting/packages/completeRequest.ts"
import { completeTool } from "../../workflows/launching/tools/completeTool.ts"
import { completeSetting } from "../../workflows/site/settings/completeSetting.ts"
import { loadSite } from "../../workflows/site/settings/loadSite.ts"
import type { Services } from "../../workflows/site/site.ts"
import { type RESOLVE_OPTIONS, resolveOptionsOf } from "../commands/resolveOptions.ts"
import { SHIMS } from "../commands/shims.ts"
import { isVeeCommand, VEE_VALUE_OPTIONS } from "../home/vee.ts"
import type { Choice } from "../run.ts"
import type { ReeveCommand, Reportable } from "../syntax/command.ts"
import { parse } from "../syntax/invoke.ts"
import { type Line, normalise, optionsOf } from "../syntax/normalise.ts"
import type { OptionSyntax, Values } from "../syntax/option.ts"
import { COMPLETION_SCRIPTS } from "./scripts.ts"

export type Chooser = (args: ReadonlyArray<string>) => Choice<unknown>

type Candidates = Effect.Effect<ReadonlyArray<string>, Reportable, Services>

/** Stands in for the word at the cursor. No real argument can hold it. */
const CURSOR = "\0"

const NONE: Candidates = Effect.succeed([])

const requests = (typed: string): Candidates => Effect.flatMap(loadSite, (site) => completeRequest(site, typed))

const settings = (typed: string): Candidates => Effect.map(loadSite, (site) => completeSetting(site, typed))

const commandNames = ({ name, group, respell = (line) => line }: Choice<unknown>): Array<string> => {
  const depth = name === "" ? 1 : 2
  return group.flatMap(([each]) => respell(`reeve ${each}`).split(" ")[depth] ?? [])
}

const valuesFor = ({ choices, placeholder = "" }: OptionSyntax, typed: string): Candidates => {
  if (choices) return Effect.succeed(choices)
  if (placeholder === "KEY") return settings(typed)
  return /^(?:REQUEST|PACKAGE|NAME-VERSION)$/.test(placeholder) ? requests(typed) : NONE
}

type EnvOptions = Values<typeof RESOLVE_OPTIONS> & { input?: string; patch: boolean; strict: boolean; rank?: number }

const tools = (env: ReeveCommand<unknown>, line: Line): Candidates =>
  Effect.gen(function* () {
    const options = (yield* parse(env, line)).options as unknown as EnvOptions
    const { input, patch, strict, rank } = options
    const source = { input, patch: patch ? { strict, rank } : undefined }
    return yield* completeTool(yield* loadSite, source, resolveOptionsOf(options, line.words))
  })

const argumentsFor = (name: string, { facts }: ReeveCommand<unknown>, typed: string): Candidates => {
  if (name === "config") return settings(typed)
  if (name === "complete") return Effect.succeed(Object.keys(COMPLETION_SCRIPTS))
  return !isVeeCommand(facts) && /REQUEST|PATTERN|^NAME|WORD/.test(facts.usage ?? "") ? requests(typed) : NONE
}

const withinCommand = (name: string, command: ReeveCommand<unknown>, before: ReadonlyArray<string>, typed: string) => {
  const { facts } = command
  const [attachedTo = ""] = /^--[^=]+=/.exec(typed) ?? []
  const line = Either.getOrUndefined(normalise(facts, [...before, attachedTo + CURSOR]))
  if (!line) return NONE
  const option = line.uses.find(({ values }) => values.includes(CURSOR))?.option.syntax
  if (option && (attachedTo || !typed.startsWith("-")))
    return Effect.map(valuesFor(option, typed.slice(attachedTo.length)), (all) => all.map((each) => attachedTo + each))
  if (before.includes("--") || line.passedOn.length > 1)
    return name === "env" && line.passedOn[0] === CURSOR ? tools(command, line) : NONE
  if (typed.startsWith("-")) return Effect.succeed(optionsOf(facts).flatMap(({ syntax }) => syntax.names))
  return argumentsFor(name, command, typed)
}

const outsideCommand = (chooser: Chooser, args: ReadonlyArray<string>, typed: string): Array<string> => {
  const choice = chooser(args)
  if (VEE_VALUE_OPTIONS.includes(args.at(-1) ?? "")) return []
  if (typed.startsWith("-")) return choice.name === "" ? ["--help", "--version"] : ["--help"]
  // VEE's options may come before the command.
  if (args[0] === "vee" && choice.name.startsWith("-")) return commandNames(chooser(["vee"]))
  return choice.rest.length === 0 || choice.rest[0]?.startsWith("-") ? commandNames(choice) : []
}

export const candidates = (chooser: Chooser, [program = "", ...words]: ReadonlyArray<string>): Candidates => {
  const typed = words.at(-1) ?? ""
  const implied = SHIMS.get(program.replace(/.*\//, ""))
  const args = [...(implied ? implied.split(" ") : []), ...words.slice(0, -1)]
  const { name, command, rest } = chooser(args)
  const found = command
    ? withinCommand(name, command, rest, typed)
    : Effect.succeed(outsideCommand(chooser, args, typed))
  return Effect.map(found, (all) => [...new Set(all)].filter((word) => word.startsWith(typed)))
}
