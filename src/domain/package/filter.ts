import * as Either from "effect/Either"
import { InvalidText } from "../errors/errors.ts"
import { fromGlob, fromPythonRegex } from "../python/patterns.ts"
import { allows, parseRequirement, qualifiedName } from "../requirement/requirement.ts"
import { Schema } from "../schema/schema.ts"
import { quoted } from "../text/words.ts"
import type { Version } from "../version/version.ts"

export interface Subject {
  readonly name: string
  readonly version: Version
  readonly timestamp?: number | undefined
}

export interface Rule {
  /** The labelled form, such as `glob(*.beta)`. */
  readonly text: string
  /** Whether the rule needs the definition's timestamp. A package that has none matches no such rule. */
  readonly dated: boolean
  readonly oneFamily: boolean
  readonly matches: (subject: Subject) => boolean
}

/** Hides a package that matches one of `excludes` and none of `includes`. */
export interface Filter {
  readonly excludes: ReadonlyArray<Rule>
  readonly includes: ReadonlyArray<Rule>
}

export interface WrittenFilter {
  readonly excludes?: string | ReadonlyArray<string> | undefined
  readonly includes?: string | ReadonlyArray<string> | undefined
}

export const writtenFilterSchema = () => {
  const rules = Schema.optional(Schema.Union(Schema.String, Schema.Array(Schema.String)))
  return Schema.Struct({ excludes: rules, includes: rules })
}

export const parseRule = (written: string): Either.Either<Rule, InvalidText> => {
  const refuse = (problem: string) =>
    Either.left(
      new InvalidText({
        kind: "filter rule",
        text: written,
        problem,
        hint: "write glob(*.beta), regex(.*-dev), range(maya-2024+), before(SECONDS) or after(SECONDS)"
      })
    )
  const [, label = written.includes("*") ? "glob" : "range", body = written] = /^(\w+)\((.*)\)$/s.exec(written) ?? []
  const text = `${label}(${body})`
  if (label === "glob" || label === "regex") {
    const regex = label === "glob" ? fromGlob(body) : fromPythonRegex(body)
    if (!regex) return refuse("the pattern does not compile")
    const matches = ({ name, version }: Subject) => qualifiedName(name, version).search(regex) === 0
    return Either.right({ text, dated: false, oneFamily: /^[\w.]+-/.test(body), matches })
  }
  if (label === "range") {
    const parsed = parseRequirement(body)
    if (Either.isLeft(parsed)) return refuse(parsed.left.problem)
    const matches = ({ name, version }: Subject) => name === parsed.right.name && allows(parsed.right, version)
    return Either.right({ text: `range(${parsed.right.text})`, dated: false, oneFamily: true, matches })
  }
  if (label !== "before" && label !== "after") return refuse(`there is no rule called ${quoted(label)}`)
  const [, family, seconds] = /^(?:([\w.]+):)?\s*(\d+)\s*$/.exec(body) ?? []
  if (seconds === undefined) return refuse("the time must be whole seconds since 1970")
  const matches = ({ name, timestamp }: Subject) =>
    (family ?? name) === name && !!timestamp && timestamp > Number(seconds) === (label === "after")
  return Either.right({ text, dated: true, oneFamily: family !== undefined, matches })
}

const parseRules = (written: WrittenFilter["excludes"]): Either.Either<Array<Rule>, InvalidText> =>
  Either.all([written ?? []].flat().map(parseRule))

export const parseFilter = (written: WrittenFilter): Either.Either<Filter, InvalidText> =>
  Either.all({ excludes: parseRules(written.excludes), includes: parseRules(written.includes) })

export const writeFilter = ({ excludes, includes }: Filter): WrittenFilter => ({
  ...(excludes.length > 0 && { excludes: excludes.map((rule) => rule.text) }),
  ...(includes.length > 0 && { includes: includes.map((rule) => rule.text) })
})

const costOf = (filter: Filter): number =>
  filter.excludes.reduce((sum, rule) => sum + (rule.dated ? 100 : 1) * (rule.oneFamily ? 1 : 10), 0)

/** Adds `--include` rules to every filter, and `--exclude` rules to the costliest, which is where rez puts them. */
export const extendFilters = (filters: ReadonlyArray<Filter>, extra: Filter): Array<Filter> => {
  if (filters.length === 0) return extra.excludes.length > 0 ? [extra] : []
  return filters
    .toSorted((a, b) => costOf(a) - costOf(b))
    .map(({ excludes, includes }, i) => ({
      excludes: i === filters.length - 1 ? [...excludes, ...extra.excludes] : excludes,
      includes: [...includes, ...extra.includes]
    }))
}

export const timeFilter = (seconds: number): Filter => ({
  includes: [],
  excludes: [
    { text: `--time ${seconds}`, dated: true, oneFamily: false, matches: ({ timestamp = 0 }) => timestamp > seconds }
  ]
})

export const isTimeRule = (text: string): boolean => text.startsWith("--time")

export const hasDatedRule = ({ excludes, includes }: Filter): boolean =>
  [...excludes, ...includes].some((rule) => rule.dated)

/** The rule that hides the package, if one does. */
export const hidingRule = (filters: ReadonlyArray<Filter>, subject: Subject): Rule | undefined => {
  for (const { excludes, includes } of filters) {
    const rule = excludes.find((excluding) => excluding.matches(subject))
    if (rule && !includes.some((including) => including.matches(subject))) return rule
  }
  return undefined
}
