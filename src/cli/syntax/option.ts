// The `Options` of @effect/cli, each with what the library cannot hold: how argparse spells it, and its line of help.
// A spelling is the names, then a placeholder if the option takes a value: `-t --time TIME`. The library knows the last name.
import * as Options from "@effect/cli/Options"
import * as Option from "effect/Option"
import { unshielded } from "./shield.ts"

export interface OptionSyntax {
  readonly kind: "flag" | "count" | "value" | "list" | "each" | "pair" | "rest"
  /** Every spelling, with its dashes. */
  readonly names: ReadonlyArray<string>
  readonly placeholder?: string
  readonly choices?: ReadonlyArray<string>
  readonly help: string
  /** What the library gives for it when it is not on the line. */
  readonly fallback: unknown
}

export type Spelt<A> = Options.Options<A> & { readonly syntax: OptionSyntax }

export type OptionTable = Readonly<Record<string, Spelt<unknown>>>

export type Values<Table> = { readonly [Key in keyof Table]: Table[Key] extends Options.Options<infer A> ? A : never }

const constructorOf =
  <A>(
    kind: OptionSyntax["kind"],
    make: (name: string) => Options.Options<A>,
    fallback: A,
    choices?: ReadonlyArray<string>
  ) =>
  (spelling: string, help: string): Spelt<A> => {
    const words = spelling.split(" ")
    const names = words.filter((word) => word.startsWith("-"))
    const placeholder = words.slice(names.length).join(" ") || undefined
    const name = (names.at(-1) as string).slice("--".length)
    return Object.assign(Options.withDefault(make(name), fallback), {
      syntax: { kind, names, placeholder, choices, help, fallback }
    })
  }

const oneText = (name: string) => Options.map(Options.text(name), unshielded)

const texts = (name: string): Options.Options<ReadonlyArray<string>> =>
  Options.map(Options.repeated(Options.text(name)), (values) => values.map(unshielded))

/** `Options.float` would also take NaN, Infinity and 0x10. */
const decimal = (name: string) =>
  Options.filterMap(
    Options.text(name),
    (value) => (/^-?(?:\d+\.?\d*|\.\d+)$/.test(value) ? Option.some(Number(value)) : Option.none()),
    "Expected a number"
  )

export const flag = constructorOf("flag", Options.boolean, false)

/** How often it is given. */
export const count = constructorOf("count", Options.integer, 0)

export const text = constructorOf<string | undefined>("value", oneText, undefined)

export const textOr = (fallback: string, spelling: string, help: string): Spelt<string> =>
  constructorOf("value", oneText, fallback)(spelling, help)

export const number = constructorOf<number | undefined>("value", decimal, undefined)

export const choice = <const Choice extends string>(spelling: string, help: string, choices: ReadonlyArray<Choice>) =>
  constructorOf<Choice | undefined>(
    "value",
    (name) => Options.choice(name, choices),
    undefined,
    choices
  )(spelling, help)

/** Takes every word up to the next option. */
export const list = constructorOf("list", texts, [])

export const choiceList = <const Choice extends string>(
  spelling: string,
  help: string,
  choices: ReadonlyArray<Choice>
) =>
  constructorOf<ReadonlyArray<Choice>>(
    "list",
    (name) => Options.repeated(Options.choice(name, choices)),
    [],
    choices
  )(spelling, help)

/** Takes one word each time it is given. */
export const each = constructorOf("each", texts, [])

/** Takes two words. Empty when it is not given. */
export const pair = constructorOf("pair", texts, [])

/** Takes all that follows. */
export const rest = constructorOf("rest", texts, [])
