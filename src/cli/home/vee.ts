// VEE's own command lines, as reeve's.
import type { CommandFacts } from "../syntax/command.ts"

const RENAMED = new Map([
  ["status", ["repo", "status"]],
  ["config", ["home", "config"]],
  ["dev", ["develop"]]
])
const GROUPS = ["repo", "develop"]
export const VEE_VALUE_OPTIONS = ["--home", "--log", "--profile", "--real-prefix"]

/** The kernel passes all of a `#!` line as one argument. The `dev` shim puts two of its own before that. */
const withShebangSplit = (args: ReadonlyArray<string>): Array<string> =>
  args.flatMap((word, i) =>
    word.includes("--shebang ") && (i === 0 || (i === 2 && args[1] === "--dev"))
      ? word.split(/\s+/).filter((part) => part !== "" && part !== "--shebang")
      : [word]
  )

/** Options before the command's name go after it. */
export const fromVee = (given: ReadonlyArray<string>): Array<string> => {
  const args = withShebangSplit(given)
  const options: Array<string> = []
  const nextName = (): Array<string> => {
    while (args[0]?.startsWith("-")) options.push(...args.splice(0, VEE_VALUE_OPTIONS.includes(args[0]) ? 2 : 1))
    return args.splice(0, 1)
  }
  const name = nextName().flatMap((word) => RENAMED.get(word) ?? word)
  if (GROUPS.includes(name.join(" "))) name.push(...nextName())
  return [...name, ...options, ...args]
}

export const isVeeCommand = ({ options }: CommandFacts): boolean => options?.home !== undefined

/** A line of reeve's as it is typed with `vee`. */
export const asVee = (line: string): string =>
  line
    .replace(/^reeve repo status\b/, "reeve status")
    .replace(/^reeve home config\b/, "reeve config")
    .replace(/^reeve\b/, "vee")
