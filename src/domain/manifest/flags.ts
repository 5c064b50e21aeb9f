// The words of a requirement: a URL, and flags by argparse's rules.
import * as Either from "effect/Either"
import { shownUrl } from "../text/credentials.ts"
import { isOption, splitOption } from "../text/optionWord.ts"
import { baseName } from "../text/path.ts"
import { listed, quoted } from "../text/words.ts"

/** VEE's first manifests pin with `--revision` or `-r`. Its later ones use `--version`, and `-r` is `--requires`. */
export type Dialect = "old" | "new"

export const dialectOf = (file: string): Dialect | undefined => {
  if (/requirements/i.test(baseName(file))) return "old"
  return /manifest/i.test(baseName(file)) ? "new" : undefined
}

/** A `list` takes every word up to the next flag, and may be repeated. */
export const FLAGS = {
  name: "value",
  version: "value",
  provides: "list",
  requires: "list",
  variant: "list",
  etag: "value",
  checksum: "value",
  environ: "list",
  "base-environ": "list",
  runtime: "list",
  config: "list",
  "build-system": "value",
  autoconf: "switch",
  "make-install": "switch",
  "install-name": "value",
  "build-subdir": "value",
  "install-prefix": "value",
  "defer-setup-build": "switch",
  "hard-link": "switch",
  "pseudo-homebrew": "switch",
  relocate: "value",
  "set-rpath": "value",
  virtual: "switch",
  "build-sh": "value",
  "install-sh": "value",
  "develop-sh": "value",
  "manifest-txt": "value"
} as const

export type Flag = keyof typeof FLAGS

const OLD_SPELLINGS: Readonly<Record<string, Flag>> = { "--revision": "version", "--requirements-txt": "manifest-txt" }
const LONG = new Map<string, Flag>([
  ...(Object.keys(FLAGS) as Array<Flag>).map((flag) => [`--${flag}`, flag] as const),
  ...Object.entries(OLD_SPELLINGS)
])
const SHORT: Readonly<Record<string, Flag>> = {
  n: "name",
  V: "version",
  p: "provides",
  v: "variant",
  e: "environ",
  c: "config"
}
const LOOKS_LIKE_A_PIN = /^(?:v?\d|[<>=!~]|[\da-f]{6,}$)/

/** A requirement before its values are checked. A switch has one empty value. */
export interface Written {
  readonly url: string
  readonly flags: { readonly [Key in Flag]?: ReadonlyArray<string> }
}

export interface Worded extends Written {
  /** Which word holds the last value of each flag. */
  readonly valueAt: { readonly [Key in Flag]?: number }
}

const longFlag = (name: string, dialect: Dialect | undefined): Either.Either<Flag, string> => {
  const fitting = LONG.has(name) ? [name] : [...LONG.keys()].filter((each) => each.startsWith(name))
  // `--req` was short enough in either dialect.
  const own = fitting.filter((each) => (dialect === "old" ? each !== "--requires" : !(each in OLD_SPELLINGS)))
  const [only, ...others] = own.length > 0 ? own : fitting
  if (!only) return Either.left(`there is no flag ${name}`)
  return others.length > 0
    ? Either.left(`${name} could be ${listed(fitting, "or")}`)
    : Either.right(LONG.get(only) as Flag)
}

const flagOf = (name: string, value: string, dialect: Dialect | undefined): Either.Either<Flag, string> => {
  if (name.startsWith("--")) return longFlag(name, dialect)
  if (name !== "-r") return Either.fromNullable(SHORT[name.slice(1)], () => `there is no flag ${name}`)
  const isPin = LOOKS_LIKE_A_PIN.test(value)
  if (dialect === "new" && isPin)
    return Either.left(`in a manifest.txt -r is --requires, so pin with --version ${value}`)
  return Either.right(dialect === "old" || isPin ? "version" : "requires")
}

/** Each URL starts a requirement, and has the flags that follow it. Those before the first URL are its own too. */
export const readWords = (
  words: ReadonlyArray<string>,
  dialect: Dialect | undefined
): Either.Either<Array<Worded>, string> => {
  const fresh = () => ({
    url: "",
    flags: {} as { [Key in Flag]?: Array<string> },
    valueAt: {} as { [Key in Flag]?: number }
  })
  let current = fresh()
  let hasUrl = false
  const found = [current]
  const isValue = (at: number) => at < words.length && !isOption(words[at] as string)
  for (let at = 0; at < words.length; at++) {
    const word = words[at] as string
    if (!isOption(word)) {
      if (hasUrl) found.push(fresh())
      current = Object.assign(found.at(-1) ?? current, { url: word })
      hasUrl = true
      continue
    }
    const [name, attached] = splitOption(word)
    const flag = flagOf(name, attached ?? words[at + 1] ?? "", dialect)
    if (Either.isLeft(flag)) return Either.left(flag.left)
    const kind = FLAGS[flag.right]
    if (kind === "switch" && attached !== undefined) return Either.left(`${name} takes no value`)
    if (kind !== "switch" && attached === undefined && !isValue(at + 1)) {
      return Either.left(`${name} needs a value; write ${name}=VALUE for one that starts with a dash`)
    }
    const values = [attached ?? (kind === "switch" ? "" : (words[++at] as string))]
    while (kind === "list" && attached === undefined && isValue(at + 1)) values.push(words[++at] as string)
    const earlier = kind === "list" ? current.flags[flag.right] : undefined
    if (earlier) for (const value of values) earlier.push(value)
    else current.flags[flag.right] = values
    current.valueAt[flag.right] = at
  }
  return hasUrl ? Either.right(found) : Either.left(`there is no URL in ${quoted(shownUrl(words.join(" ")))}`)
}
