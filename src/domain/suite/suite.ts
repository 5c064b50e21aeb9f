// A suite: named contexts, and the tools that they show. docs/formats.md describes its files, which are rez's.
import * as Either from "effect/Either"
import { ownValue } from "../collections/records.ts"
import { InvalidFile } from "../errors/errors.ts"
import { plainData, type Value } from "../python/value.ts"
import { describeMismatch } from "../schema/mismatch.ts"
import { decode, maybe, Schema } from "../schema/schema.ts"
import { compareText } from "../text/words.ts"

export interface SuiteContext {
  readonly name: string
  /** The highest wins a clash of tool names. */
  readonly priority: number
  readonly prefix: string
  readonly suffix: string
  /** Null for the `suite_alias_prefix_char` of the moment. */
  readonly prefixChar: string | null
  readonly hidden: ReadonlyArray<string>
  readonly aliases: Readonly<Record<string, string>>
}

export interface Offered {
  readonly tool: string
  readonly package: string
}

export interface Tool extends Offered {
  readonly alias: string
  readonly context: string
  readonly state: "visible" | "hidden" | "overridden"
}

export const isFileName = (name: string): boolean => /^[^/\0]+$/.test(name) && name !== "." && name !== ".."

export const nextPriority = (members: ReadonlyArray<SuiteContext>): number =>
  Math.max(0, ...members.map(({ priority }) => priority)) + 1

/** By alias. `offered` has each member's tools. */
export const suiteTools = (
  members: ReadonlyArray<SuiteContext>,
  offered: ReadonlyMap<string, ReadonlyArray<Offered>>
): Array<Tool> => {
  const taken = new Set<string>()
  return members
    .toSorted((a, b) => b.priority - a.priority)
    .flatMap(({ name, prefix, suffix, hidden, aliases }) =>
      (offered.get(name) ?? []).map((each): Tool => {
        const alias = ownValue(aliases, each.tool) ?? prefix + each.tool + suffix
        const unlessHidden = taken.has(alias) ? "overridden" : "visible"
        const state = hidden.includes(each.tool) ? "hidden" : unlessHidden
        if (state === "visible") taken.add(alias)
        return { ...each, alias, context: name, state }
      })
    )
    .sort((a, b) => compareText(a.alias, b.alias))
}

const decodeFile = <A, I>(schema: Schema.Schema<A, I>, file: string, data: Value, what: string) =>
  Either.mapLeft(
    decode(schema, plainData(data)),
    (mismatch) =>
      new InvalidFile({
        file,
        problem: `not ${what}: ${describeMismatch(mismatch)}`,
        hint: "restore the file, or make the suite again"
      })
  )

const fileName = () => Schema.String.pipe(Schema.filter(isFileName, { description: "a name with no slash" }))

export const readSuiteData = (file: string, data: Value): Either.Either<Array<SuiteContext>, InvalidFile> => {
  const member = Schema.Struct({
    name: fileName(),
    priority: Schema.Number,
    prefix: maybe(Schema.String),
    suffix: maybe(Schema.String),
    prefix_char: maybe(Schema.String),
    hidden_tools: maybe(Schema.Array(Schema.String)),
    tool_aliases: maybe(Schema.Record({ key: Schema.String, value: Schema.String }))
  })
  const schema = Schema.Struct({
    reeve_format: Schema.optional(Schema.Literal(1)),
    contexts: Schema.Record({ key: Schema.String, value: member })
  })
  return Either.map(decodeFile(schema, file, data, "a usable suite"), ({ contexts }) =>
    Object.values(contexts).map(({ name, priority, prefix, suffix, prefix_char, hidden_tools, tool_aliases }) => ({
      name,
      priority,
      prefix: prefix ?? "",
      suffix: suffix ?? "",
      prefixChar: prefix_char ?? null,
      hidden: hidden_tools ?? [],
      aliases: tool_aliases ?? {}
    }))
  )
}

export const suiteData = (members: ReadonlyArray<SuiteContext>) => ({
  contexts: Object.fromEntries(
    members.map(({ name, priority, prefix, suffix, prefixChar, hidden, aliases }) => [
      name,
      {
        hidden_tools: new Set(hidden),
        name,
        ...(prefix && { prefix }),
        prefix_char: prefixChar,
        priority,
        ...(suffix && { suffix }),
        tool_aliases: aliases
      }
    ])
  ),
  reeve_format: 1
})

export const WRAPPER_HEADER = "#!/usr/bin/env _rez_fwd\n"
const WRAPPER_CALL = { func_name: "_FWD__invoke_suite_tool_alias", module: "suite" } as const

export const wrapperData = ({ tool, context }: Tool, prefixChar: string | null) => ({
  ...WRAPPER_CALL,
  kwargs: { context_name: context, prefix_char: prefixChar, tool_name: tool }
})

export const readWrapperData = (file: string, data: Value) => {
  const kwargs = Schema.Struct({
    context_name: fileName(),
    tool_name: Schema.String,
    prefix_char: maybe(Schema.String)
  })
  const schema = Schema.Struct({ func_name: Schema.Literal(WRAPPER_CALL.func_name), kwargs })
  return Either.map(decodeFile(schema, file, data, "a suite's wrapper"), (wrapper) => wrapper.kwargs)
}
