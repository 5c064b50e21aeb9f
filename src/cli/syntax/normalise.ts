// Respells a command line for @effect/cli. rez's users expect argparse's rules: shortened and joined options, lists of
// values, and a last use that wins. Left alone, the library takes those and unknown options for arguments, reads
// `--help` after `--`, and lets a flag swallow a `0` or a `y`. No value is judged here: that is the library's work.
import * as Either from "effect/Either"
import { nearestNames } from "../../domain/text/nearest.ts"
import { isOption, splitOption } from "../../domain/text/optionWord.ts"
import { listed } from "../../domain/text/words.ts"
import type { CommandFacts } from "./command.ts"
import { flag, type Spelt } from "./option.ts"
import { shielded } from "./shield.ts"
import { UsageError } from "./usage.ts"

/** One appearance of an option. */
export interface Use {
  readonly option: Spelt<unknown>
  /** As it was typed. */
  readonly name: string
  readonly values: ReadonlyArray<string>
}

export interface Line {
  readonly uses: ReadonlyArray<Use>
  readonly words: ReadonlyArray<string>
  readonly passedOn: ReadonlyArray<string>
}

export const HELP = flag("-h --help", "Show this help")

export const DEBUG = flag("--debug", "With an error, show its details and stack trace")

export const optionsOf = ({ options = {} }: CommandFacts): Array<Spelt<unknown>> => [...Object.values(options), HELP]

const longName = ({ syntax }: Spelt<unknown>): string => syntax.names.at(-1) as string

const misuse = (problem: string) => Either.left(new UsageError({ problem }))

/** A long option may be shortened while only one fits. */
const lookUp = (options: ReadonlyArray<Spelt<unknown>>, name: string): Either.Either<Spelt<unknown>, UsageError> => {
  const exact = options.find(({ syntax }) => syntax.names.includes(name))
  if (exact) return Either.right(exact)
  // Every command has it, so it must not make an abbreviation of another option ambiguous.
  if (name === "--debug") return Either.right(DEBUG)
  const fitting = options.filter(({ syntax }) => name.length > 2 && syntax.names.some((each) => each.startsWith(name)))
  if (fitting.length > 1) return misuse(`${name} could be ${listed(fitting.map(longName), "or")}`)
  if (fitting[0]) return Either.right(fitting[0])
  const longNames = options.flatMap(({ syntax }) => syntax.names.filter((each) => each.startsWith("--")))
  const near = nearestNames(
    name.replace(/^-+/, ""),
    longNames.map((each) => each.slice(2))
  )
  return Either.left(new UsageError({ problem: `there is no option ${name}`, near: near.map((each) => `--${each}`) }))
}

const isWord = (
  { passesOn, takesUnknown, addedNames }: CommandFacts,
  options: ReadonlyArray<Spelt<unknown>>,
  word: string,
  hasBegun: boolean
): boolean => {
  const isOwn = () => options.some(({ syntax }) => syntax.names.includes(word.replace(/=.*/s, "")))
  const isUnknown = () => Either.isLeft(lookUp(options, splitOption(word)[0]))
  if (!isOption(word) || (word.includes(" ") && isUnknown())) return true
  if (addedNames?.includes(splitOption(word)[0]) && !isOwn()) return true
  if (takesUnknown) return isUnknown()
  if (!hasBegun) return passesOn === "tool" && !isOwn()
  return passesOn === "requirements" ? !(word.startsWith("--") && isOwn()) : passesOn !== undefined
}

/** Takes an option's values off `pending`, which has the next word last. */
const takeValues = (
  { syntax: { kind, placeholder } }: Spelt<unknown>,
  word: string,
  pending: Array<string>
): Either.Either<Array<string>, UsageError> => {
  const [name, attached] = splitOption(word)
  if (kind === "flag" || kind === "count") {
    if (attached !== undefined && word.startsWith("--")) return misuse(`${name} takes no value`)
    if (attached !== undefined) pending.push(`-${attached}`)
    return Either.right([])
  }
  const values = attached === undefined ? [] : [attached]
  if (kind === "rest") return Either.right([...values, ...pending.splice(0).reverse()])
  const least = kind === "pair" ? 2 : 1
  const most = kind === "list" && attached === undefined ? Infinity : least
  // A value that is due may look like options if it holds a space, as "-DA=1 -DB=2" does.
  const isValue = (next: string) => !isOption(next) || (values.length < least && next.includes(" "))
  while (values.length < most && pending.length > 0 && isValue(pending.at(-1) as string))
    values.push(pending.pop() as string)
  if (values.length >= least) return Either.right(values)
  return misuse(`${name} needs ${values.length === 0 ? "a value" : "two values"}: ${placeholder}`)
}

/** Tells options from words. */
export const normalise = (facts: CommandFacts, args: ReadonlyArray<string>): Either.Either<Line, UsageError> =>
  Either.gen(function* () {
    const options = optionsOf(facts)
    const split = args.includes("--") && !facts.passesOn ? args.indexOf("--") : args.length
    const pending = args.slice(0, split).reverse()
    const after = args.slice(split + 1)
    const uses: Array<Use> = []
    let words: Array<string> = []
    for (let word = pending.pop(); word !== undefined; word = pending.pop()) {
      if (word === "--" && words.length === 0) words = pending.splice(0).reverse()
      else if (isWord(facts, options, word, words.length > 0)) words.push(word)
      else {
        const [name] = splitOption(word)
        const option = yield* lookUp(options, name)
        uses.push({ option, name, values: yield* takeValues(option, word, pending) })
      }
    }
    if (facts.runsProgram) return { uses, words, passedOn: after }
    if (facts.passesOn !== "program" && facts.passesOn !== "tool")
      return { uses, words: [...words, ...after], passedOn: [] }
    const own = Object.keys(facts.args ?? {}).length
    return { uses, words: words.slice(0, own), passedOn: words.slice(own) }
  })

/** The values that count, of all the uses of one option. */
export const valuesOf = (option: Spelt<unknown>, uses: ReadonlyArray<Use>): ReadonlyArray<string> => {
  const own = uses.filter((use) => use.option === option)
  const { kind } = option.syntax
  if (own.length === 0) return []
  if (kind === "flag") return ["true"]
  if (kind === "count") return [`${own.length}`]
  return (kind === "value" || kind === "pair" ? own.slice(-1) : own).flatMap(({ values }) => values)
}

export const spelt = (option: Spelt<unknown>, value: string): Array<string> => [longName(option), shielded(value)]

/** `--long value --flag true -- words`. As that begins with a dash, the library looks no further for options of its own. */
export const respelt = ({ uses, words }: Line): Array<string> => [
  ...[...new Set(uses.map(({ option }) => option))].flatMap((option) =>
    valuesOf(option, uses).flatMap((value) => spelt(option, value))
  ),
  "--",
  ...words
]
