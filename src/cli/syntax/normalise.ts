// Reads a command line by argparse's rules, which rez's users expect and @effect/cli does not follow.
import * as Either from "effect/Either"
import { isOption, splitOption } from "../../domain/text/optionWord.ts"
import { listed, quoted } from "../../domain/text/words.ts"
import { type CommandSpec, type OptionSpec, UsageError } from "./command.ts"

export interface Normalised {
  /** Each use of an option: its key in the spec, and its value, which is empty for a flag. */
  readonly options: ReadonlyArray<readonly [key: string, value: string]>
  readonly words: ReadonlyArray<string>
  readonly program: ReadonlyArray<string> | undefined
  readonly wantsHelp: boolean
}

export const HELP: OptionSpec = { kind: "flag", names: ["-h", "--help"], help: "Show this help" }

const misuse = (problem: string) => Either.left(new UsageError({ problem }))

/** A long option may be shortened while only one fits. */
const lookUp = (
  specs: ReadonlyArray<[string, OptionSpec]>,
  name: string
): Either.Either<[string, OptionSpec], UsageError> => {
  const exact = specs.find(([, { names }]) => names.includes(name))
  const fitting = exact
    ? [exact]
    : specs.filter(([, { names }]) => name.length > 2 && names.some((each) => each.startsWith(name)))
  if (fitting.length === 1) return Either.right(fitting[0] as [string, OptionSpec])
  if (fitting.length === 0) return misuse(`there is no option ${name}`)
  return misuse(
    `${name} could be ${listed(
      fitting.map(([, { names }]) => names.at(-1) as string),
      "or"
    )}`
  )
}

const checkValue = (name: string, { kind, choices }: OptionSpec, value: string): Either.Either<string, UsageError> => {
  if (choices && !choices.includes(value)) return misuse(`${name} takes ${listed(choices, "or")}, not ${quoted(value)}`)
  if (kind === "number" && !/^-?(?:\d+\.?\d*|\.\d+)$/.test(value))
    return misuse(`${name} takes a number, not ${quoted(value)}`)
  return Either.right(value)
}

const isPassedOn = (
  { passesOn }: CommandSpec<unknown>,
  specs: ReadonlyArray<[string, OptionSpec]>,
  word: string,
  hasBegun: boolean
): boolean => {
  const isOwn = () => specs.some(([, { names }]) => names.includes(word.replace(/=.*/s, "")))
  if (!isOption(word)) return true
  if (!hasBegun) return passesOn === "tool" && !isOwn()
  return passesOn === "requirements" ? !(word.startsWith("--") && isOwn()) : passesOn !== undefined
}

export const normalise = (
  spec: CommandSpec<unknown>,
  args: ReadonlyArray<string>
): Either.Either<Normalised, UsageError> =>
  Either.gen(function* () {
    const specs: Array<[string, OptionSpec]> = [...Object.entries(spec.options), ["help", HELP]]
    const split = args.includes("--") && !spec.passesOn ? args.indexOf("--") : args.length
    const pending = args.slice(0, split).reverse()
    const after = args.slice(split + 1)
    const options: Array<[string, string]> = []
    const words: Array<string> = []
    const nextIsValue = () => pending.length > 0 && !isOption(pending.at(-1) as string)
    for (let word = pending.pop(); word !== undefined; word = pending.pop()) {
      if (isPassedOn(spec, specs, word, words.length > 0)) {
        if (word === "--" && words.length === 0) words.push(...pending.splice(0).reverse())
        else words.push(word)
        continue
      }
      const isLong = word.startsWith("--")
      const [name, attached] = splitOption(word)
      if (spec.takesUnknown && Either.isLeft(lookUp(specs, name))) {
        words.push(word)
        continue
      }
      const [key, found] = yield* lookUp(specs, name)
      if (found.kind === "flag" || found.kind === "count") {
        if (attached !== undefined && isLong) return yield* misuse(`${name} takes no value`)
        if (attached !== undefined) pending.push(`-${attached}`)
        options.push([key, ""])
        continue
      }
      if (found.kind === "rest") {
        for (const each of [attached ?? [], pending.splice(0).reverse()].flat()) options.push([key, each])
        continue
      }
      if (attached === undefined && !nextIsValue()) return yield* misuse(`${name} needs a value: ${found.placeholder}`)
      options.push([key, yield* checkValue(name, found, attached ?? (pending.pop() as string))])
      if (found.kind === "pair" && !nextIsValue())
        return yield* misuse(`${name} needs two values: ${found.placeholder}`)
      if (found.kind === "pair") options.push([key, pending.pop() as string])
      while (found.kind === "list" && attached === undefined && nextIsValue())
        options.push([key, yield* checkValue(name, found, pending.pop() as string)])
    }
    if (!spec.runsProgram) words.push(...after)
    const wantsHelp = options.some(([key]) => key === "help")
    if (!wantsHelp && words.length < spec.words.least) return yield* misuse(`an argument is missing: ${spec.usage}`)
    if (!wantsHelp && words.length > spec.words.most)
      return yield* misuse(`${quoted(words[spec.words.most] ?? "")} was not expected`)
    return { options, words, program: spec.runsProgram && after.length > 0 ? after : undefined, wantsHelp }
  })
